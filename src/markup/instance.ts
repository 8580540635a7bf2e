import type { ExerciseBody, Part, SolutionBody } from "../core/types.ts";
import { escapeHtml, figureHtml, type MarkupOptions, toHtml, unplacedFigures } from "./html.ts";

export interface ExerciseHtml {
  context: string;
  questions: string[];
  /** For each part, its options. */
  options: string[][];
}

/** Fenced code or a table, which one line cannot hold. */
const BLOCK = /^ {0,3}(```[^`\n]*|~~~.*)$|<(table|pre)\b|^ *\|? *:?-+:? *\|[-|: ]*$/im;

/** Each on one line and as typed, unless it is a block. Options that differ only in their spacing are shown as code. */
function optionsHtml(options: string[], markup: MarkupOptions): string[] {
  const lines = options.filter((option) => !BLOCK.test(option));
  const needsSpacing = new Set(lines.map((option) => option.trim().replace(/\s+/g, " "))).size < new Set(lines).size;
  return options.map((option) => {
    if (BLOCK.test(option)) return toHtml(option, markup);
    return needsSpacing ? `<pre><code>${escapeHtml(option)}</code></pre>` : toHtml(option, { ...markup, inline: true });
  });
}

export const isBlock = (html: string): boolean => /<(p|pre|table)\b/.test(html);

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
    options: options.map((list) => optionsHtml(list, { ...markup, figures })),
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

/** The right options as the student read them, or a model answer. */
export function chosenHtml(texts: string[], part: Part, markup: MarkupOptions = {}): string {
  const options = optionsHtml(part.options ?? [], markup);
  const shown = texts.map((text) => options[part.options?.indexOf(text) ?? -1] ?? optionsHtml([text], markup).join());
  return shown.join(shown.some(isBlock) ? "" : "; ") || "None of them";
}
