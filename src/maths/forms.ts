import { Estimate } from "./doubles.ts";
import type { Expression } from "./expression.ts";
import { isConstant } from "./expression.ts";
import { randomNumbers } from "./points.ts";
import type { Polynomial } from "./polynomials.ts";
import { commonDivisor, isReducible, MAX_DEGREE, plus, times } from "./polynomials.ts";
import { toText } from "./print.ts";

// Whether a formula is written in the form that was asked for. That it is the right function is checked apart.

const isSum = (node: Expression): node is Expression & { args: Expression[] } => node.op === "+" || node.op === "-";
const wholePower = (node: Expression): number | undefined => {
  const power = node.op === "^" && isConstant(node.args[1]) ? new Estimate(node.args[1], {}).value : Number.NaN;
  return Number.isInteger(power) ? power : undefined;
};

const termsOf = (node: Expression): Expression[] => {
  if (node.op === "+") return node.args.flatMap(termsOf);
  // What is taken away stays whole, so that the brackets of 1 - (x + 2) are seen.
  return node.op === "-" ? [...termsOf(node.args[0]), node.args[1]] : [node];
};

/** Without their whole powers. Those of a denominator count only if `below`. */
function factorsOf(node: Expression, below: boolean): Expression[] {
  const power = wholePower(node);
  if (node.op === "*" || node.op === "negate" || (node.op === "/" && below))
    return node.args.flatMap((arg) => factorsOf(arg, below));
  if (node.op === "/" || (node.op === "^" && power !== undefined && (below || power > 0)))
    return factorsOf(node.args[0], below);
  return [node];
}

/** No bracket is left to multiply out. */
export const isExpanded = (formula: Expression): boolean =>
  termsOf(formula).every((term) => !factorsOf(term, false).some((factor) => isSum(factor) && !isConstant(factor)));

/** In one unknown, with a line such as 2t + 3 put in for each variable, and for whatever else is no polynomial. */
function polynomialOf(node: Expression, lineFor: (text: string) => Polynomial): Polynomial {
  const inner = (arg: Expression): Polynomial => polynomialOf(arg, lineFor);
  const power = wholePower(node) ?? -1;
  if (node.op === "number") return [node.value];
  if (node.op === "negate") return times(inner(node.args[0]), [-1]);
  if (node.op === "+" || node.op === "-")
    return plus(inner(node.args[0]), times(inner(node.args[1]), [node.op === "+" ? 1 : -1]));
  if (node.op === "*") return times(inner(node.args[0]), inner(node.args[1]));
  if (node.op === "/") {
    const [bottom = 1, ...more] = inner(node.args[1]);
    return times(inner(node.args[0]), more.length === 0 ? [1 / bottom] : lineFor(`1/${toText(node.args[1])}`));
  }
  if (node.op !== "^" || power < 0 || power > MAX_DEGREE) return lineFor(toText(node));
  const base = inner(node.args[0]);
  return Array.from({ length: power }).reduce<Polynomial>((product) => times(product, base), [1]);
}

/** What splits in several unknowns splits along every line, and what does not seldom splits along one. */
function canBeFactored(sum: Expression): boolean {
  const random = randomNumbers(31);
  const draw = (count: number): number => Math.floor(random() * count);
  const trials = Array.from({ length: 8 }, (_, trial) => {
    const lines = new Map<string, Polynomial>();
    const polynomial = polynomialOf(sum, (text) => {
      if (!lines.has(text))
        lines.set(text, lines.size === 0 ? [0, 1] : [draw(9) - 4, (1 + draw(3)) * (trial % 2 ? -1 : 1)]);
      return lines.get(text) as Polynomial;
    });
    return polynomial;
  });
  const length = Math.max(...trials.map((polynomial) => polynomial.length));
  const fair = trials.filter((polynomial) => polynomial.length === length);
  return commonDivisor(trials.flat()) > 1 || fair.every(isReducible);
}

/** A product in which no sum has a common factor left, or splits into polynomials with rational coefficients. */
export const isFactored = (formula: Expression): boolean =>
  !factorsOf(formula, true).some((factor) => isSum(factor) && !isConstant(factor) && canBeFactored(factor));
