import type { Answer, Grade, Mark } from "../core/types.ts";
import { itemsOf, valuesOf } from "../parts/answers.ts";
import { hasMarkPile } from "../parts/number/read.ts";
import type { KeyedPart, Unreadable } from "../parts/part-type.ts";
import { typeOf } from "../parts/registry.ts";

// src/checks/suite/marking.py does the same in Python, and one table of cases holds the two together.
const unreadable = ({ problem }: Unreadable): Mark => ({ result: "unreadable", message: problem });

export async function markPart(key: KeyedPart, answer: Answer): Promise<Mark> {
  if (hasMarkPile(String(answer))) return unreadable({ problem: "This has too many accents in a row." });
  // An empty list is the only way to say that no option is right.
  const saysNone = Array.isArray(answer) && valuesOf(key).length === 0;
  if (itemsOf(answer).length === 0 && !saysNone) return { result: "blank" };
  const reading = typeOf(key).read(answer, key);
  const found = "problem" in reading ? reading : await typeOf(key).mark(reading, key);
  if ("problem" in found) return unreadable(found);
  const { share, ...rest } = found;
  return { result: share === null ? "manual" : share === 1 ? "correct" : "incorrect", ...rest };
}

export const isCorrect = async (key: KeyedPart, answer: Answer): Promise<boolean> =>
  (await markPart(key, answer)).result === "correct";

/** Adds points without the noise of binary fractions. */
export function sumPoints(points: number[]): number {
  return Number(points.reduce((sum, value) => sum + value, 0).toFixed(9));
}

export async function markAll(key: KeyedPart[], answers: Answer[]): Promise<Grade> {
  const parts = await Promise.all(key.map((part, index) => markPart(part, answers[index] ?? null)));
  const earned = key.filter((_, index) => parts[index]?.result === "correct");
  return {
    score: sumPoints(earned.map(({ points }) => points)),
    points: sumPoints(key.map(({ points }) => points)),
    parts,
  };
}
