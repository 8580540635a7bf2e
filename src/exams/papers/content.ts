import { randomBytes } from "node:crypto";
import { letterOf, safeName } from "../../core/text.ts";
import { dataSetsOf, isLong, tableCsv } from "../../engine/data-tables.ts";
import type { Solved } from "../../grading/instance.ts";
import { sumPoints } from "../../grading/mark.ts";
import { solutionHtml } from "../../grading/solution-text.ts";
import { escapeHtml, type MarkupOptions, toHtml } from "../../markup/html.ts";
import type { ExerciseHtml } from "../../markup/instance.ts";
import { exerciseHtml, explanationHtml, hasGap, isBlock } from "../../markup/instance.ts";
import { valuesOf } from "../../parts/answers.ts";
import { isLettered } from "../../parts/choice/options.ts";
import type { KeyedPart } from "../../parts/part-type.ts";
import { inputOf, typeOf } from "../../parts/registry.ts";
import { knownId } from "../../roster/students.ts";
import { type Attachments, attachFigure } from "../attachments.ts";
import type { ExamFile } from "../exam-file.ts";
import { columnsOf, type Paper, studentOf } from "../manifest.ts";
import type { Formulas } from "./formulas.ts";

/** What HTML cannot say, and each format writes in its own way: the ends of a question and of a part, and room to answer. */
export type Layout = Record<"start" | "end" | "part" | "partend" | "room" | "essay" | "next" | "text", string>;

/** A paper or its key. `html` has a marker wherever a piece of Layout goes. */
export interface Printout {
  folder: "papers" | "keys";
  stem: string;
  footer: string;
  html: string;
  figures: Attachments;
  dataSets: Attachments;
}

// Random, so that no exercise can write one.
const MARKER = `tb${randomBytes(8).toString("hex")}`;
export const mark = (piece: keyof Layout): string => `<p>${MARKER}${piece}</p>\n`;

/** pandoc leaves text that starts like a list or a heading unescaped inside an item or a cell, so typst needs a marker. */
export function guardOpenings(html: string): string {
  return html.replace(
    /<(?:li|t[dh]|strong|em|[biup]|su[bp]|h1|br)(?: [^>]*)?>(?=\s*(?:[-+/]|=+|\d+\.)[\s<])/g,
    `$&${MARKER}text`,
  );
}

export function layOut(text: string, layout: Partial<Layout>): string {
  return text.replace(
    new RegExp(`(<p>)?${MARKER}([a-z]+)(?:</p>)?`, "g"),
    (whole, _, piece: keyof Layout) => layout[piece] ?? whole,
  );
}

export const splitPrintouts = (text: string): string[] => text.split(`${MARKER}next`);

const pointsText = (points: number): string => `${Number(points.toFixed(2))} point${points === 1 ? "" : "s"}`;
const totalOf = (key: KeyedPart[]): number => sumPoints(key.map(({ points }) => points));
/** Puts a label at the start of the first paragraph. */
const labelled = (label: string, html: string): string =>
  html.startsWith("<p>") ? html.replace("<p>", () => `<p>${label} `) : `<p>${label}</p>${html}`;

const blank = (length: number): string => "_".repeat(length);
const noted = (hint = ""): string => hint && ` <em>(${escapeHtml(hint)})</em>`;

function roomFor(part: KeyedPart, shown: ExerciseHtml, index: number): string {
  const input = inputOf(part);
  const items = (shown.options[index] ?? []).map((option) => `<li>${option}</li>`).join("");
  const list = isLettered(part) ? `<ol type="A">${items}</ol>` : `<ul>${items}</ul>`;
  switch (input.kind) {
    case "essay":
      return mark("essay");
    case "options":
      return `<p><em>${input.several ? "Circle all that apply." : "Circle one."}</em></p>${list}`;
    case "line": {
      const { isLong, unit = "", hint } = input;
      if (hasGap(shown, index))
        return unit || hint ? `<p>${noted([unit && `in ${unit}`, hint].filter(Boolean).join(", "))}</p>` : "";
      return `${mark("room")}<p>Answer: ${blank(isLong ? 48 : 24)} ${escapeHtml(unit)}${noted(hint)}</p>`;
    }
    case "grid":
      return `${mark("room")}<p>Answer:${noted(input.hint)}</p>${mark("room")}${mark("room")}`;
    case "menus": {
      const places = Array.from({ length: input.count }, (_, at) => shown.prompts[index]?.[at]);
      const lines = places.includes(undefined)
        ? `<p>${places.map((_, at) => `(${at + 1})\u00a0${blank(6)}`).join(" ")}</p>`
        : `<ol>${places.map((prompt) => `<li>${blank(6)} ${prompt}</li>`).join("")}</ol>`;
      return `${list}<p><em>${input.hint}${isLettered(part) ? " Write their letters." : ""}</em></p>${lines}`;
    }
  }
}

function questionHtml({ exercise }: Solved, key: KeyedPart[], markup: MarkupOptions, dataFiles: string[]): string {
  const shown = exerciseHtml(exercise, markup);
  const { context, questions } = shown;
  const parts = key.map((part, index) => {
    const label = key.length > 1 ? `<strong>(${letterOf(index)})</strong> [${pointsText(part.points)}]` : "";
    const question = label ? labelled(label, questions[index] ?? "") : (questions[index] ?? "");
    return mark("part") + question + roomFor(part, shown, index) + mark("partend");
  });
  const pointers = dataFiles.map((name) => `<p><em>Data file: ${escapeHtml(name)}</em></p>`);
  return [context, ...pointers, ...parts].join("");
}

function answerHtml(
  { exercise, solution }: Solved,
  key: KeyedPart[],
  columns: string[],
  markup: MarkupOptions,
): string {
  const lines = key.map((part, index) => {
    const { letters, tolerance } = typeOf(part).keyNotes?.(part) ?? {};
    const label = `<strong>${columns[index]}</strong> [${pointsText(part.points)}] ${letters ? `<strong>${letters}</strong>: ` : ""}`;
    const text = solutionHtml(valuesOf(part), part, { ...markup, figures: exercise.figures });
    const credited = (part.rules ?? [])
      .filter(({ credit }) => credit)
      .map(
        (rule) =>
          `<p>For ${solutionHtml(rule.answer, part, markup)} give ${pointsText((rule.credit ?? 0) * part.points)}.</p>`,
      );
    return (
      (isBlock(text)
        ? `<p>${label}</p>${text}`
        : `<p>${label}${text}${tolerance ? ` (${escapeHtml(tolerance)})` : ""}</p>`) + credited.join("")
    );
  });
  const byCode = solution.hasGradeSection
    ? "<p><em>Its grade section may give more. Type the answers in, and mark them with testbank grade.</em></p>"
    : "";
  return lines.join("") + byCode + explanationHtml(solution, exercise, markup);
}

/** A student's paper and its key. Neither names an exercise's seed. */
export function printoutsOf(
  exam: ExamFile,
  paper: Paper,
  instances: Solved[],
  formulas: Formulas,
  isVersion: boolean,
): Printout[] {
  const who = isVersion
    ? `Version ${paper.student}`
    : [...new Set([paper.name, knownId(studentOf(paper))])].filter(Boolean).join(", ");
  const total = pointsText(totalOf(paper.questions.flatMap(({ key }) => key)));
  const columns = columnsOf(paper.questions);
  return (["papers", "keys"] as const).map((folder) => {
    const [figures, dataSets]: [Attachments, Attachments] = [new Map(), new Map()];
    const markupFor = (source: string): MarkupOptions => ({
      math: (span) => formulas.collect(span, source),
      attachmentUrl: () => undefined,
      figureUrl: (figure) => attachFigure(figures, figure, "figures/"),
    });
    const title = `${exam.title}${folder === "keys" ? ": answer key" : ""}`;
    const nameLine = isVersion && folder === "papers" ? `<p>Name: ${blank(40)}</p>` : "";
    const instructions = folder === "papers" ? toHtml(exam.instructions ?? "", markupFor("The instructions")) : "";
    let html = `<h1>${escapeHtml(title)}</h1><p><strong>${escapeHtml(who)}</strong> · ${total}</p>${nameLine}${instructions}`;
    let column = 0;
    for (const [index, { id, key }] of paper.questions.entries()) {
      const solved = instances[index] as Solved;
      const tables = folder === "papers" ? dataSetsOf(solved.exercise) : [];
      const dataFiles = tables.map((table, at) => {
        const { name } = table;
        const file = `${paper.file}.q${index + 1}${name === undefined ? "" : `.${at + 1}-${safeName(name)}`}.csv`;
        dataSets.set(file, Buffer.from(tableCsv(table)));
        return file;
      });
      // A folder for each question, so that each file can keep its name.
      const { attachments = [] } = folder === "papers" ? solved.exercise : solved.solution;
      const attached = attachments.map(({ name, data }) => {
        const file = `${paper.file}.q${index + 1}/${name}`;
        dataSets.set(file, Buffer.from(data, "base64"));
        return file;
      });
      // A few numbers are in the question itself, and need no pointer to a file.
      const body =
        folder === "papers"
          ? questionHtml(solved, key, markupFor(id), [...(tables.some(isLong) ? dataFiles : []), ...attached])
          : answerHtml(solved, key, columns.slice(column), markupFor(id));
      html += `${mark("start")}<h2>Question ${index + 1} (${folder === "keys" ? `${id}, ` : ""}${pointsText(totalOf(key))})</h2>${body}${mark("end")}`;
      column += key.length;
    }
    return { folder, stem: paper.file, footer: `${title} · ${who}`, html, figures, dataSets };
  });
}
