import { fold } from "../../core/text.ts";
import { flatten, verdict } from "../answers.ts";
import {
  lettersNote,
  optionsKey,
  optionsPicked,
  optionsShown,
  rightPositions,
  samePositions,
  splitOptions,
} from "../choice/options.ts";
import { withUnit } from "../number/numbers.ts";
import type { PartKind, Reading, Texts } from "../part-type.ts";

export const multi: PartKind<Texts, Reading<string[]>> = {
  settings: ["options", "unit"],
  isList: true,
  key: optionsKey,
  modelAnswer: ({ texts }) => texts,
  read(answer, { options = [] }) {
    const value = optionsPicked(options, splitOptions(options, answer));
    return value ? { value } : { problem: "Give the options' letters, or their texts exactly, with ; between them." };
  },
  mark: ({ value }, { texts }) =>
    verdict(value.length === new Set(texts).size && texts.every((text) => value.includes(text))),
  input: () => ({ kind: "options", several: true }),
  meansNone: (typed, { options = [] }) => fold(typed) === "none" && !options.some((option) => fold(option) === "none"),
  solutionText: (solution, part) => withUnit(flatten(solution).join("; ") || "None of them", part),
  solutionHtml: optionsShown,
  keyNotes: (key) => lettersNote(key, rightPositions(key)),
  lms: (key) => ({ kind: "several", right: rightPositions(key) }),
  printed: "list",
  guesses: samePositions,
};
