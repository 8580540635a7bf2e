import { html } from "hono/html";
import type { TestBankError } from "../../core/errors.ts";
import type { Move } from "../../courses/totals.ts";
import { hiddenFields, trouble } from "../fragments.ts";
import type { Html } from "../layout.ts";
import { dataTable, pointsText } from "./format.ts";

const MOVES_SHOWN = 1000;

/** What came of a form on one of the staff's pages. */
export interface FormResult {
  said?: string[];
  warnings?: string[];
  moved?: Move[];
  error?: TestBankError;
  /** The form that failed, so that nothing typed is lost. */
  form?: FormData;
  /** The form that was only tried, and can now be sent for good. */
  toConfirm?: FormData;
}

/** What the form that failed had in this field, if it was this action's. */
export function typedBefore({ form }: FormResult, action: string | undefined, name: string): string | undefined {
  return form && (form.get("do") ?? undefined) === action ? String(form.get(name) ?? "") : undefined;
}

/** Messages are shared with the commands, and name their flags. A page has a box for each. */
const FLAGS: [RegExp, string][] = [
  [/Add --force to go on\./, "To go on, tick the box that says so and send it again."],
  [/add --reworded/, "tick “Only its wording was mended”"],
  [/ with --full-credit \w+/, " with “Give full credit”"],
  [/--new-numbers/, "“New numbers”"],
  [/ Store the corrected exercise with upsert first\./, " Its author has to store the correction first."],
];
const forPage = (message: string): string => FLAGS.reduce((text, [flag, words]) => text.replace(flag, words), message);

export const textFields = (form: FormData): [string, string][] =>
  [...form].flatMap(([name, value]): [string, string][] => (typeof value === "string" ? [[name, value]] : []));

export function outcomeHtml({ said = [], warnings = [], moved = [], error, toConfirm }: FormResult): Html {
  if (error) return trouble(forPage(error.message));
  if (said.length === 0) return html``;
  const rows = moved
    .slice(0, MOVES_SHOWN)
    .map(({ student, name, question, from, to }) => [
      name || student,
      student,
      question ?? "Total",
      pointsText(from),
      pointsText(to),
    ]);
  return html`<div class="done" role="status">${said.map((line) => html`<p>${line}</p>`)}${warnings.map((line) => html`<p class="partial">${forPage(line)}</p>`)}
    ${rows.length > 0 && dataTable("Marks that move", ["Student", "Id", "Question", "From", "To"], rows)}
    ${moved.length > rows.length && html`<p>And ${moved.length - rows.length} more.</p>`}
    ${toConfirm && html`<form method="post" class="actions">${hiddenFields({ ...Object.fromEntries(textFields(toConfirm)), confirmed: "yes" })}<button>Go ahead</button></form>`}</div>`;
}
