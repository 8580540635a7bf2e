// Gathers all that a grader needs for one response: the student's instance, their files, the rubric and the history.

import { TestBankError } from "../../common/core/errors.ts";
import type { Answer, EssayFileRequest, EssayRequest, ExerciseBody, SolutionBody } from "../../common/core/types.ts";
import { versionHash } from "../../common/plans/plan.ts";
import { type FileKind, getUploadKind } from "../../exercises/parts/file/kinds.ts";
import type { CourseContext } from "../courses/course.ts";
import { ON_PAPER } from "../courses/papers/paper-grades.ts";
import { listUploads, loadUpload, type StoredFile } from "../courses/uploads/uploads.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { loadResponseInstance, loadResponseRubric } from "./grade-response.ts";
import { describeGrade, getHandGrade, type HistoryEntry, loadHistory } from "./grades.ts";
import { formatResponse, type ResponseJson } from "./queue.ts";
import { getMaximum, type HandResponse, loadResponse } from "./responses.ts";
import { formatRubric, type RubricJson } from "./rubrics.ts";
import { cropScan, findAnswerScans } from "./scanned-answers.ts";

/** No file's name says anything about the student. A `scan` is the answer's frame on a scanned sheet. */
export interface ResponseFile {
  name: string;
  kind: FileKind | "scan";
  pages: number;
}

export interface ResponseDetails extends ResponseJson {
  questionName: string;
  /** This student's own instance. */
  exercise: ExerciseBody;
  solution: SolutionBody;
  /** What they answered to every part of the question. */
  answers: Answer[];
  /** Whether it was written on paper, and nobody has typed it in. */
  isOnPaper: boolean;
  files: ResponseFile[];
  rubric: RubricJson;
  history: HistoryEntry[];
  /** Send this with a grade, so that it cannot overwrite one that was given in the meantime. */
  version: string;
}

const nameScan = (index: number): string => `scan-${index + 1}.jpg`;
const listAnswerNames = ({ attempt, essay }: HandResponse): unknown[] =>
  [JSON.parse(attempt.answers)[essay.part]].flat();

export async function loadResponseDetails(
  context: CourseContext,
  slug: string,
  { essay: id, hideNames }: EssayRequest,
): Promise<ResponseDetails> {
  const response = await loadResponse(context, slug, id);
  const { attempt, essay, question } = response;
  const sql = await context.bank.database.reader();
  const instance = await loadResponseInstance(sql, response);
  const uploads = await listUploads(sql, attempt);
  const uploaded = listAnswerNames(response).flatMap((name) => uploads.find((upload) => upload.name === name) ?? []);
  const scans = await findAnswerScans(sql, response);
  const summary = formatResponse(response, hideNames);
  return {
    ...summary,
    questionName: question.name,
    exercise: instance.exercise,
    solution: instance.solution,
    answers: JSON.parse(attempt.answers),
    isOnPaper: response.progress.assignment.delivery === "paper" && [ON_PAPER, NEEDS_REVIEW, ""].includes(summary.text),
    files: [
      ...uploaded.map(({ name, pages }): ResponseFile => ({ name, pages, kind: getUploadKind(name) })),
      ...scans.map((_, index): ResponseFile => ({ name: nameScan(index), pages: 1, kind: "scan" })),
    ],
    rubric: formatRubric(await loadResponseRubric(sql, response, instance), getMaximum(response)),
    history: await loadHistory(sql, response),
    version: versionHash(describeGrade(getHandGrade(essay), getMaximum(response))),
  };
}

/** With `page`, it gives that page of a PDF as a picture, or for a scan the whole page, which has the student's name. */
export async function loadResponseFile(
  context: CourseContext,
  slug: string,
  { essay: id, name, page }: EssayFileRequest,
): Promise<StoredFile> {
  const response = await loadResponse(context, slug, id);
  const sql = await context.bank.database.reader();
  const scan = (await findAnswerScans(sql, response)).find((_, index) => nameScan(index) === name);
  if (scan) return { name, type: "image/jpeg", content: await cropScan(sql, scan, page !== undefined) };
  const upload = await loadUpload(sql, response.attempt, name, page);
  if (!upload) throw new TestBankError("not_found", "This response has no such file.");
  return upload;
}
