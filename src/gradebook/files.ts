// The gradebook as a file, for a spreadsheet or an LMS.

import { groupBy } from "../core/json.ts";
import { fold, plural } from "../core/text.ts";
import { shownId, studentOf } from "../courses/members.ts";
import type { Assignment } from "../db/tables.ts";
import { canvasCells, canvasTitle } from "../exams/marks/canvas.ts";
import { rounded } from "../exams/marks/reports.ts";
import { CANVAS_HEADERS } from "../roster/read.ts";
import type { Cell } from "../tabular/write.ts";
import { writeCsv } from "../tabular/write.ts";
import type { Gradebook } from "./gradebook.ts";

export type GradebookFormat = "canvas" | "moodle";

const scoresOf = ({ cells }: Gradebook["rows"][number]): Cell[] => cells.map(({ score }) => rounded(score));

/** An LMS matches a column by its title, so two assignments cannot share one. */
function titlesOf(assignments: Assignment[]): string[] {
  const byTitle = groupBy(assignments, ({ title }) => fold(title));
  return assignments.map(({ title, slug }) => (byTitle.get(fold(title))?.length === 1 ? title : `${title} [${slug}]`));
}

function canvasRows({ assignments, rows }: Gradebook): Cell[][] {
  const listed = rows.map(({ member }) => ({ ...studentOf(member), student: member.handle }));
  return [
    [...CANVAS_HEADERS, ...titlesOf(assignments).map(canvasTitle)],
    ["Points Possible", "", "", "", "", ...assignments.map(({ points }) => rounded(points))],
    ...rows.map((row, at) => [...canvasCells(listed[at] as (typeof listed)[number]), ...scoresOf(row)]),
  ];
}

function moodleRows({ assignments, rows }: Gradebook): Cell[][] {
  return [
    ["ID number", "Full name", ...titlesOf(assignments)],
    ...rows.map((row) => [shownId(row.member), row.member.name, ...scoresOf(row)]),
  ];
}

interface GradebookFile {
  csv: string;
  notes: string[];
}

function plainFile({ assignments, rows }: Gradebook): GradebookFile {
  const csv = writeCsv([
    ["student", "name", ...assignments.map(({ slug }) => slug), "total"],
    ...rows.map((row) => [shownId(row.member), row.member.name, ...scoresOf(row), rounded(row.total)]),
  ]);
  return { csv, notes: [] };
}

/** An LMS refuses a student whom it no longer has, and takes an empty cell as an order to clear a mark. */
function lmsFile(gradebook: Gradebook, format: GradebookFormat): GradebookFile {
  const enrolled = gradebook.rows.filter(({ member }) => !member.dropped);
  const marked = enrolled.filter(({ cells }) => cells.some(({ score }) => score !== null));
  const isMarked = gradebook.assignments.map((_, at) => marked.some(({ cells }) => cells[at]?.score !== null));
  const sent = {
    ...gradebook,
    assignments: gradebook.assignments.filter((_, at) => isMarked[at]),
    rows: marked.map((row) => ({ ...row, cells: row.cells.filter((_, at) => isMarked[at]) })),
  };
  const empty = sent.rows.flatMap(({ cells }) => cells).filter(({ score }) => score === null).length;
  const notes = [
    marked.length < enrolled.length &&
      `Left out ${plural(enrolled.length - marked.length, "student")} with no mark yet, so the LMS keeps what it has for them.`,
    empty > 0 &&
      `The file has ${plural(empty, "empty cell")} for unanswered work. Importing one clears any mark that the LMS has there.`,
  ].filter((note) => typeof note === "string");
  return { csv: writeCsv(format === "canvas" ? canvasRows(sent) : moodleRows(sent)), notes };
}

export interface GradebookJson {
  assignments: { id: string; title: string; points: number }[];
  students: { student: string; name: string; dropped: boolean; scores: Record<string, Cell>; total: Cell }[];
  csv: string;
  warnings: string[];
}

export function gradebookJson(gradebook: Gradebook, format?: GradebookFormat): GradebookJson {
  const { assignments, rows, notices } = gradebook;
  const { csv, notes } = format ? lmsFile(gradebook, format) : plainFile(gradebook);
  const waiting = rows.flatMap(({ cells }) => cells).reduce((sum, cell) => sum + cell.essaysWaiting, 0);
  return {
    assignments: assignments.map(({ slug, title, points }) => ({ id: slug, title, points })),
    students: rows.map((row) => ({
      student: shownId(row.member),
      name: row.member.name,
      dropped: !!row.member.dropped,
      scores: Object.fromEntries(scoresOf(row).map((score, at) => [assignments[at]?.slug, score])),
      total: rounded(row.total),
    })),
    csv,
    warnings: [
      ...notices,
      ...notes,
      ...(waiting > 0 ? [`${plural(waiting, "essay")} still to be marked, and counted as 0.`] : []),
    ],
  };
}
