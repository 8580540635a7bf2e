import type { Part, SolutionValue } from "../core/types.ts";
import { flatten } from "./answer-key.ts";
import { isWithin } from "./tolerance.ts";

/** Enough digits to pass, and not all seventeen. */
function shortened(value: number, part: Part | undefined): number {
  if (Number.isInteger(value)) return value;
  const candidates = [
    ...(Math.abs(value) < 1e-12 ? [0] : []),
    ...[6, 10, 15].map((digits) => Number(value.toPrecision(digits))),
  ];
  return candidates.find((short) => isWithin(part ?? {}, value, short)) ?? value;
}

/** One part's solution, for a person to read. */
export function solutionText(value: SolutionValue, part: Part | undefined): string {
  const shown = flatten(value).map((item) => (typeof item === "string" ? item : shortened(item, part)));
  const separator = part?.type === "multi" ? "; " : part?.type === "text" ? " or " : ", ";
  return `${shown.join(separator) || "None of them"}${part?.unit ? ` ${part.unit}` : ""}`;
}
