// Turns the filled bubbles of one field into a cell of answers.csv.

import type { Bubble, SheetField } from "../exams/sheets/geometry.ts";
import { NEEDS_REVIEW, NONE_OPTION } from "../exams/special-cells.ts";

/** `filled` has the bubbles that are clearly filled. All the others must be clearly empty. */
export function decodeAnswer({ kind, places = 1 }: SheetField, filled: Bubble[]): string {
  if (filled.length === 0) return "";
  const values = filled.map(({ value }) => value);
  if (kind === "several") return values.length > 1 && values.includes(NONE_OPTION) ? NEEDS_REVIEW : values.join("; ");
  const byPlace = Array.from({ length: places }, (_, at) => filled.filter(({ place = 0 }) => place === at));
  if (byPlace.some(({ length }) => length > 1)) return NEEDS_REVIEW;
  if (kind !== "number") return byPlace.map(([bubble]) => bubble?.value ?? "-").join("; ");
  // An empty place inside a number may be a digit that was forgotten.
  const number = byPlace
    .map(([bubble]) => bubble?.value ?? " ")
    .join("")
    .trim();
  return /^-?(\d+\.?\d*|\.\d+)$/.test(number) ? number : NEEDS_REVIEW;
}
