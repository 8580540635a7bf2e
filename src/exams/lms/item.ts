import { dataCsv, tablesIn } from "../../bank/data-table.ts";
import type { Solved } from "../../bank/grade.ts";
import { TestBankError } from "../../core/errors.ts";
import { sha256 } from "../../core/revision.ts";
import type { KeyedPart } from "../../grading/answer-key.ts";
import { precisionText } from "../../grading/tolerance.ts";
import { escapeHtml, type MarkupOptions } from "../../markup/html.ts";
import { exerciseHtml, explanationHtml } from "../../markup/instance.ts";
import { portableTex } from "../../markup/math.ts";
import { type Attachments, attachFigure } from "../attachments.ts";

/** One variant, in the HTML that an LMS takes. */
export interface Item {
  id: string;
  label: string;
  context: string;
  parts: { key: KeyedPart; question: string; options: string[] }[];
  explanation: string;
  files: Attachments;
}

export interface Group {
  id: string;
  title: string;
  items: Item[];
}

/** What a student enters in one field: a number, text, or the positions of the options ticked. */
export type Response = number | string | number[];

export interface Lms {
  /** What the address of an attached file starts with. */
  filePrefix: string;
  write: (groups: Group[], warn: (message: string) => void) => Uint8Array;
  /** Reads a file back. For each item it gives the share of the marks that the file's own rules give to responses. */
  read: (file: Uint8Array) => ((responses: Response[]) => number)[];
}

export function refuse({ id }: Item, problem: string): TestBankError {
  return new TestBankError("not_gradable", `Nothing was written, because ${id} ${problem}.`);
}

/** Also drops the control characters that XML cannot hold. */
export const xml = (text: string | number): string => escapeHtml(String(text).replace(/[^\P{Cc}\t\n\r]/gu, ""));

export function rightPositions(key: KeyedPart): number[] {
  return (key.options ?? []).flatMap((option, at) => ("texts" in key && key.texts.includes(option) ? at : []));
}

const precisionHtml = (part: KeyedPart): string => precisionText(part) && `<p>Answer ${precisionText(part)}.</p>`;

export function itemOf({ exercise, solution, key }: Solved, label: string, filePrefix: string): Item {
  const files: Attachments = new Map();
  const markup: MarkupOptions = {
    math: ({ tex, display }) => (display ? "\\[" : "\\(") + escapeHtml(portableTex(tex)) + (display ? "\\]" : "\\)"),
    figureUrl: (figure) => filePrefix + attachFigure(files, figure),
  };
  const { context, questions, options } = exerciseHtml(exercise, markup);
  const links = tablesIn(exercise.random).map(({ name }) => {
    const csv = dataCsv(exercise.random, name);
    const file = `data-${sha256(csv).slice(0, 12)}.csv`;
    files.set(file, Buffer.from(csv));
    return `<p><a href="${filePrefix}${file}">Download ${escapeHtml(name ?? "the data")} (CSV)</a></p>`;
  });
  return {
    id: exercise.id,
    label,
    context: context + links.join(""),
    parts: key.map((part, index) => ({
      key: part,
      question: (questions[index] ?? "") + precisionHtml(part),
      options: options[index] ?? [],
    })),
    explanation: explanationHtml(solution, exercise, markup),
    files,
  };
}

/** The text of an item with one part. */
export function singleText({ context, parts: [part] }: Item): string {
  return (
    context +
    (part?.question ?? "") +
    (part?.key.unit ? `<p>Answer in ${escapeHtml(part.key.unit)}, and leave the unit out.</p>` : "")
  );
}
