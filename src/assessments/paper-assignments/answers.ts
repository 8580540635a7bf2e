// Saves changes to the answers on a course's papers. Each change is graded at once, and stored with the resulting
// attempts.

import { isDeepStrictEqual } from "node:util";
import { TestBankError } from "../../common/core/errors.ts";
import { groupBy } from "../../common/core/json.ts";
import type { ScoreChange } from "../../common/plans/plan.ts";
import type { Sql } from "../../storage/database/connection.ts";
import { upsert } from "../../storage/database/rows.ts";
import { buildClassChangeStep } from "../courses/class-changes/class-change.ts";
import { type CourseContext, changeCourse } from "../courses/course.ts";
import { getStudentLanguage } from "../courses/language.ts";
import { buildStudentIndex } from "../courses/people/members.ts";
import { numberQuestions } from "../exams/columns.ts";
import { normalizePartName, parsePoints } from "../exams/grading/overrides.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import {
  applyPaperResponse,
  gradeResponses,
  type MemberResponse,
  type QuestionResponse,
  saveResponseInstances,
} from "./responses.ts";
import { hasAnswers, loadStoredExam, type StoredExam, type StoredPaper } from "./stored-exam.ts";

/** Somebody else changed the same paper first. */
export class PaperChangedError extends TestBankError {
  constructor() {
    super("conflict", "Somebody else changed this exam at the same time, so nothing was saved. Try again.");
  }
}

const isFilled = (stored: StoredPaper): boolean => hasAnswers(stored) || stored.answers.handScores.length > 0;

function readQuestions(stored: StoredPaper): Map<string, QuestionResponse> {
  const { paper, questionIds, answers } = stored;
  const given = new Map(answers.handScores.map(({ part, points }) => [normalizePartName(part), points]));
  // Hand scores may be entered before the answers are. The other parts then wait for review, instead of scoring zero.
  const missing = hasAnswers(stored) ? "" : NEEDS_REVIEW;
  return new Map(
    numberQuestions(paper).map(({ index, columns }) => {
      const { seed = 0, key = [] } = paper.questions[index] ?? {};
      const shares = columns.flatMap((column, at) => {
        const maximum = key[at]?.points ?? 0;
        const points = given.has(column) ? parsePoints(given.get(column) ?? "", maximum) : undefined;
        return points === undefined ? [] : [[at, maximum > 0 ? points / maximum : 1]];
      });
      const typed = columns.map((column) => answers.cells[column] ?? missing);
      return [questionIds[index] as string, { seed, typed, byHand: Object.fromEntries(shares) }];
    }),
  );
}

/** Groups the papers that have answers or hand scores by member. Papers whose student is unknown are under "". */
export const groupByWriter = (papers: StoredPaper[]): Map<string, StoredPaper[]> =>
  groupBy(papers.filter(isFilled), ({ row }) => row.member ?? "");

/** Returns the responses that have changed. A student with two papers is skipped until one of them is chosen. */
function findChangedResponses(before: StoredPaper[], after: StoredPaper[]): MemberResponse[] {
  const old = groupByWriter(before);
  const now = groupByWriter(after);
  return [...new Set([...old.keys(), ...now.keys()])].flatMap((member) => {
    const earlier = old.get(member)?.map(readQuestions);
    const current = now.get(member)?.map(readQuestions) ?? [];
    if (!member || current.length > 1 || isDeepStrictEqual(earlier, current)) return [];
    return { member, bonus: 0, questions: current[0] ?? new Map() };
  });
}

/** Copies each paper's answers into its row. A spare paper is assigned to the student whose id was typed in for it. */
function updateRows({ students }: StoredExam, papers: StoredPaper[]): StoredPaper[] {
  const index = buildStudentIndex(students);
  return papers.map((stored) => {
    const { row, paper, answers } = stored;
    const member = paper.spare ? (index.find(answers.cells.student ?? "")?.member.id ?? null) : row.member;
    return { ...stored, row: { ...row, member, answers: JSON.stringify(answers) } };
  });
}

interface AnswersChange {
  /** All of the exam's papers, with their new answers. */
  papers: StoredPaper[];
  /** The action to write in the course's log. */
  action: string;
  /** Runs first in the transaction. */
  alongside: (sql: Sql) => Promise<void>;
}

/** Grades what has changed since `exam` was read, and stores it unless somebody else has changed the same papers. */
export async function savePaperAnswers(
  context: CourseContext,
  exam: StoredExam,
  change: AnswersChange,
): Promise<ScoreChange[]> {
  const { bank } = context;
  const { assignment, questions } = exam;
  const papers = updateRows(exam, change.papers);
  const changed = papers.filter(({ row }, at) => row.answers !== exam.papers[at]?.row.answers);
  const language = getStudentLanguage(context.course, assignment);
  const responses = await gradeResponses(
    bank,
    questions,
    findChangedResponses(exam.papers, papers),
    questions,
    language,
  );
  return changeCourse(context, async (sql) => {
    const current = await loadStoredExam(sql, context, assignment.slug);
    const touched = new Set(changed.flatMap(({ row }) => [row.id, row.member ?? []].flat()));
    const listRows = (some: StoredPaper[]): unknown[] =>
      some.flatMap(({ row }) => (touched.has(row.id) || touched.has(row.member ?? "") ? row : []));
    if (!isDeepStrictEqual([current.questions, listRows(current.papers)], [questions, listRows(exam.papers)]))
      throw new PaperChangedError();
    await change.alongside(sql);
    await upsert(
      sql,
      "papers",
      changed.map(({ row }) => row),
    );
    const step = buildClassChangeStep(context, async () => ({
      stored: current.assignment,
      apply: (changes) => changes.map(({ after }) => applyPaperResponse(after, responses.get(after.member.id))),
      logEvent: { action: change.action },
      async write(_, changes) {
        await saveResponseInstances(
          sql,
          changes.map(({ after }) => after),
          responses,
        );
        return {};
      },
    }));
    return (await (await step(sql)).write(sql)).moved;
  });
}
