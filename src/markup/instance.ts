import type { ExerciseBody, Part, SolutionBody } from "../core/types.ts";
import { escapeHtml, figureHtml, type MarkupOptions, toHtml, unplacedFigures } from "./html.ts";

export interface ExerciseHtml {
  context: string;
  questions: string[];
  /** For each part, its options. */
  options: string[][];
}

export function exerciseHtml(
  { context, questions, parts = [], figures }: ExerciseBody,
  markup: MarkupOptions = {},
): ExerciseHtml {
  const options = parts.map((part) => part.options ?? []);
  const following = unplacedFigures([context, ...questions, ...options.flat()], figures).map((figure) =>
    figureHtml(figure, markup),
  );
  return {
    context: toHtml(context, { ...markup, figures }) + following.join(""),
    questions: questions.map((question) => toHtml(question, { ...markup, figures })),
    options: options.map((list) => list.map((option) => toHtml(option, { ...markup, figures, inline: true }))),
  };
}

/** A figure that shared code drew is in both bodies, and is not shown twice. */
export function explanationHtml(
  { explanation = "", figures }: SolutionBody,
  exercise: ExerciseBody,
  markup: MarkupOptions = {},
): string {
  const fresh = unplacedFigures([explanation], figures).filter(
    ({ data }) => !exercise.figures?.some((shown) => shown.data === data),
  );
  return toHtml(explanation, { ...markup, figures }) + fresh.map((figure) => figureHtml(figure, markup)).join("");
}

/** A text solution is shown as it has to be typed. Options and model answers are Markdown. */
export function solutionHtml(text: string, part: Part | undefined, markup: MarkupOptions = {}): string {
  return part?.options || part?.type === "essay" ? toHtml(text, { ...markup, inline: true }) : escapeHtml(text);
}
