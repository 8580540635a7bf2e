// What the types share in reading answers and solutions. answers.py does the same for check50 suites.
import type { Answer, SolutionValue } from "../core/types.ts";
import { tidy } from "./number/read.ts";
import type { KeyedPart, Misfit, Texts, Verdict } from "./part-type.ts";

export const verdict = (isRight: boolean): Verdict => ({ share: isRight ? 1 : 0 });

export function flatten(value: SolutionValue): (number | string)[] {
  return Array.isArray(value) ? value.flatMap(flatten) : [value];
}

/** All that is not blank in an answer. */
export function itemsOf(answer: Answer): (string | number)[] {
  if (Array.isArray(answer)) return answer.flatMap(itemsOf);
  return answer === null || tidy(String(answer)) === "" ? [] : [answer];
}

export function comparable(text: string | number, caseSensitive = false): string {
  const plain = String(text).normalize("NFC").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replaceAll("\u2212", "-");
  const spaced = plain.replace(/[ \t\r\n\u00a0]+/g, " ").replace(/^ | $/g, "");
  return caseSensitive ? spaced : spaced.toUpperCase().toLowerCase();
}

export const EMPTY: Misfit = { problem: "is empty" };
export const tooMany = (type: string): Misfit => ({ problem: `has several values, and a ${type} takes one` });

export function textsKey(solution: SolutionValue): Texts | Misfit {
  const texts = flatten(solution).map(String);
  return texts.length > 0 ? { texts } : EMPTY;
}

export function valuesOf(key: KeyedPart): number[] | string[] {
  return "numbers" in key ? key.numbers : key.texts;
}
