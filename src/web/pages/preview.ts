import { html } from "hono/html";
import type { Attempt } from "../attempt.ts";
import { attemptForm, solutionPanel } from "../attempt-form.ts";
import type { Html, Page } from "../layout.ts";

export interface PreviewView {
  title: string;
  seed: number;
  /** Changes whenever one of the exercise's files does. */
  version: string;
  attempt?: Attempt;
  /** What kept the exercise, or only its solution, from being made. */
  fault?: Html;
}

export function previewPage({ title, seed, version, attempt, fault }: PreviewView): Page {
  const solution = attempt?.solution && solutionPanel(attempt.exercise, attempt.solution);
  const sides =
    attempt &&
    html`<div class="beside"><div class="card">${attemptForm({ ...attempt, solution: undefined }, "/", false)}</div><div>${solution}${fault}</div></div>`;
  const body = html`<div id="preview" data-version="${version}"><h1>${title}</h1>
    <p class="facts">Seed ${seed} · This page follows the file as you save it. ${!attempt && html`<a href="/">Try another seed</a>`}</p>${sides ?? fault}</div>`;
  return { title, body };
}
