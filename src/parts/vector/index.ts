import { plural } from "../../core/text.ts";
import { flatten, itemsOf } from "../answers.ts";
import { markNumbers, numbersKey, numbersText, readItems, TOLERANCES, toleranceNote } from "../number/numbers.ts";
import type { TypedNumber } from "../number/read.ts";
import { problemInVector, splitVector } from "../number/read.ts";
import { precisionText } from "../number/tolerance.ts";
import type { Numbers, PartKind, Reading } from "../part-type.ts";

/** Reading more would hold up the server. */
const MAX_ITEMS = 20_000;

export const vector: PartKind<Numbers, Reading<number[]> & { items: TypedNumber[] }> = {
  settings: [...TOLERANCES, "unit"],
  isList: true,
  key: (solution) =>
    flatten(solution).length > MAX_ITEMS ? { problem: `has more than ${MAX_ITEMS} values` } : numbersKey(solution),
  modelAnswer: ({ numbers }) => numbers,
  read(answer, part) {
    const typed = typeof answer === "string" ? splitVector(answer, part.unit) : itemsOf(answer);
    if (typed.length === 0) return { problem: "Write the numbers with spaces between them." };
    if (typed.length > MAX_ITEMS) return { problem: `This has more than ${MAX_ITEMS} numbers.` };
    const items = readItems(typed, part, (problem, index) => `Item ${index + 1}: ${problemInVector(problem)}`);
    return "problem" in items ? items : { value: items.map(({ value }) => value), items };
  },
  mark({ items }, key) {
    if (items.length === key.numbers.length) return markNumbers(items, key);
    const message = `This was read as ${plural(items.length, "number")}. Spaces, commas and semicolons all separate.`;
    return { share: 0, message };
  },
  input: (part) => ({ kind: "line", isLong: true, unit: part.unit, hint: precisionText(part) }),
  solutionText: numbersText,
  keyNotes: toleranceNote,
  lms: ({ numbers }) => ({ kind: "numbers", values: numbers }),
  printed: "plain",
};
