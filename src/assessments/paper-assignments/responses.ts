// Grades a student's answers on paper, and converts them to the instances and attempts that online assignments also
// use.

import { addErrorLocation } from "../../common/core/errors.ts";
import type { Answer, Grade } from "../../common/core/types.ts";
import { getTranslator } from "../../common/translations/translator.ts";
import type { Bank } from "../../exercises/bank/bank.ts";
import { forEachConcurrently } from "../../exercises/engine/concurrent-loop.ts";
import { isExerciseCodeError } from "../../exercises/engine/failures.ts";
import { readKeyedAnswer } from "../../exercises/grading/grade.ts";
import { type SolvedInstance, solveInstance } from "../../exercises/grading/instance.ts";
import { getPartKind } from "../../exercises/parts/registry.ts";
import type { Sql } from "../../storage/database/connection.ts";
import { newRowId } from "../../storage/database/rows.ts";
import type { Instance } from "../../storage/database/tables.ts";
import { gradeStoredInstance, listEssayParts } from "../courses/answers/grade.ts";
import { type ActiveQuestion, preparePinnedExercise } from "../courses/assignments/queries.ts";
import { buildInstanceRow, loadInstances, parseInstance } from "../courses/instances/instances.ts";
import { storeInstances } from "../courses/instances/stored-files.ts";
import { gradeOnPaper, type ManualShares, ON_PAPER } from "../courses/papers/paper-grades.ts";
import type { GradedAttempt, QuestionProgress, StudentProgress } from "../courses/progress/progress.ts";
import { parseTypedAnswers } from "../exams/grading/grade.ts";
import { sumKeyPoints } from "../exams/manifest.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";

export interface QuestionResponse {
  seed: number;
  /** The answers as they appear in answers.csv. */
  typed: string[];
  byHand: ManualShares;
}

export interface MemberResponse {
  member: string;
  bonus: number;
  /** By the id of the question's row. It is empty if the student's paper turned out to be somebody else's. */
  questions: Map<string, QuestionResponse>;
}

interface GradedQuestion extends Pick<GradedAttempt, "answers" | "grade" | "essays"> {
  instance: Instance;
}

export interface GradedResponse extends Omit<MemberResponse, "questions"> {
  questions: Map<string, GradedQuestion>;
}

async function findInstance(
  bank: Bank,
  question: ActiveQuestion,
  member: string,
  seed: number,
  isPinned: boolean,
): Promise<Instance> {
  const stored = isPinned ? await loadInstances(await bank.database.reader(), member, [question.id]) : [];
  const found = stored.find((instance) => instance.seed === seed);
  if (found) return found;
  const solved = await solveInstance(bank, preparePinnedExercise(bank, question), seed, { bulk: true });
  return buildInstanceRow({ member, question: question.id, round: 0 }, solved);
}

function toAnswers({ key }: SolvedInstance, typed: string[]): Answer[] {
  return parseTypedAnswers(key, typed).map((answer, at) => {
    const part = key[at] as SolvedInstance["key"][number];
    return getPartKind(part).isManuallyGraded && (answer === NEEDS_REVIEW || !readKeyedAnswer(part, answer))
      ? ON_PAPER
      : answer;
  });
}

async function gradeQuestion(
  bank: Bank,
  question: ActiveQuestion,
  instance: Instance,
  { typed, byHand }: QuestionResponse,
  language: string,
): Promise<GradedQuestion> {
  const solved = parseInstance(instance);
  const answers = toAnswers(solved, typed);
  // If the exercise's code fails, the student must not get a zero. The question waits for a regrade or a hand score.
  const online = await gradeStoredInstance(bank, question, instance, answers, { bulk: true, language }).catch(
    (error): Grade => {
      if (!isExerciseCodeError(error)) throw error;
      const failed = {
        result: "unreadable",
        message: getTranslator(language)("verdict.exerciseFailed"),
        score: 0,
      } as const;
      return { score: 0, points: sumKeyPoints(solved.key), parts: solved.key.map(() => failed) };
    },
  );
  const grade = gradeOnPaper(online, solved, answers, byHand, language);
  const essays = listEssayParts(solved, grade, answers, []).map((essay) => ({ ...essay, share: byHand[essay.part] }));
  return { instance, answers: JSON.stringify(answers), grade, essays };
}

/**
 * Grades the responses with the revisions in `questions`, without taking a lock. `stored` has the questions as they are
 * in the database. Where the revision is the same, the stored instances are reused.
 */
export async function gradeResponses(
  bank: Bank,
  questions: ActiveQuestion[],
  responses: MemberResponse[],
  stored: ActiveQuestion[],
  language: string,
): Promise<Map<string, GradedResponse>> {
  const graded = new Map(responses.map((response) => [response.member, { ...response, questions: new Map() }]));
  for (const question of questions) {
    const isPinned = stored.some(({ id, rev }) => id === question.id && rev === question.rev);
    await forEachConcurrently(responses, async ({ member, questions: own }) => {
      const response = own.get(question.id);
      if (!response) return;
      const instance = await findInstance(bank, question, member, response.seed, isPinned);
      graded.get(member)?.questions.set(question.id, await gradeQuestion(bank, question, instance, response, language));
    }).catch((error) => Promise.reject(addErrorLocation(question.exercise, error)));
  }
  return graded;
}

/** An essay grade that was given in the course is kept, unless the paper's hand score for that essay has changed. */
function toAttempt({ state, attempts }: QuestionProgress, { answers, grade, essays }: GradedQuestion): GradedAttempt {
  const old = attempts.at(-1);
  const kept = essays.map((essay) => {
    const earlier = old?.essays.find(({ part }) => part === essay.part);
    const isSame = old?.grade.byHand?.[essay.part] === grade.byHand?.[essay.part];
    return earlier && isSame ? { ...earlier, hash: essay.hash, weight: essay.weight } : essay;
  });
  const { member, question, assignment, round } = state;
  const { id = newRowId(), time = Date.now() } = old ?? {};
  return { id, member, question, assignment, round, serial: 1, time, credit: 1, answers, grade, essays: kept };
}

/**
 * Returns the student's progress with the paper's answers as attempts. Questions that are not on the paper are
 * unchanged.
 */
export function applyPaperResponse(progress: StudentProgress, response: GradedResponse | undefined): StudentProgress {
  if (!response) return progress;
  const questions = progress.questions.map((own) => {
    const graded = response.questions.get(own.question.id);
    if (response.questions.size === 0) return { ...own, attempts: [] };
    return graded ? { ...own, attempts: [toAttempt(own, graded)] } : own;
  });
  return {
    ...progress,
    questions,
    studentAssignment: { ...progress.studentAssignment, opened: 1, bonus: response.bonus },
  };
}

/**
 * Stores the instances, and deletes the attempts of students whose paper was reassigned. A class change does neither.
 */
export async function saveResponseInstances(
  sql: Sql,
  classProgress: StudentProgress[],
  responses: Map<string, GradedResponse>,
): Promise<void> {
  const instances: Instance[] = [];
  for (const { member, assignment, questions } of classProgress) {
    const graded = responses.get(member.id)?.questions;
    if (graded?.size === 0)
      await sql
        .deleteFrom("attempts")
        .where("assignment", "=", assignment.id)
        .where("member", "=", member.id)
        .execute();
    for (const { state } of questions) {
      const instance = graded?.get(state.question)?.instance;
      if (instance) instances.push({ ...instance, round: state.round });
    }
  }
  await storeInstances(sql, instances, "replace");
}
