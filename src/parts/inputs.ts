// The browser loads this too, so it imports no code.
import type { Answer, Part } from "../core/types.ts";

/** The ways to give an answer. Pages and papers each draw every one of them. */
export type Input =
  | {
      kind: "line";
      isLong: boolean;
      /** What follows the line. */
      unit?: string;
      /** What the student has to be told, so that no mark is lost to a rule that nobody saw. */
      hint?: string;
    }
  | { kind: "essay" }
  | { kind: "options"; several: boolean };

/** The answer that a form's fields stand for. A field of options holds their positions. */
export function answerIn(input: Input, typed: string[], { options = [] }: Partial<Part> = {}): Answer {
  switch (input.kind) {
    case "line":
    case "essay":
      return typed[0] ?? null;
    case "options":
      return typed.flatMap((at) => options[Number(at)] ?? []);
  }
}
