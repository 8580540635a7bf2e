import { html } from "hono/html";
import type { Summary } from "../../core/types.ts";
import type { Attempt } from "../attempt.ts";
import { attemptForm } from "../attempt-form.ts";
import { type Html, link, type Page, titleOf } from "../layout.ts";

export function practicePage(record: Summary, attempt: Attempt): Page {
  const body = html`<h1>${titleOf(record)}</h1>
    <p class="facts">Version ${attempt.exercise.seed} · <a href="/exercises/${record.id}">About this exercise</a></p>
    <div class="card">${attemptForm(attempt, `/practice/${record.id}`)}</div>`;
  return { title: titleOf(record), body };
}

export interface HomeworkView {
  /** What picks the exercises, without the seed. */
  query: Record<string, string>;
  nextSeed: number;
  items: { record: Summary; shown: { attempt: Attempt } | { fault: Html } }[];
  notes: string[];
  origin: string;
}

export function homeworkPage({ query, nextSeed, items, notes, origin }: HomeworkView): Page {
  const item = ({ record, shown }: HomeworkView["items"][number], index: number): Html =>
    html`<section class="card"><h2>${index + 1}. ${titleOf(record)}</h2>${"fault" in shown ? shown.fault : attemptForm(shown.attempt, `/practice/${record.id}`)}</section>`;
  const shared = link("/homework", query);
  const body = html`<h1>Homework set</h1>
    <p>This is practice. No mark is recorded, and your answers and score stay in this browser.</p>
    <p class="facts share">Link to share: <a id="set" href="${shared}">${origin}${shared}</a></p>
    ${notes.map((note) => html`<p class="trouble">${note}</p>`)}
    <p id="score" hidden></p>
    <div class="homework">${items.map(item)}</div>
    <p class="actions"><a class="button quiet" href="${link("/homework", { ...query, seed: nextSeed })}">New versions of all</a></p>`;
  return { title: "Homework set", body };
}
