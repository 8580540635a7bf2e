import type { ExerciseBody, SolutionBody } from "../core/types.ts";
import { figureHtml, toHtml, unplacedFigures } from "./html.ts";

export interface ExerciseHtml {
  context: string;
  questions: string[];
  /** For each part, its options. */
  options: string[][];
}

export function exerciseHtml(
  { context, questions, parts = [], figures }: ExerciseBody,
  mathOnly = false,
): ExerciseHtml {
  const options = parts.map((part) => part.options ?? []);
  const following = unplacedFigures([context, ...questions, ...options.flat()], figures).map(figureHtml);
  return {
    context: toHtml(context, { figures, mathOnly }) + following.join(""),
    questions: questions.map((question) => toHtml(question, { figures, mathOnly })),
    options: options.map((list) => list.map((option) => toHtml(option, { figures, mathOnly, inline: true }))),
  };
}

/** A figure that shared code drew is in both bodies, and is not shown twice. */
export function explanationHtml({ explanation = "", figures }: SolutionBody, exercise: ExerciseBody): string {
  const fresh = unplacedFigures([explanation], figures).filter(
    ({ data }) => !exercise.figures?.some((shown) => shown.data === data),
  );
  return toHtml(explanation, { figures }) + fresh.map(figureHtml).join("");
}
