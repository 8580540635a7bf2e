// Converts the questions and answers of an exam folder into a course's questions and graded responses.

import { TestBankError, withErrorLocation } from "../../common/core/errors.ts";
import type { Answer } from "../../common/core/types.ts";
import { newRowId, toFlag } from "../../storage/database/rows.ts";
import type { Assignment } from "../../storage/database/tables.ts";
import { loadCatalogue } from "../courses/assignments/catalogue.ts";
import type { ActiveQuestion } from "../courses/assignments/queries.ts";
import { nameQuestions } from "../courses/assignments/question-identity.ts";
import type { CourseContext } from "../courses/course.ts";
import { parseInstance } from "../courses/instances/instances.ts";
import { buildStudentIndex, listMembers } from "../courses/people/members.ts";
import { loadClassProgress, type StudentProgress } from "../courses/progress/progress.ts";
import { type FolderResults, hashAnswerKey } from "../exams/grading/folder-results.ts";
import { NONE_OPTION } from "../exams/special-cells.ts";
import { parseSentQuestions, type SentQuestion } from "./import-target.ts";
import { type GradedResponse, gradeResponses, type MemberResponse, type QuestionResponse } from "./responses.ts";
import type { StoredExam } from "./stored-exam.ts";

/**
 * Applies to the assignment's questions whatever has changed in the folder since it was last sent. Changes that were
 * made in the course are kept.
 */
export async function mergeQuestions(
  context: CourseContext,
  assignment: Assignment,
  exam: StoredExam | undefined,
  results: FolderResults,
): Promise<{ questions: ActiveQuestion[]; sent: SentQuestion[]; isChangedInCourse: boolean }> {
  const catalogue = await loadCatalogue(context);
  const stored = exam?.questions ?? [];
  const earlier = parseSentQuestions(exam);
  const names = nameQuestions(
    results.questions.map(({ id }) => ({ exercise: id })),
    [],
    [],
  );
  const sent = results.questions.map((question, at) => ({
    ...question,
    row: earlier?.[at]?.row ?? stored[at]?.id ?? newRowId(),
  }));
  const merged = sent.flatMap(({ row, id, rev, points, fullCredit }, at): ActiveQuestion[] => {
    const old = stored.find((question) => question.id === row);
    const previous = earlier?.[at];
    if (previous && !old) return [];
    const fresh = { id: row, assignment: assignment.id, number: at + 1, name: names[at] as string, exercise: id };
    const question: ActiveQuestion = {
      ...(old ?? { ...fresh, rev, points, timeout: null, program: null, fullCredit: 0, pool: null, poolPick: null }),
    };
    if (previous?.rev !== rev) {
      // The course will hold the solutions for these seeds, so the caller must be allowed to assign the exercise.
      const record = catalogue.findForChosenSeeds(id);
      withErrorLocation(id, () => context.bank.prepare(record, rev));
      Object.assign(question, { rev, timeout: record.timeout ?? null });
    }
    if (previous?.points !== points) question.points = points;
    if (previous?.fullCredit !== fullCredit) question.fullCredit = toFlag(fullCredit);
    return [question];
  });
  const questions = [...new Map([...stored, ...merged].map((question) => [question.id, question])).values()];
  const isChangedInCourse = questions.some(({ id, rev, points, fullCredit }) => {
    const own = sent.find(({ row }) => row === id);
    return own?.rev !== rev || own.points !== points || own.fullCredit !== !!fullCredit;
  });
  return { questions, sent, isChangedInCourse };
}

/** The seed of each question that a student has answers to, by member and question. */
async function loadSeeds({ bank }: CourseContext, exam: StoredExam | undefined): Promise<Map<string, number>> {
  const rows = await (await bank.database.reader())
    .selectFrom("instances")
    .innerJoin("attempts", (join) =>
      join
        .onRef("attempts.member", "=", "instances.member")
        .onRef("attempts.question", "=", "instances.question")
        .onRef("attempts.round", "=", "instances.round"),
    )
    .select(["instances.member", "instances.question", "seed"])
    .where("assignment", "=", exam?.assignment.id ?? "")
    .execute();
  return new Map(rows.map(({ member, question, seed }) => [member + question, seed]));
}

/** Rebuilds a student's response from their stored attempts, so that it can be graded again. */
function toResponse(
  { member, studentAssignment, questions }: StudentProgress,
  seeds: Map<string, number>,
): MemberResponse {
  const answered = questions.flatMap(({ question, attempts: [attempt] }): [string, QuestionResponse][] => {
    if (!attempt) return [];
    const typed = (JSON.parse(attempt.answers) as Answer[]).map((answer) =>
      Array.isArray(answer) ? NONE_OPTION : String(answer),
    );
    return [
      [question.id, { seed: seeds.get(member.id + question.id) as number, typed, byHand: attempt.grade.byHand ?? {} }],
    ];
  });
  return { member: member.id, bonus: studentAssignment.bonus, questions: new Map(answered) };
}

interface GradedFolder {
  responses: Map<string, GradedResponse>;
  /**
   * `present` has the members in the folder's answers, and `replaced` those of them who had a different paper before.
   */
  present: Set<string>;
  replaced: Set<string>;
  /** The ids in the answers that do not match exactly one student. */
  unknownIds: string[];
}

export async function gradeFolder(
  context: CourseContext,
  exam: StoredExam | undefined,
  questions: ActiveQuestion[],
  sent: SentQuestion[],
  results: FolderResults,
  language: string,
): Promise<GradedFolder> {
  const { bank, course } = context;
  const sql = await bank.database.reader();
  const students = await listMembers(sql, course.id, "student");
  const index = buildStudentIndex(students);
  const given = new Map<string, FolderResults["students"][number]>();
  const unknownIds: string[] = [];
  for (const row of results.students) {
    const member = index.find(row.student, row.name)?.member;
    if (row.questions.length !== sent.length)
      throw new TestBankError("bad_request", `${row.student} needs answers for each of the exam's questions.`);
    if (member && given.has(member.id))
      throw new TestBankError("bad_request", `${row.student} has two papers in this file. Keep the one that counts.`);
    if (member) given.set(member.id, row);
    else unknownIds.push(row.student);
  }
  if (given.size === 0)
    throw new TestBankError("not_found", `None of these papers is from a student of ${course.id}. Check its roster.`);
  const fresh = [...given].map(([member, { bonus, questions: own }]): MemberResponse => {
    return { member, bonus, questions: new Map(own.map((answers, at) => [sent[at]?.row as string, answers])) };
  });

  // A corrected key applies to the whole class, including students whose answers were sent in another file.
  const stored = exam?.questions ?? [];
  const seeds = await loadSeeds(context, exam);
  const isRevised = stored.some((old) => questions.some(({ id, rev }) => id === old.id && rev !== old.rev));
  const others =
    exam && isRevised
      ? await loadClassProgress(
          sql,
          course,
          exam.assignment,
          students.filter(({ id }) => !given.has(id)),
        )
      : [];
  const earlier = others
    .map((progress) => toResponse(progress, seeds))
    .filter((response) => response.questions.size > 0);
  const responses = await gradeResponses(bank, questions, [...fresh, ...earlier], stored, language);

  const replaced = new Set<string>();
  const isAsSent = sent.map(({ row, rev }) =>
    questions.some((question) => question.id === row && question.rev === rev),
  );
  for (const [member, row] of given)
    for (const [at, { seed, key }] of row.questions.entries()) {
      const { row: question, id } = sent[at] as SentQuestion;
      const instance = responses.get(member)?.questions.get(question)?.instance;
      if (instance && isAsSent[at] && hashAnswerKey(parseInstance(instance).key) !== key)
        throw new TestBankError(
          "conflict",
          `Nothing was changed, because the solution of ${id} in the course differs from the one on the paper of ${row.student}. The course's bank needs the same libraries as the one that made the papers.`,
        );
      if ((seeds.get(member + question) ?? seed) !== seed) replaced.add(member);
    }
  return { responses, present: new Set(given.keys()), replaced, unknownIds };
}
