import type { Answer, Part } from "../../core/types.ts";
import { escapeHtml, mathHtml } from "../../markup/html.ts";
import { ROUNDED_DIGITS } from "../../maths/balls.ts";
import { constantProblem, withinBudget } from "../../maths/constants.ts";
import { areEqual, commonPoints, differByConstant, hasRounded } from "../../maths/equality.ts";
import type { Expression } from "../../maths/expression.ts";
import { combine, fixedAt, variablesIn, whole } from "../../maths/expression.ts";
import { isExpanded, isFactored } from "../../maths/forms.ts";
import { parseFormula } from "../../maths/parse.ts";
import { toTex, toText } from "../../maths/print.ts";
import { flatten, isFull, onlyText } from "../answers.ts";
import { FACTOR_OF_100, WRONG_SIGN } from "../number/slips.ts";
import type { KeyedPart, Misfit, PartKind, Reading, Texts, Unreadable, Verdict } from "../part-type.ts";
import { givenAway } from "./in-question.ts";
import {
  cannotBeRead,
  constantsOf,
  domainIn,
  doubtAbout,
  formulaKey,
  namesOf,
  probesOf,
  solutionReader,
  strayVariable,
  variablesHint,
} from "./variables.ts";

type Formula = Reading<string> & { tree: Expression };

const FORMS = { expanded: isExpanded, factored: isFactored };
/** A constant of integration has to be harmless at any value, so one that nobody would think of stands for it. */
const SOME_CONSTANT = 1.6943359375;

const withConstantsFixed = (tree: Expression, part: Part): Expression =>
  !part.upTo
    ? tree
    : fixedAt(tree, Object.fromEntries(constantsOf(part).map((name, at) => [name, SOME_CONSTANT + at])));

function readFormula(answer: Answer, part: Part): Formula | Unreadable {
  const text = onlyText(answer);
  const parsed = typeof text === "string" ? parseFormula(text, namesOf(part)) : text;
  if ("problem" in parsed) return parsed;
  const { tree, isDoubtful } = parsed;
  const value = toText(tree);
  return constantProblem(tree) ?? { value, tex: toTex(tree), doubt: doubtAbout(isDoubtful, value), tree };
}

const readSolution = solutionReader((text, part): Expression | Misfit => {
  const parsed = parseFormula(text, namesOf(part));
  if ("problem" in parsed) return cannotBeRead(parsed);
  const tree = withConstantsFixed(parsed.tree, part);
  return commonPoints(tree, tree, domainIn(part)).length > 0
    ? parsed.tree
    : { problem: "is not a real number anywhere in its domain", kind: "out_of_range" };
});

const solutionOf = (key: KeyedPart<Texts>): Expression => readSolution(key.texts[0] ?? "", key) as Expression;

function isSame(answer: Expression, key: KeyedPart<Texts>, roundedDigits?: number): boolean | Unreadable {
  const compare = key.upTo === "constant" ? differByConstant : areEqual;
  return withinBudget((budget) =>
    compare(withConstantsFixed(solutionOf(key), key), withConstantsFixed(answer, key), {
      domain: domainIn(key),
      budget,
      roundedDigits,
    }),
  );
}

function markFormula({ tree }: Formula, key: KeyedPart<Texts>): Verdict {
  const found = strayVariable(key, [solutionOf(key)], [tree]) ?? isSame(tree, key);
  if (found !== true) return found || { share: 0 };
  return !key.form || FORMS[key.form](tree)
    ? { share: 1 }
    : { share: 0, message: `This is equal, but not ${key.form}.` };
}

export const formula: PartKind<Texts, Formula> = {
  settings: ["variables", "upTo", "form"],
  isList: false,
  key: (solution, part) => formulaKey(solution, part, readSolution),
  modelAnswer: ({ texts }) => texts[0] ?? null,
  read: readFormula,
  mark: markFormula,
  slip({ tree }, key) {
    const isScaledBy = (op: "*" | "/", factor: number): boolean =>
      isSame(combine(op, tree, whole(factor)), key) === true;
    if (hasRounded(tree, 1) && isSame(tree, key, 1) === true)
      return `A decimal here is rounded too far. Write an exact value such as 1/7, or give at least ${ROUNDED_DIGITS} digits.`;
    if (isScaledBy("*", -1)) return WRONG_SIGN;
    return isScaledBy("*", 100) || isScaledBy("/", 100) ? FACTOR_OF_100 : undefined;
  },
  input: (part) => ({
    kind: "line",
    isLong: true,
    hint: [variablesHint(part, "a formula"), part.form].filter(Boolean).join(", "),
    reader: "server",
  }),
  solutionText: (solution) => flatten(solution).join(", "),
  solutionHtml(solution, part, markup) {
    const text = flatten(solution).join(", ");
    const tree = readSolution(text, part);
    if ("problem" in tree) return escapeHtml(text);
    const lacksConstant = part.upTo && !variablesIn(tree).some((name) => constantsOf(part).includes(name));
    return mathHtml(toTex(tree) + (lacksConstant ? ` + ${constantsOf(part)[0] ?? "C"}` : ""), markup);
  },
  lms: () => ({ cannot: "a formula part, which an LMS cannot mark" }),
  suite: "printed",
  printed: "text",
  freeze: (key) =>
    key.form
      ? { cannot: `a formula that has to be ${key.form}` }
      : probesOf(withConstantsFixed(solutionOf(key), key), key),
  flaws(key, texts) {
    const passes = (text: string): boolean => {
      const reading = readFormula(text, key);
      return "tree" in reading && isFull(markFormula(reading, key));
    };
    const isInForm = !key.form || FORMS[key.form](solutionOf(key));
    const message = `asks for the ${key.form} form, and its solution, which students are shown, is not in it.`;
    return [
      ...givenAway(texts, passes),
      ...(isInForm ? [] : [{ code: "solution_form", message, remedy: `Give the solution ${key.form}.` } as const]),
    ];
  },
};
