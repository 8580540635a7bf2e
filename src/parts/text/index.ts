import { comparable, flatten, itemsOf, textsKey, verdict } from "../answers.ts";
import { withUnit } from "../number/numbers.ts";
import type { PartKind, Reading, Texts } from "../part-type.ts";

/** Its solution is the one text that is right, or all that are. */
export const text: PartKind<Texts, Reading<string>> = {
  settings: ["caseSensitive", "unit"],
  isList: false,
  key: textsKey,
  modelAnswer: ({ texts }) => texts[0] ?? null,
  read(answer) {
    const items = itemsOf(answer);
    return items.length > 1 ? { problem: "Give one answer." } : { value: String(items[0]) };
  },
  mark: ({ value }, { texts, caseSensitive }) =>
    verdict(texts.some((right) => comparable(right, caseSensitive) === comparable(value, caseSensitive))),
  input: ({ unit }) => ({ kind: "line", isLong: true, unit }),
  solutionText: (solution, part) => withUnit(flatten(solution).join(" or "), part),
  lms: ({ texts }) => ({ kind: "text", texts }),
  printed: "text",
};
