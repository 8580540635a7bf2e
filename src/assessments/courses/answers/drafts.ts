// A draft is what a student has typed but not submitted. It is saved part by part, so that one tab or device cannot
// overwrite what was typed in another.

import type { Answer, ExerciseBody } from "../../../common/core/types.ts";
import { listAnswerItems } from "../../../exercises/parts/answers.ts";
import { readFormAnswer } from "../../../exercises/parts/inputs.ts";
import { getPartInput } from "../../../exercises/parts/registry.ts";
import type { Sql } from "../../../storage/database/connection.ts";
import { precompileReads } from "../../../storage/database/precompiled-reads.ts";
import { upsert } from "../../../storage/database/rows.ts";
import type { AttemptRow, DraftRow, QuestionState } from "../../../storage/database/tables.ts";
import type { GradedAttempt, QuestionProgress } from "../progress/progress.ts";
import type { AnswersOrFiles } from "./grade.ts";
import type { Arrival, SubmissionRequest } from "./submission-checks.ts";

/** For each part, the values of its fields, or null where nothing new was typed. */
export type Draft = (string[] | null)[];

// The values "member" and "question" are placeholders.
const readDraft = precompileReads<{ rows: DraftRow[] }>((sql) => ({
  rows: sql.selectFrom("drafts").selectAll().where("member", "=", "member").where("question", "=", "question"),
}));

/** Ignores a draft that was typed before the student got new numbers. */
export const findDraft = (rows: DraftRow[], { question, round }: QuestionState): DraftRow | undefined =>
  rows.find((row) => row.question === question && row.round === round);

export async function loadDraft(sql: Sql, state: QuestionState): Promise<DraftRow | undefined> {
  return findDraft((await readDraft(sql, { member: state.member, question: state.question })).rows, state);
}

export const isBlank = (answer: Answer | undefined): boolean => listAnswerItems(answer ?? null).length === 0;

export function readDraftAnswer({ parts }: ExerciseBody, typed: string[], index: number): Answer {
  return readFormAnswer(getPartInput(parts?.[index]), typed, parts?.[index]);
}

/** What the student submitted last on their current numbers, whether or not it could be graded. */
export function findLastSubmission({
  attempts,
  held,
  state,
}: QuestionProgress): GradedAttempt | AttemptRow | undefined {
  const current = [...attempts, ...held].filter(({ round }) => round === state.round);
  return current.sort((a, b) => a.serial - b.serial).at(-1);
}

export const getLastAnswers = (questionProgress: QuestionProgress): Answer[] =>
  JSON.parse(findLastSubmission(questionProgress)?.answers ?? "[]");

/** Whether any part has an answer, where a draft replaces what was submitted. */
export function hasSavedAnswer(exercise: ExerciseBody | undefined, own: QuestionProgress, draft: Draft = []): boolean {
  const isTyped = draft.some((typed, index) => typed && exercise && !isBlank(readDraftAnswer(exercise, typed, index)));
  return isTyped || getLastAnswers(own).some((answer, index) => !draft[index] && !isBlank(answer));
}

/** Whether a submission that arrived later was stored while this one was being graded. */
export function isOvertaken(before: QuestionProgress, now: QuestionProgress, arrival: Arrival): boolean {
  const last = findLastSubmission(now);
  return (
    !!last && last.id !== findLastSubmission(before)?.id && last.time > arrival.time && last.credit >= arrival.credit
  );
}

/**
 * Removes the parts of a draft that a submission includes or replaces. Call it before adding the attempt to
 * `questionProgress`. `lastAnswer` is given where the last answer counts, and with it a draft. A draft that is newer
 * than the submission, or that earns more because it was typed on time, is then left for the end.
 */
export async function clearSubmittedDraft(
  sql: Sql,
  questionProgress: QuestionProgress,
  exercise: ExerciseBody,
  answers: Answer[],
  lastAnswer?: Arrival & { replacesAllParts: boolean },
): Promise<void> {
  const { member, question } = questionProgress.state;
  const row = await loadDraft(sql, questionProgress.state);
  if (!row || (lastAnswer && (row.time > lastAnswer.time || row.credit > lastAnswer.credit))) return;
  const previous = getLastAnswers(questionProgress);
  const isSame = (one: Answer | undefined, other: Answer | undefined): boolean =>
    (isBlank(one) && isBlank(other)) || JSON.stringify(one) === JSON.stringify(other);
  const kept = (JSON.parse(row.typed) as Draft).map((typed, index) => {
    const isReplaced = !isBlank(answers[index]) && !isSame(answers[index], previous[index]);
    return typed && !isReplaced && !isSame(answers[index], readDraftAnswer(exercise, typed, index)) ? typed : null;
  });
  if (kept.some(Boolean) && !lastAnswer?.replacesAllParts)
    await upsert(sql, "drafts", [{ ...row, typed: JSON.stringify(kept) }]);
  else await sql.deleteFrom("drafts").where("member", "=", member).where("question", "=", question).execute();
}

/** A submitted essay is kept when other parts are later sent without it, or from a tab that still shows an older text of it. */
export function keepSubmittedEssays(
  { attempts, state }: QuestionProgress,
  { submission, page }: SubmissionRequest,
): AnswersOrFiles {
  const latest = attempts.findLast(({ round }) => round === state.round);
  if (!latest || "files" in submission || submission.answers.every(isBlank)) return submission;
  const submitted: Answer[] = JSON.parse(latest.answers);
  const shown: Answer[] = JSON.parse(attempts[(page?.attemptsShown ?? 0) - 1]?.answers ?? "[]");
  const answers = submission.answers.map((answer, index) => {
    const isEssay = latest.essays.some(({ part }) => part === index);
    return isEssay && (isBlank(answer) || JSON.stringify(answer) === JSON.stringify(shown[index]))
      ? (submitted[index] ?? answer)
      : answer;
  });
  return { answers };
}
