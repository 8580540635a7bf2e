import type { Part, SolutionValue } from "../core/types.ts";
import { flatten } from "../grading/answer-key.ts";
import { solutionText } from "../grading/solution-text.ts";
import { escapeHtml, type MarkupOptions } from "../markup/html.ts";
import { chosenHtml } from "../markup/instance.ts";

/** A text solution is shown as it has to be typed. Options and model answers are Markdown. */
export function solutionHtml(value: SolutionValue, part: Part | undefined, markup: MarkupOptions = {}): string {
  const isMarkdown = part && ["choice", "multi", "essay"].includes(part.type);
  return isMarkdown ? chosenHtml(flatten(value).map(String), part, markup) : escapeHtml(solutionText(value, part));
}
