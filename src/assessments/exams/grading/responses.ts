// Reads answers.csv, and matches each row to a student's paper.

import { TestBankError, withErrorLocation } from "../../../common/core/errors.ts";
import { parseSpreadsheet, readTableText } from "../../../common/csv/read.ts";
import { describeAmbiguousId, listStudentIds, type Student, StudentIndex } from "../../roster/students.ts";
import { listExamColumns, listPaperColumns } from "../columns.ts";
import { indexPapers, type Manifest, type Paper } from "../manifest.ts";
import { hasStudentColumn } from "../spreadsheets.ts";

/** One student's answers, in the exam file's order. If `answers` is missing, `problem` says why. */
export interface PaperResponse {
  student: string;
  name: string;
  paper?: Paper;
  canvas?: Paper["canvas"];
  answers?: string[];
  problem?: "missing" | "repeated" | "unknown";
  note?: string;
}

export function indexResponses(responses: PaperResponse[]): StudentIndex<Student & { response: PaperResponse }> {
  return new StudentIndex(
    responses.map((response) => ({
      id: response.student,
      name: response.name,
      canvas: response.canvas ?? response.paper?.canvas,
      response,
    })),
  );
}

/** Whether there is anything to grade: answers, or hand scores that were entered before the answers. */
export const isGradable = ({ paper, answers, problem }: PaperResponse, handScores?: Map<string, number>): boolean =>
  !!paper && (!!answers || (problem === "missing" && !!handScores?.size));

/**
 * Returns a response for each paper, and one for each row that matches no paper. If the file has a `version` column,
 * several students may share a paper.
 */
export function parseResponses(text: string, manifest: Manifest): PaperResponse[] {
  const { papers } = manifest;
  const columns = listExamColumns(manifest);
  const { headers, rows } = parseSpreadsheet(text, hasStudentColumn, 'the column "student"');
  const fail = (problem: string): TestBankError => new TestBankError("invalid_file", problem);
  const invalid = columns.find((column) => headers.filter((header) => header === column).length !== 1);
  if (invalid)
    throw fail(
      `The file needs exactly one column called ${invalid}. Start from the answers.csv that came with this exam.`,
    );
  const hasSpares = papers.some(({ spare }) => spare) && !manifest.versions;
  const allShare = headers.includes("version") && !hasSpares;
  const index = indexPapers(papers);
  const responses = new Map<string, PaperResponse>();
  for (const paper of papers)
    if (!allShare && !paper.spare)
      responses.set(paper.student, { student: paper.student, name: paper.name, paper, problem: "missing" });
  for (const { line, cells } of rows) {
    if (cells.slice(headers.length).some(Boolean))
      throw fail(`Line ${line} has more cells than the header. Put quotes around an answer with a comma.`);
    const cell = (header: string): string => cells[headers.indexOf(header)] ?? "";
    const sharesPapers = allShare || !!cell("version");
    const matches = sharesPapers ? index.matches(cell("version")) : index.matches(cell("student"), cell("name"));
    const paper = matches.length === 1 ? matches[0]?.paper : undefined;
    // A student on the roster may have been given a spare paper.
    const onRoster = hasSpares ? index.find(cell("student"), cell("name"))?.paper : undefined;
    const owner = sharesPapers ? onRoster : paper;
    const student = owner?.student || cell("student") || `line ${line}`;
    const own = paper ? listPaperColumns(paper) : columns;
    const unexpected = columns.find((column) => cell(column) && !own.includes(column));
    if (unexpected)
      throw fail(`Line ${line} has an answer under ${unexpected}, and that student's paper has no such part.`);
    const answers = own.map(cell);
    const known = { student, name: owner?.name || cell("name"), paper, canvas: (owner ?? paper)?.canvas };
    const before = responses.get(student);
    const ambiguity = matches.length > 1 ? `${describeAmbiguousId(student, matches)}. Give the name too` : undefined;
    const isAsListed = sharesPapers || matches.flatMap(listStudentIds).includes(cell("student"));
    // An empty row means that the student was absent. It must not be graded as all zeros.
    if (!paper) responses.set(`${line}\n`, { ...known, problem: "unknown", note: ambiguity });
    else if (!answers.some(Boolean)) responses.set(student, before ?? { ...known, problem: "missing" });
    else if (before && before.problem !== "missing") responses.set(student, { ...known, problem: "repeated" });
    else
      responses.set(student, {
        ...known,
        answers,
        note: isAsListed ? undefined : `the id was typed as ${cell("student")}`,
      });
  }
  return [...responses.values()];
}

export function readResponses(path: string, manifest: Manifest): PaperResponse[] {
  const text = readTableText(path);
  return withErrorLocation(path, () => parseResponses(text, manifest));
}

/** Refuses rows whose id is still a version number or a spare paper's name, since a real student may have that id. */
export function requireStudentIds(
  { papers, versions }: Manifest,
  rows: Pick<PaperResponse, "student" | "name">[],
  reader: string,
): void {
  const unnamed = papers.filter(({ spare }) => versions || spare);
  const invalid = rows.find((row) =>
    unnamed.some(({ student, name }) => row.student === student && (!versions || row.name === name)),
  );
  if (!invalid) return;
  const remedy = "Give each row the student's id, and add a column `version`.";
  throw new TestBankError(
    "bad_request",
    `${reader} would take a version's number for a student's id, as with ${invalid.student}. ${remedy}`,
  );
}
