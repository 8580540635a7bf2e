import { html } from "hono/html";
import { localTime } from "../../courses/times.ts";
import type { Assignment } from "../../db/tables.ts";
import { hiddenFields } from "../fragments.ts";
import type { Html, Page } from "../layout.ts";
import { dataTable, field, tick } from "./format.ts";
import type { FormResult } from "./outcome.ts";
import { outcomeHtml, typedBefore } from "./outcome.ts";
import type { CoursePlace } from "./place.ts";
import { courseUrl, inCourseFrame, postForm } from "./place.ts";

/** One question as the editor's form has it. */
export interface DraftRow {
  id: string;
  points: string;
  isKept: boolean;
}

/** In the order that was typed. A row that was given another's number takes its place. */
export function draftRowsIn(form: FormData): DraftRow[] {
  const rows = form.getAll("exercise").map((id, at) => {
    const wanted = Number(form.get(`order${at}`)) || at + 1;
    const row = { id: String(id), points: String(form.get(`points${at}`) ?? "").trim(), isKept: form.has(`keep${at}`) };
    return { row, order: wanted + Math.sign(wanted - at - 1) / 1000 };
  });
  return rows.sort((a, b) => a.order - b.order).map(({ row }) => row);
}

const SOLUTIONS = {
  "after-due": "After it closes",
  "after-attempts": "When a question's attempts are used",
  never: "Never",
};

function storedValues(old: Assignment | undefined, zone: string): Record<string, string | number | null | undefined> {
  const time = (at: number | null = null): string | null => (at === null ? null : localTime(at, zone));
  const lateCredit = old?.lateUntil ? Number((100 * old.lateCredit).toFixed(6)) : 50;
  return {
    ...old,
    id: old?.slug,
    opens: time(old?.opens),
    due: time(old?.due),
    lateUntil: time(old?.lateUntil),
    lateCredit,
  };
}

function questionRows(rows: DraftRow[], titleFor: (id: string) => string): Html {
  const cells = rows.map(({ id, points, isKept }, at) => [
    html`${hiddenFields({ exercise: id })}${titleFor(id)} <code>${id}</code>`,
    html`<input type="number" name="order${at}" value="${at + 1}" min="1" aria-label="Place of ${titleFor(id)}">`,
    html`<input type="number" name="points${at}" value="${points}" min="0" step="any" placeholder="its own" aria-label="Points for ${titleFor(id)}">`,
    html`<input type="checkbox" name="keep${at}" ${isKept && "checked"} aria-label="Keep ${titleFor(id)}">`,
  ]);
  return dataTable("Questions", ["Exercise", "Place", "Points", "Keep"], cells);
}

export function editorPage(
  place: CoursePlace,
  outcome: FormResult,
  old: Assignment | undefined,
  rows: DraftRow[],
  titleFor: (id: string) => string,
): Page {
  const [zone, query] = [place.course.timezone, { assignment: old?.slug }];
  const stored = storedValues(old, zone);
  const value = (name: string): string | number | null | undefined =>
    typedBefore(outcome, "save", name) ?? stored[name];
  const input = (label: string, name: string, attributes: Html | "", hint?: string): Html =>
    field(label, name, value(name), attributes, hint);
  const [time, count] = [html`type="datetime-local"`, html`type="number" min="1"`];
  const force =
    /--force/.test(outcome.error?.extras.fault?.remedy ?? "") && tick("Take those questions out all the same", "force");
  const search = courseUrl(place, "/manage/search", query);
  const fields = html`<div class="fields">${input("Title", "title", html`required`)}${!old && input("Id", "id", html`placeholder="week3"`, "Its column in the gradebook. By default it comes from the title.")}</div>
    <div class="fields">${input("Opens", "opens", time, "Empty is now.")}${input("Due", "due", time, `In ${zone}.`)}</div>
    <div class="fields">${input("Late answers until", "lateUntil", time, "Empty takes none.")}${input("Late credit, in percent", "lateCredit", html`type="number" min="0" max="100" step="any"`)}</div>
    <div class="fields">${input("Attempts at each question", "attempts", count, "Empty is no limit. The best one counts.")}${input("Time limit, in minutes", "timeLimit", html`${count} step="any"`, "Empty is none.")}</div>
    <label class="field"><span>Show solutions</span><select name="solutions">${Object.entries(SOLUTIONS).map(([name, label]) => html`<option value="${name}" ${name === value("solutions") && "selected"}>${label}</option>`)}</select></label>
    ${tick("Offer the exercises' hints", "hints", !!value("hints"))}
    <label class="field"><span>Instructions</span><textarea name="instructions" rows="3">\n${value("instructions")}</textarea></label>
    <h2>Questions</h2>${questionRows(rows, titleFor)}${force}
    <p class="actions"><button>Save the assignment</button> ${old && html`<a class="button quiet" href="${search}">Add questions</a>`}</p>`;
  const upload = html`<label class="field"><span>An assignment file, in YAML or JSON</span><input type="file" name="file" required></label>${force}<p class="actions"><button>Upload it</button></p>`;
  const url = courseUrl(place, "/manage/edit", query);
  const title = old ? `Edit ${old.title}` : "A new assignment";
  const form =
    rows.length > 0
      ? postForm(place, url, "save", fields)
      : html`<p><a href="${search}">Pick exercises</a>, or upload a file.</p>${postForm(place, url, "upload", upload, html`enctype="multipart/form-data"`)}`;
  return inCourseFrame(
    place,
    { title, body: html`<h1>${title}</h1>${outcomeHtml(outcome)}<section class="card">${form}</section>` },
    "",
  );
}
