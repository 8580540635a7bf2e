import { html, raw } from "hono/html";
import { groupBy } from "../../core/json.ts";
import { DOUBTFUL } from "../../exams/marks/scripts.ts";
import type { Field } from "../../exams/sheets/geometry.ts";
import { solutionHtml } from "../../grading/solution-text.ts";
import { valuesOf } from "../../parts/answers.ts";
import { typeOf } from "../../parts/registry.ts";
import type { ReviewItem } from "../../scans/review.ts";
import { dataTable, field, pointsText } from "../courses/format.ts";
import { hiddenFields } from "../fragments.ts";
import type { Html, Page } from "../layout.ts";

const HINTS: Record<Field["kind"], string> = {
  one: "The letter.",
  several: "The letters, such as A C, or none.",
  places: "A letter for each row, such as CAB, with - for an empty row.",
  number: "The number.",
  written: "Type it as it is written, or leave it and give points.",
};

/** Where the review's pages are shown. */
export interface ReviewPlace {
  /** The address of one of the review's pages or pictures. The overview's path is empty. */
  url: (path: string) => string;
  /** Adds the site's navigation. */
  frame: (page: Page) => Page;
  /** What each form sends back unchanged, such as a form token. */
  hidden?: Record<string, string>;
  /** What to do once nothing is left to settle. */
  nextStep: Html;
}

export function overviewPage(place: ReviewPlace, items: ReviewItem[]): Page {
  const rows = [...groupBy(items, ({ group }) => group)].map(([group, own]) => {
    const open = own.filter(({ isOpen }) => isOpen);
    return [
      html`<a href="${place.url((open[0] ?? own[0])?.id ?? "")}">${group}</a>`,
      open.length,
      own.length - open.length,
    ];
  });
  const next = items.find(({ isOpen }) => isOpen);
  const start = next
    ? html`<p><a class="button" href="${place.url(next.id)}" autofocus>Go to the first open one</a></p>`
    : html`<p class="done">Everything is settled.</p>${place.nextStep}`;
  return place.frame({
    title: "Scanned answers",
    body: html`<h1>Scanned answers</h1>${start}${rows.length > 0 && dataTable("Questions", ["Question", "Open", "Settled"], rows)}`,
  });
}

export interface Refused {
  problem: string;
  answer: string;
  points: string;
}

export function itemPage(place: ReviewPlace, items: ReviewItem[], item: ReviewItem, refused?: Refused): Page {
  const { id, group, part, scans, student, paper, answer, points } = item;
  const [own, at] = [items.filter((other) => other.group === group), items.indexOf(item)];
  const isEssay = !!part && typeOf(part).isManual;
  const typed = refused ?? { answer: answer === DOUBTFUL ? "" : answer, points };
  const link = (other: ReviewItem | undefined, text: string, key: string): Html | undefined =>
    other && html`<a class="button quiet" href="${place.url(other.id)}" accesskey="${key}">${text}</a>`;
  // A key beside a doubtful mark would sway the reading of it.
  const expected =
    part &&
    item.field.kind === "written" &&
    html`<div class="card"><b>Expected:</b> ${raw(solutionHtml(valuesOf(part), part))}</div>`;
  const body = html`<h1>${group}</h1>
    <p class="facts">${own.indexOf(item) + 1} of ${own.length} · ${[...new Set([student, paper.name])].join(" ")} · ${item.isOpen ? "open" : "settled"}</p>
    ${refused && html`<p class="trouble" role="alert">${refused.problem}</p>`}
    ${scans.map((scan, copy) => html`<p><a href="${place.url(`${id}/${copy}/page`)}"><img class="crop" src="${place.url(`${id}/${copy}`)}" alt="The answer in ${scan.names[0]}. Open the whole page."></a></p>`)}
    ${expected}
    <form method="post" action="${place.url(id)}">${hiddenFields(place.hidden ?? {})}<div class="fields">
      ${!isEssay && field(part ? "Answer" : "Student's id", "answer", typed.answer, html`autofocus`, part && `${HINTS[item.field.kind]} A lone - is no answer.`)}
      ${part && field(`Points, of ${pointsText(part.points)}`, "points", typed.points, html`inputmode="decimal" ${isEssay && "autofocus"}`, isEssay ? undefined : "Only to mark it by hand.")}</div>
      <p class="actions"><button>Save and go on</button>${link(items[at - 1], "Previous", "p")}${link(items[at + 1], "Next", "n")}</p>
      <p class="hint">Enter saves and goes on. With nothing typed, it leaves this one open.</p></form>`;
  return place.frame({ title: group, body });
}
