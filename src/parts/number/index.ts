import { flatten, itemsOf, tooMany } from "../answers.ts";
import type { Numbers, PartKind } from "../part-type.ts";
import { markNumbers, numbersKey, numbersText, readItems, TOLERANCES, toleranceNote } from "./numbers.ts";
import type { TypedNumber } from "./read.ts";
import { precisionText } from "./tolerance.ts";

export const number: PartKind<Numbers, TypedNumber> = {
  settings: [...TOLERANCES, "unit"],
  isList: false,
  key: (solution) => (flatten(solution).length > 1 ? tooMany("number") : numbersKey(solution)),
  modelAnswer: ({ numbers }) => numbers[0] ?? null,
  read(answer, part) {
    const numbers = readItems(itemsOf(answer).slice(0, 2), part);
    if ("problem" in numbers) return numbers;
    return numbers[0] && numbers.length === 1 ? numbers[0] : { problem: "Give one number." };
  },
  mark: (reading, key) => markNumbers([reading], key),
  input: (part) => ({ kind: "line", isLong: false, unit: part.unit, hint: precisionText(part) }),
  solutionText: numbersText,
  keyNotes: toleranceNote,
  lms: ({ numbers: [value = 0] }) => ({ kind: "number", value }),
  printed: "plain",
};
