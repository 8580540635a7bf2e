import { html } from "hono/html";
import type { Summary } from "../../core/types.ts";
import type { Attempt } from "../attempt.ts";
import { attemptForm } from "../attempt-form.ts";
import { type Page, titleOf } from "../layout.ts";

export function practicePage(record: Summary, attempt: Attempt): Page {
  const body = html`<h1>${titleOf(record)}</h1>
    <p class="facts">Version ${attempt.exercise.seed} · <a href="/exercises/${record.id}">About this exercise</a></p>
    <div class="card">${attemptForm(attempt, { path: `/practice/${record.id}` })}</div>`;
  return { title: titleOf(record), body };
}
