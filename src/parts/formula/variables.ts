// What formulas and equations share.

import { LRUCache } from "lru-cache";
import { mapValues } from "../../core/json.ts";
import type { JsonObject, Part, SolutionValue } from "../../core/types.ts";
import { constantValue } from "../../maths/constants.ts";
import { commonPoints, hasRounded } from "../../maths/equality.ts";
import type { Domain, Expression } from "../../maths/expression.ts";
import { combine, fixedAt, variablesIn } from "../../maths/expression.ts";
import { ANY_LETTER } from "../../maths/names.ts";
import { UNBOUNDED } from "../../maths/points.ts";
import { EMPTY, flatten, tooMany } from "../answers.ts";
import type { Misfit, Texts, Unreadable } from "../part-type.ts";

const declared = ({ variables }: Part): string[] | undefined =>
  variables && (Array.isArray(variables) ? variables : Object.keys(variables));

/** The names that stand for a constant of integration. */
export function constantsOf(part: Part): string[] {
  const own = declared(part) ?? ["k"];
  return part.upTo === "constant" ? ["C", "c", "K", "k", "C1"].filter((name) => !own.includes(name)) : [];
}

export const namesOf = (part: Part): string[] => [
  ...new Set([...(declared(part) ?? ANY_LETTER), ...constantsOf(part)]),
];

export function domainIn({ variables = [] }: Part): Domain {
  if (Array.isArray(variables)) return {};
  return mapValues(variables, (bounds): [number, number] => [bounds?.[0] ?? UNBOUNDED[0], bounds?.[1] ?? UNBOUNDED[1]]);
}

export function variablesHint(part: Part, what: string): string {
  const names = declared(part) ?? [];
  return names.length > 0 ? `${what} in ${names.join(", ")}` : what;
}

/** Where a part names no variables, those of its solution are the ones that are known. */
export function strayVariable(part: Part, solution: Expression[], answer: Expression[]): Unreadable | undefined {
  const known = [...variablesIn(...solution), ...constantsOf(part), "x"];
  const stray = declared(part) ? undefined : variablesIn(...answer).find((name) => !known.includes(name));
  return stray === undefined ? undefined : { problem: `${stray} is no variable of this question.` };
}

/** Reads a solution once, however many answers are marked against it. */
export function solutionReader<Tree extends object>(
  read: (text: string, part: Part) => Tree | Misfit,
): (text: string, part: Part) => Tree | Misfit {
  const trees = new LRUCache<string, Tree | Misfit>({ max: 2000 });
  return (text, part) => {
    const key = JSON.stringify([text, part.variables, part.upTo]);
    const tree = trees.get(key) ?? read(text, part);
    trees.set(key, tree);
    return tree;
  };
}

export function formulaKey<Tree extends object>(
  solution: SolutionValue,
  part: Part,
  read: (text: string, part: Part) => Tree | Misfit,
): Texts | Misfit {
  const texts = flatten(solution).map(String);
  if (texts.length !== 1) return texts.length === 0 ? EMPTY : tooMany(part.type);
  if (Object.values(domainIn(part)).some(([low, high]) => low >= high))
    return { problem: "has a variable whose lowest value is not below its highest" };
  const tree = read(texts[0] ?? "", part);
  return "problem" in tree ? tree : { texts };
}

export const cannotBeRead = ({ problem }: Unreadable): Misfit => ({
  problem: `cannot be read (${problem.replace(/\.$/, "")})`,
});

export const doubtAbout = (isDoubtful: boolean, text: string): string | undefined =>
  isDoubtful ? `This was read as ${text}. Add brackets if you meant something else.` : undefined;

const PROBES = 40;

/** A formula's values at some points, by which a frozen suite tells it from others. */
export function probesOf(tree: Expression, part: Part): JsonObject {
  const unused = namesOf(part).filter((name) => declared(part)?.includes(name) && !variablesIn(tree).includes(name));
  const all = unused.reduce((sum, name) => combine("+", sum, { op: "variable", name }), tree);
  const probes = commonPoints(tree, all, domainIn(part))
    .slice(0, PROBES)
    .flatMap((point) => {
      const value = constantValue(fixedAt(tree, point));
      return typeof value === "number" && Number.isFinite(value) ? [{ point, value }] : [];
    });
  return { probes, constants: constantsOf(part), isRounded: hasRounded(tree) };
}
