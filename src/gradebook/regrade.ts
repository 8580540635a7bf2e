import { isDeepStrictEqual } from "node:util";
import { programOf } from "../checks/program.ts";
import type { ProgramRunner } from "../checks/submissions/program-runner.ts";
import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { RegradeRequest } from "../core/types.ts";
import type { AskedQuestion } from "../courses/assignments.ts";
import { findAssignment, questionsOf, requireAssignment } from "../courses/assignments.ts";
import type { InCourse } from "../courses/course.ts";
import { changeCourse } from "../courses/course.ts";
import { markHeld } from "../courses/held.ts";
import { writeLog } from "../courses/log.ts";
import { membersOf } from "../courses/members.ts";
import type { Standing } from "../courses/standing.ts";
import { loadStandings } from "../courses/standing.ts";
import type { Move } from "../courses/totals.ts";
import { movesBetween, recordMoves } from "../courses/totals.ts";
import type { Sql } from "../db/connection.ts";
import { flagOf, upsert } from "../db/rows.ts";
import type { Assignment } from "../db/tables.ts";
import { classStandings } from "./gradebook.ts";
import { Remarker } from "./remarker.ts";

export interface Regraded {
  moved: Move[];
  dryRun: boolean;
  warnings: string[];
}

function chosenQuestions(questions: AskedQuestion[], id: string | undefined): AskedQuestion[] {
  const chosen = questions.filter(({ exercise }) => exercise === id);
  if (id !== undefined && chosen.length === 0)
    throw new TestBankError(
      "bad_request",
      `${id} is not in this assignment, which has ${questions.map(({ exercise }) => exercise).join(", ")}.`,
    );
  return chosen;
}

/** The questions as they will be, and those among them whose answers are marked again. */
async function planOf(
  inCourse: InCourse,
  assignment: Assignment,
  { exercise, fullCredit }: RegradeRequest,
  warnings: string[],
): Promise<{ stored: AskedQuestion[]; questions: AskedQuestion[]; remarked: AskedQuestion[] }> {
  const stored = await questionsOf(await inCourse.bank.database.reader(), assignment.id);
  const [named, given] = [chosenQuestions(stored, exercise), chosenQuestions(stored, fullCredit)];
  const isAll = exercise === undefined && fullCredit === undefined;
  const remarked: AskedQuestion[] = [];
  const questions = stored.map((question): AskedQuestion => {
    if (given.includes(question)) return { ...question, fullCredit: 1 };
    if (!named.includes(question) && !(isAll && !question.fullCredit)) return question;
    // Whoever may teach an exercise may have its correction, even if it has since been made private.
    const record = inCourse.bank.store.current.records.get(question.exercise);
    if (!isAll && !question.fullCredit && record?.rev === question.rev)
      warnings.push(`${question.exercise} has not been edited. Store the corrected exercise with upsert first.`);
    const program = question.program && record ? JSON.stringify(programOf(record)) : question.program;
    const mended = {
      ...question,
      fullCredit: flagOf(false),
      program,
      ...(record && { rev: record.rev, timeout: record.timeout ?? null }),
    };
    // A program is marked on new seeds each time, so it is run again only for a reason.
    if (!question.program || mended.rev !== question.rev || program !== question.program) remarked.push(mended);
    return mended;
  });
  return { stored, questions, remarked };
}

/** What the list of moved marks does not show. */
function warningsAbout(standings: Standing[]): string[] {
  const questions = standings.flatMap((standing) => standing.questions);
  const held = questions.filter((own) => own.held.length > 0 && !own.question.fullCredit).length;
  const lower = questions.filter(
    ({ question, work }) => question.fullCredit && (work.override ?? Infinity) < question.points,
  ).length;
  return [
    held > 0 &&
      `Not in this list: ${plural(held, "answer")} that could not be marked on arrival. Each is marked at its own time once its exercise works and it is due.`,
    lower > 0 &&
      `Full credit does not replace ${plural(lower, "lower mark")} set by hand. Take back any that should go.`,
  ].filter((warning) => typeof warning === "string");
}

/** Marks the stored answers with each exercise's current revision, or gives everyone a question's points. All or none. */
export async function regrade(
  inCourse: InCourse,
  slug: string,
  wanted: RegradeRequest,
  programRunner: () => Promise<ProgramRunner>,
): Promise<Regraded> {
  const { bank, actor, course } = inCourse;
  const [assignment, warnings] = [await findAssignment(inCourse, slug), [] as string[]];
  const { stored, questions, remarked } = await planOf(inCourse, assignment, wanted, warnings);
  const remarker = new Remarker(bank, remarked, !!wanted.reworded, programRunner);
  const compare = async (sql: Sql): Promise<[Standing[], Standing[]]> => {
    const before = await loadStandings(
      sql,
      course,
      await requireAssignment(sql, course.id, slug),
      await membersOf(sql, course.id, "student"),
    );
    if (!isDeepStrictEqual(await questionsOf(sql, assignment.id), stored))
      throw new TestBankError("conflict", "The assignment was changed meanwhile. Try again.");
    return [before, await remarker.remark(sql, before, questions)];
  };

  // The kernels' work is done before the course is locked. Only answers that arrive meanwhile are marked under the lock.
  const [before, after] = await compare(await bank.database.reader());
  if (wanted.dryRun)
    return {
      moved: after.flatMap((standing, at) => movesBetween(before[at] as Standing, standing)),
      dryRun: true,
      warnings: [...warnings, ...warningsAbout(after)],
    };
  await compare(await bank.database.reader());
  const moved = await changeCourse(inCourse, async (sql) => {
    const [old, mended] = await compare(sql);
    await remarker.save(sql, old, mended);
    await upsert(sql, "questions", questions);
    await sql
      .updateTable("assignments")
      .set((row) => ({ stale: row("stale", "+", 1) }))
      .where("id", "=", assignment.id)
      .execute();
    const reason = [wanted.exercise, wanted.fullCredit && `full credit for ${wanted.fullCredit}`]
      .filter(Boolean)
      .join(", ");
    await writeLog(sql, course.id, actor, [{ action: "regraded", assignment: slug, reason }]);
    return recordMoves(sql, actor, old, mended, { action: "regraded", reason });
  });
  moved.push(...(await markHeld(bank, { assignment: assignment.id })));
  return { moved, dryRun: false, warnings: [...warnings, ...warningsAbout(await classStandings(inCourse, slug))] };
}
