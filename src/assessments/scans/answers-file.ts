// Reads and edits answers.csv, which both `scan` and the instructor write to.

import { existsSync, statSync } from "node:fs";
import { TestBankError } from "../../common/core/errors.ts";
import { readSpreadsheet } from "../../common/csv/read.ts";
import { listExamColumns } from "../exams/columns.ts";
import { buildBlankAnswerRows } from "../exams/folder.ts";
import { indexPapers, type Manifest, type Paper } from "../exams/manifest.ts";
import { STUDENT_COLUMN } from "../exams/sheets/fields.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { formatSpreadsheet, hasStudentColumn, type Row, toRow } from "../exams/spreadsheets.ts";

/** Rows and columns that the instructor added are kept. */
export class AnswersFile {
  readonly #headers: string[];
  readonly #rows: Row[];
  readonly #byPaper = new Map<Paper, Row>();
  readonly #blanks: Map<Paper, Row>;

  constructor(path: string, manifest: Manifest) {
    const [blankHeaders = [], ...blanks] = buildBlankAnswerRows(manifest);
    const hasContent = existsSync(path) && statSync(path).size > 0;
    const found = hasContent ? readSpreadsheet(path, hasStudentColumn, 'the column "student"') : undefined;
    const fail = (problem: string): TestBankError =>
      new TestBankError("invalid_file", `${path} was left as it is. ${problem}`);
    const headers = found?.headers ?? blankHeaders;
    const missing = listExamColumns(manifest).find((column) => !headers.includes(column));
    if (missing) throw fail(`It has no column ${missing}, so it is not this exam's. Give another file with --out.`);
    const overlong = found?.rows.find(({ cells }) => cells.slice(headers.length).some(Boolean));
    if (overlong) throw fail(`Line ${overlong.line} has more cells than the header.`);
    // A column with no name or a repeated name is told apart by its position.
    this.#headers = headers.map((header, at) =>
      header && headers.indexOf(header) === at ? header : `${header}\n${at}`,
    );

    this.#rows = (found?.rows.map(({ cells }) => cells) ?? blanks).map((cells) => toRow(this.#headers, cells));
    const listed = manifest.papers.filter(({ spare }) => !spare);
    this.#blanks = new Map(listed.map((paper, at) => [paper, toRow(blankHeaders, blanks[at] ?? [])]));
    const index = indexPapers(manifest.papers);
    for (const row of this.#rows) {
      const paper = (row.version ? index.find(row.version) : index.find(row.student ?? "", row.name))?.paper;
      if (paper && !this.#byPaper.has(paper)) this.#byPaper.set(paper, row);
    }
  }

  /** Returns undefined if the paper's row was deleted or never filled in, since neither is a correction. */
  findCells(paper: Paper): Row | undefined {
    const row = this.#byPaper.get(paper) ?? {};
    const readCell = (column: string): string =>
      column === STUDENT_COLUMN && row[STUDENT_COLUMN] === paper.student ? NEEDS_REVIEW : (row[column] ?? "");
    const cells = (paper.sheet?.fields ?? []).map(({ column }) => [column, readCell(column)]);
    return cells.some(([column, cell]) => cell && (column !== STUDENT_COLUMN || cell !== NEEDS_REVIEW))
      ? Object.fromEntries(cells)
      : undefined;
  }

  fill(paper: Paper, { [STUDENT_COLUMN]: studentId, ...answers }: Row): void {
    const row = this.#byPaper.get(paper) ?? { ...this.#blanks.get(paper) };
    if (!this.#byPaper.has(paper)) this.#rows.push(row);
    this.#byPaper.set(paper, Object.assign(row, answers));
    if (studentId === undefined) return;
    if (!this.#headers.includes("version")) {
      this.#headers.push("version");
      for (const [other, own] of this.#byPaper)
        if (!other.spare && other.sheet?.fields[0]?.column === STUDENT_COLUMN) own.version = other.student;
    }
    const isKnown = studentId && studentId !== NEEDS_REVIEW;
    Object.assign(row, { version: paper.student, [STUDENT_COLUMN]: isKnown ? studentId : paper.student });
    if (isKnown && row.name === paper.name) row.name = "";
  }

  remove(paper: Paper): void {
    const row = this.#byPaper.get(paper);
    if (row) this.#rows.splice(this.#rows.indexOf(row), 1);
    this.#byPaper.delete(paper);
  }

  toString(): string {
    const rows = this.#rows.map((row) => this.#headers.map((header) => row[header] ?? ""));
    return formatSpreadsheet([this.#headers.map((header) => header.replace(/\n\d+$/, "")), ...rows]);
  }
}
