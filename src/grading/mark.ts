// src/checks/suite/marking.py does the same in Python, and one table of cases holds the two together.
import { plural } from "../core/text.ts";
import type { Answer, Grade, Mark } from "../core/types.ts";
import type { KeyedPart } from "./answer-key.ts";
import { hasMarkPile, problemInVector, type Reading, readNumber, splitVector, tidy } from "./read-number.ts";
import { isWithin } from "./tolerance.ts";

const verdict = (isRight: boolean): Mark => ({ result: isRight ? "correct" : "incorrect" });
const unreadable = (message: string): Mark => ({ result: "unreadable", message });

function itemsOf(answer: Answer): (string | number)[] {
  if (Array.isArray(answer)) return answer.flatMap(itemsOf);
  return answer === null || tidy(String(answer)) === "" ? [] : [answer];
}

export function comparable(text: string | number, caseSensitive = false): string {
  const plain = String(text).normalize("NFC").replace(/[‘’]/g, "'").replace(/[“”]/g, '"').replaceAll("\u2212", "-");
  const spaced = plain.replace(/[ \t\r\n\u00a0]+/g, " ").replace(/^ | $/g, "");
  return caseSensitive ? spaced : spaced.toUpperCase().toLowerCase();
}

/** Past the key's own length by this many, an answer's items are only counted. Reading each would hold up the server. */
const SURPLUS_ITEMS = 1000;

function markNumbers(part: KeyedPart & { numbers: number[] }, answer: Answer): Mark {
  const { type, unit, numbers } = part;
  const items = typeof answer === "string" && type === "vector" ? splitVector(answer, unit) : itemsOf(answer);
  const readings = items
    .slice(0, numbers.length + SURPLUS_ITEMS)
    .map((item): Reading => (Number.isFinite(item) ? { value: Number(item) } : readNumber(String(item), unit)));
  const values: { value: number; percent?: number }[] = [];
  for (const [index, reading] of readings.entries()) {
    if ("problem" in reading)
      return unreadable(type === "vector" ? `Item ${index + 1}: ${problemInVector(reading.problem)}` : reading.problem);
    values.push(reading);
  }
  if (values.length === 0) return unreadable("Write the numbers with spaces between them.");
  if (values.length !== numbers.length) {
    if (type === "number") return unreadable("Give one number.");
    return {
      result: "incorrect",
      message: `This was read as ${plural(items.length, "number")}. Spaces, commas and semicolons all separate.`,
    };
  }
  const allWithin = (given: number[]): boolean =>
    numbers.every((solution, at) => isWithin(part, solution, given[at] ?? Number.NaN));
  if (allWithin(values.map(({ value }) => value))) return verdict(true);
  if (!allWithin(values.map(({ value, percent }) => percent ?? value))) return verdict(false);
  return unreadable("The % sign divides by 100. If you do not mean that, leave the sign out.");
}

/** The option that the text is the letter of. */
export function letterIndex(options: string[], typed: string | number): number | undefined {
  const letter = (/^\(?([a-z])[.)]?$/.exec(comparable(typed))?.[1]?.charCodeAt(0) ?? 0) - 97;
  return letter >= 0 && letter < options.length ? letter : undefined;
}

/** The option that was meant: by its text, else by its value, else by its letter. */
function optionIndex(options: string[], typed: string | number): number | undefined {
  if (options.includes(String(typed))) return options.indexOf(String(typed));
  const lettered = letterIndex(options, typed);
  const numberIn = (text: string | number): number => {
    const reading = readNumber(String(text));
    return "value" in reading ? reading.value : Number.NaN;
  };
  const ways = [
    (option: string): boolean => comparable(option, true) === comparable(typed, true),
    (option: string): boolean => comparable(option) === comparable(typed),
    (option: string): boolean => numberIn(option) === numberIn(typed),
  ];
  for (const [order, matches] of ways.entries()) {
    const found = options.flatMap((option, at) => (matches(option) ? at : []));
    // "A" could be the first option, or the option "a".
    const isAmbiguous = found.length > 1 || (order > 0 && lettered !== undefined && lettered !== found[0]);
    if (found.length > 0) return isAmbiguous ? undefined : found[0];
  }
  return lettered;
}

function splitChoices(options: string[], typed: string): string[] {
  if (optionIndex(options, typed) !== undefined) return [typed];
  const areLetters = /^[a-z]([ ,]+[a-z])+$/.test(comparable(typed));
  return (areLetters ? comparable(typed).split(/[ ,]+/) : typed.split(";")).filter((item) => tidy(item) !== "");
}

function markChoices({ type, options = [], texts }: KeyedPart & { texts: string[] }, answer: Answer): Mark {
  const items = type === "multi" && typeof answer === "string" ? splitChoices(options, answer) : itemsOf(answer);
  const isTooMany = items.length > 2 * options.length;
  const picked = new Set(isTooMany ? [undefined] : items.map((item) => options[optionIndex(options, item) ?? -1]));
  if (picked.has(undefined) || (type === "choice" && picked.size !== 1)) {
    return unreadable(
      type === "choice"
        ? "Give one option's letter, or its text exactly."
        : "Give the options' letters, or their texts exactly, with ; between them.",
    );
  }
  return verdict(picked.size === new Set(texts).size && texts.every((text) => picked.has(text)));
}

export function markPart(part: KeyedPart, answer: Answer): Mark {
  if (hasMarkPile(String(answer))) return unreadable("This has too many accents in a row.");
  const items = itemsOf(answer);
  if (items.length === 0) {
    // Ticking nothing is the only way to say that no option is right.
    return "texts" in part && part.texts.length === 0 && Array.isArray(answer) ? verdict(true) : { result: "blank" };
  }
  if ("numbers" in part) return markNumbers(part, answer);
  if (part.type === "essay") return { result: "manual" };
  if (part.type !== "text") return markChoices(part, answer);
  if (items.length > 1) return unreadable("Give one answer.");
  return verdict(
    part.texts.some((text) => comparable(text, part.caseSensitive) === comparable(items[0] ?? "", part.caseSensitive)),
  );
}

/** Adds points without the noise of binary fractions. */
export function sumPoints(points: number[]): number {
  return Number(points.reduce((sum, value) => sum + value, 0).toFixed(9));
}

export function markAll(key: KeyedPart[], answers: Answer[]): Grade {
  const parts = key.map((part, index) => markPart(part, answers[index] ?? null));
  const earned = key.filter((_, index) => parts[index]?.result === "correct");
  return {
    score: sumPoints(earned.map(({ points }) => points)),
    points: sumPoints(key.map(({ points }) => points)),
    parts,
  };
}
