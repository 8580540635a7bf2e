import type { Answer, JsonObject, Part } from "../../core/types.ts";
import { escapeHtml, mathHtml } from "../../markup/html.ts";
import { constantProblem, withinBudget } from "../../maths/constants.ts";
import type { Expression, Relation } from "../../maths/expression.ts";
import { comparisonsIn, isComparison } from "../../maths/expression.ts";
import { parseRelation } from "../../maths/parse.ts";
import { relationText } from "../../maths/print.ts";
import { areEquivalent, sideDifference } from "../../maths/relations.ts";
import { flatten, isFull, onlyText, verdict } from "../answers.ts";
import { givenAway } from "../formula/in-question.ts";
import {
  cannotBeRead,
  domainIn,
  doubtAbout,
  formulaKey,
  namesOf,
  probesOf,
  solutionReader,
  strayVariable,
  variablesHint,
} from "../formula/variables.ts";
import type { KeyedPart, Misfit, PartKind, Reading, Texts, Unreadable, Verdict } from "../part-type.ts";

type Equation = Reading<string> & { tree: Relation };

const sidesOf = (relation: Relation): Expression[] => comparisonsIn(relation).flatMap(({ args }) => args);

function readEquation(answer: Answer, part: Part): Equation | Unreadable {
  const text = onlyText(answer);
  const parsed = typeof text === "string" ? parseRelation(text, namesOf(part)) : text;
  if ("problem" in parsed)
    return /^\s*[[(][^<>=≤≥,]*,[^<>=≤≥]*$/.test(String(text))
      ? { problem: "Write an interval as an inequality, such as -2 < x <= 5." }
      : parsed;
  const { tree, isDoubtful } = parsed;
  const value = relationText(tree);
  return (
    constantProblem(...sidesOf(tree)) ?? {
      value,
      tex: relationText(tree, true),
      doubt: doubtAbout(isDoubtful, value),
      tree,
    }
  );
}

const readSolution = solutionReader((text, part): Relation | Misfit => {
  const reading = readEquation(text, part);
  if ("problem" in reading) return cannotBeRead(reading);
  // A system's solutions are single points, which no line would meet.
  const isSystem = (relation: Relation): boolean =>
    !isComparison(relation) &&
    (relation.args.some(isSystem) ||
      (relation.op === "and" && relation.args.filter(({ op }) => op === "=").length > 1));
  return isSystem(reading.tree) ? { problem: "is a system of equations. Make a part of each" } : reading.tree;
});

function markEquation({ tree }: Equation, key: KeyedPart<Texts>): Verdict {
  const solution = readSolution(key.texts[0] ?? "", key) as Relation;
  const found =
    strayVariable(key, sidesOf(solution), sidesOf(tree)) ??
    withinBudget((budget) => areEquivalent(solution, tree, { domain: domainIn(key), budget }));
  return typeof found === "boolean" ? verdict(found) : found;
}

export const equation: PartKind<Texts, Equation> = {
  settings: ["variables"],
  isList: false,
  key: (solution, part) => formulaKey(solution, part, readSolution),
  modelAnswer: ({ texts }) => texts[0] ?? null,
  read: readEquation,
  mark: markEquation,
  input: (part) => ({
    kind: "line",
    isLong: true,
    hint: variablesHint(part, "an equation or inequality"),
    reader: "server",
  }),
  solutionText: (solution) => flatten(solution).join(", "),
  solutionHtml(solution, part, markup) {
    const text = flatten(solution).join(", ");
    const tree = readSolution(text, part);
    return "problem" in tree ? escapeHtml(text) : mathHtml(relationText(tree, true), markup);
  },
  lms: () => ({ cannot: "an equation part, which an LMS cannot mark" }),
  suite: "printed",
  printed: "text",
  freeze(key): JsonObject {
    const solution = readSolution(key.texts[0] ?? "", key) as Relation;
    if (!isComparison(solution)) return { cannot: "a solution made of several inequalities or equations" };
    return { ...probesOf(sideDifference(solution), key), comparator: solution.op };
  },
  flaws: (key, texts) =>
    givenAway(texts, (text) => {
      const reading = readEquation(text, key);
      return "tree" in reading && isFull(markEquation(reading, key));
    }),
};
