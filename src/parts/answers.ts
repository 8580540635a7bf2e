// What the types share in reading answers and solutions. answers.py does the same for check50 suites.
import type { Answer, Part, SolutionValue } from "../core/types.ts";
import { tidy } from "./number/read.ts";
import type { KeyedPart, Misfit, Texts, Unreadable, Verdict } from "./part-type.ts";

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

export function valuesOf(key: KeyedPart): SolutionValue[] {
  if ("texts" in key) return key.texts;
  const { numbers, width } = key;
  return width ? numbers.flatMap((_, at) => (at % width === 0 ? [numbers.slice(at, at + width)] : [])) : numbers;
}

/** With `partial`, an answer that is right in some places earns their share. */
export const shareOf = (share: number, { partial }: Part): Verdict => ({ share: partial || share === 1 ? share : 0 });

/** The one text of an answer that has to be one. */
export function onlyText(answer: Answer): string | Unreadable {
  const items = itemsOf(answer);
  return items.length === 1 ? String(items[0]) : { problem: "Give one answer." };
}

const TEX_ESCAPES: Record<string, string> = {
  "\\": "\\textbackslash ",
  "^": "\\textasciicircum ",
  "~": "\\textasciitilde ",
};

export function textTex(text: string): string {
  return `\\text{${text.replace(/\s+/g, " ").replace(/[\\^~{}$&#%_]/g, (char) => TEX_ESCAPES[char] ?? `\\${char}`)}}`;
}

export const isFull = (found: Verdict): boolean => "share" in found && found.share === 1;
