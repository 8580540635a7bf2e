// What the types that are made of numbers share.
import type { Part, SolutionValue } from "../../core/types.ts";
import { EMPTY, flatten } from "../answers.ts";
import type { KeyedPart, Misfit, Numbers, Unreadable, Verdict } from "../part-type.ts";
import { readNumber, type TypedNumber } from "./read.ts";
import { isWithin, marginOf } from "./tolerance.ts";

export const TOLERANCES: (keyof Part)[] = ["abs", "rel", "decimals"];

export function asNumber(value: number | string): number {
  const isNumeric = typeof value === "number" || /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(value);
  // Such a string is how an author keeps every digit of a long whole number, so it is compared as text.
  const isLong = typeof value === "string" && /^\s*[-+]?\d+\s*$/.test(value) && !Number.isSafeInteger(Number(value));
  return isNumeric && !isLong ? Number(value) : Number.NaN;
}

export function numbersKey(solution: SolutionValue): Numbers | Misfit {
  const numbers = flatten(solution).map(asNumber);
  if (numbers.length === 0) return EMPTY;
  return numbers.every(Number.isFinite) ? { numbers } : { problem: "is not a number" };
}

export function readItem(item: string | number, { unit }: Part): TypedNumber | Unreadable {
  return Number.isFinite(item) ? { value: Number(item) } : readNumber(String(item), unit);
}

/** Every item, or the first fault. `describe` says which item has it. */
export function readItems(
  items: (string | number)[],
  part: Part,
  describe = (problem: string, _index: number): string => problem,
): TypedNumber[] | Unreadable {
  const numbers: TypedNumber[] = [];
  for (const [index, item] of items.entries()) {
    const number = readItem(item, part);
    if ("problem" in number) return { problem: describe(number.problem, index) };
    numbers.push(number);
  }
  return numbers;
}

/** Compares place by place. The two lists are of one length. */
export function markNumbers(given: TypedNumber[], key: KeyedPart<Numbers>): Verdict {
  const allWithin = (values: number[]): boolean =>
    key.numbers.every((solution, at) => isWithin(key, solution, values[at] ?? Number.NaN));
  if (allWithin(given.map(({ value }) => value))) return { share: 1 };
  if (!allWithin(given.map(({ value, percent }) => percent ?? value))) return { share: 0 };
  return { problem: "The % sign divides by 100. If you do not mean that, leave the sign out." };
}

/** Enough digits to pass, and not all seventeen. */
export function shortened(value: number | string, part: Part): number | string {
  if (typeof value === "string" || Number.isInteger(value)) return value;
  const candidates = [
    ...(Math.abs(value) < 1e-12 ? [0] : []),
    ...[6, 10, 15].map((digits) => Number(value.toPrecision(digits))),
  ];
  return candidates.find((short) => isWithin(part, value, short)) ?? value;
}

export const withUnit = (text: string, { unit }: Part): string => (unit ? `${text} ${unit}` : text);

export const listText = (solution: SolutionValue, part: Part, separator = ", "): string =>
  flatten(solution)
    .map((value) => shortened(value, part))
    .join(separator);

export const numbersText = (solution: SolutionValue, part: Part): string =>
  withUnit(listText(solution, part) || "None of them", part);

export function toleranceNote(key: KeyedPart<Numbers>): { tolerance: string } {
  const margins = [...new Set(key.numbers.map((number) => Number(marginOf(key, number).toPrecision(2))))];
  return { tolerance: margins.some(Boolean) ? `within ${margins.slice(0, 6).join(", ")}` : "exactly" };
}
