// Enters a paper exam's answers from an uploaded CSV file.

import { TestBankError } from "../../common/core/errors.ts";
import { noticeIfAny } from "../../common/plans/notices.ts";
import type { Plan, ScoreChange } from "../../common/plans/plan.ts";
import type { CourseContext } from "../courses/course.ts";
import { buildStudentIndex } from "../courses/people/members.ts";
import { listPaperColumns } from "../exams/columns.ts";
import { type PaperResponse, parseResponses } from "../exams/grading/responses.ts";
import { getPaperId } from "../exams/manifest.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { savePaperAnswers } from "./answers.ts";
import { requireNoJob } from "./jobs.ts";
import { readStoredExam, requirePrinted, type StoredExam, type StoredPaper } from "./stored-exam.ts";

function checkResponses({ students }: StoredExam, responses: PaperResponse[]): void {
  const index = buildStudentIndex(students);
  const filled = responses.filter(({ answers }) => answers);
  const problems = responses.flatMap((response) => {
    const { student, problem, note, paper, answers } = response;
    if (problem === "unknown") return note ?? `${student} has no paper in this exam`;
    if (problem === "repeated") return `${student} has answers in several rows`;
    if (!paper?.spare || !answers) return [];
    if (!index.find(student)) return `${student}, who used the paper ${paper.student}, is not on the roster`;
    return filled.find((other) => other.paper === paper) === response ? [] : `${paper.student} is in several rows`;
  });
  if (problems.length > 0)
    throw new TestBankError("invalid_file", `Nothing was changed. ${problems.slice(0, 10).join(". ")}.`);
  if (filled.length === 0) throw new TestBankError("invalid_file", "This file has no answers in it.");
}

function applyTypedAnswers(stored: StoredPaper, response: PaperResponse | undefined): StoredPaper {
  if (!response) return stored;
  const { paper, answers } = stored;
  const cells = listPaperColumns(paper).flatMap((column, at) => {
    const typed = response.answers?.[at];
    // A ? never replaces an answer, since the file may have been downloaded before that answer was reviewed.
    const cell = typed === NEEDS_REVIEW && Object.keys(answers.cells).length > 0 ? answers.cells[column] : typed;
    return cell ? [[column, cell]] : [];
  });
  const who = paper.spare ? { student: response.student } : {};
  return { ...stored, answers: { ...answers, cells: { ...who, ...Object.fromEntries(cells) } } };
}

/** Plans to enter the rows that have answers. The plan asks for confirmation if they replace earlier answers. */
export async function planTypedAnswers(
  context: CourseContext,
  slug: string,
  csv: string,
): Promise<Plan<{ entered: number; moved: ScoreChange[] }>> {
  const exam = await readStoredExam(context, slug);
  requirePrinted(exam);
  const responses = parseResponses(csv, exam.manifest);
  checkResponses(exam, responses);
  const filled = new Map(responses.filter(({ answers }) => answers).map((response) => [response.paper, response]));
  const papers = exam.papers.map((stored) => applyTypedAnswers(stored, filled.get(stored.paper)));
  const replaced = exam.papers.filter(({ paper, answers }, at) =>
    listPaperColumns(paper).some(
      (column) => ![undefined, NEEDS_REVIEW, papers[at]?.answers.cells[column]].includes(answers.cells[column]),
    ),
  );
  const affected = replaced.map(({ paper }) => ({ student: getPaperId(paper), name: paper.name }));
  return {
    notices: noticeIfAny("replaces_answers", {}, affected),
    basis: replaced.map(({ answers }) => answers.cells),
    commit: async () => ({
      entered: filled.size,
      moved: await savePaperAnswers(context, exam, {
        papers,
        action: "entered typed answers",
        alongside: (sql) => requireNoJob(sql, exam.assignment.id),
      }),
    }),
  };
}
