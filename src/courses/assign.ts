import { TestBankError, withRemedy } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { AssignmentFile } from "../core/types.ts";
import type { Sql } from "../db/connection.ts";
import { newRowId, upsert } from "../db/rows.ts";
import type { Assignment } from "../db/tables.ts";
import { sumPoints } from "../grading/mark.ts";
import { rulesOf } from "./assignment-file.ts";
import type { AskedQuestion } from "./assignments.ts";
import { assignmentCalled, requireAssignment } from "./assignments.ts";
import type { InCourse } from "./course.ts";
import { changeCourse } from "./course.ts";
import { writeLog } from "./log.ts";
import { membersOf, shownId } from "./members.ts";
import type { Pinned } from "./pins.ts";
import { pinQuestions, wasOpened } from "./pins.ts";
import { exposedQuestions } from "./scores.ts";
import type { Standing } from "./standing.ts";
import { loadStandings } from "./standing.ts";
import { withoutOvertaken } from "./terms.ts";
import { timeText } from "./times.ts";
import type { Move } from "./totals.ts";
import { recordMoves } from "./totals.ts";

export interface Assigned {
  id: string;
  action: "added" | "updated";
  points: number;
  questions: { id: string; rev: string; points: number }[];
  moved: Move[];
  warnings: string[];
}

/** What taking these questions out would cost, in words. */
function lossesIn(standings: Standing[], removed: AskedQuestion[]): string[] {
  return removed.flatMap(({ id, number, exercise }) => {
    const marked = standings.filter(({ questions }) =>
      questions.some(
        (own) => own.question.id === id && (own.attempts.length + own.held.length > 0 || own.work.override !== null),
      ),
    );
    return marked.length > 0
      ? `question ${number} (${exercise}), with the marks of ${plural(marked.length, "student")}`
      : [];
  });
}

/** Whether a mark by hand was given out of other points than there are now. Both are of the same member. */
function hasOutdatedMark(before: Standing, after: Standing): boolean {
  const points = new Map(before.questions.map(({ question }) => [question.id, question.points]));
  return (
    (after.sitting.override !== null && before.assignment.points !== after.assignment.points) ||
    after.questions.some(
      ({ question, work }) =>
        work.override !== null && (points.get(question.id) ?? question.points) !== question.points,
    )
  );
}

async function saveQuestions(sql: Sql, assignment: string, { questions, removed }: Pinned): Promise<void> {
  const stored = await sql.selectFrom("questions").selectAll().where("assignment", "=", assignment).execute();
  const pinned = new Map(stored.map(({ id, rev }) => [id, rev]));
  const repinned = questions.filter(({ id, rev }) => (pinned.get(id) ?? rev) !== rev).map(({ id }) => id);
  const listed = new Set([...questions, ...removed].map(({ id }) => id));
  const isOvertaken =
    stored.some(({ id, number }) => number !== null && !listed.has(id)) ||
    (repinned.length > 0 && (await wasOpened(sql, assignment)));
  if (isOvertaken) throw new TestBankError("conflict", "The assignment was changed or opened meanwhile. Try again.");
  // No student has seen these, so all that goes with them is what was made ahead, and the staff's trials.
  if (repinned.length > 0) await sql.deleteFrom("questions").where("id", "in", repinned).execute();
  await upsert(sql, "questions", [...questions, ...removed.map((question) => ({ ...question, number: null }))]);
  await sql
    .deleteFrom("notices")
    .where("assignment", "=", assignment)
    .where("topic", "in", [NOTICE_OF_COPY, NOTICE_OF_COLUMN, ...repinned, ...removed.map(({ id }) => id)])
    .execute();
}

export const NOTICE_OF_COPY = "copy";
export const NOTICE_OF_COLUMN = "column";

/** Adds or updates an assignment. Without `force`, it refuses to take out a question that has marks. */
export async function assign(inCourse: InCourse, file: AssignmentFile, force = false): Promise<Assigned> {
  const { bank, actor, course } = inCourse;
  const rules = rulesOf(file, course.timezone);
  const old = await assignmentCalled(await bank.database.reader(), course.id, rules.slug);
  const kept = old ?? {
    id: newRowId(),
    course: course.id,
    picks: "[]",
    copiedFrom: null,
    released: null,
    makeUpFor: null,
    students: null,
    editedOnPage: 0 as const,
    stale: 0,
    created: Date.now(),
  };
  const pinned = await pinQuestions(inCourse, file, kept);
  const points = sumPoints(pinned.questions.map((question) => question.points));

  return changeCourse(inCourse, async (sql) => {
    const current = await assignmentCalled(sql, course.id, rules.slug);
    if (current?.id !== old?.id)
      throw new TestBankError("conflict", "The assignment was changed meanwhile. Try again.");
    const assignment: Assignment = { ...kept, ...rules, points, picks: pinned.picks, stale: (current?.stale ?? 0) + 1 };
    const students = current ? await membersOf(sql, course.id, "student") : [];
    const before = current ? await loadStandings(sql, course, current, students) : [];
    const losses = lossesIn(before, pinned.removed);
    if (losses.length > 0 && !force) {
      const problem = `Nothing was changed, because this would take out ${losses.join(", and ")}.`;
      throw withRemedy(
        "conflict",
        problem,
        "Add --force to go on. Their answers are kept, and count again if the question is put back.",
      );
    }
    await upsert(sql, "assignments", [assignment]);
    await saveQuestions(sql, assignment.id, pinned);
    const overtaken = before.flatMap((standing) => withoutOvertaken(standing, assignment) ?? []);
    await upsert(sql, "sittings", overtaken);
    const after = await loadStandings(sql, course, assignment, students);
    const action = old ? "updated" : "added";
    await writeLog(sql, course.id, actor, [{ action: `${action} the assignment`, assignment: rules.slug }]);
    const moved = await recordMoves(sql, actor, before, after, { action: "changed the assignment" });
    const reopened = after.filter((standing) => exposedQuestions(standing).length > 0).length;
    const outdated = before.filter((standing, at) => hasOutdatedMark(standing, after[at] as Standing));
    const warnings = [
      ...pinned.warnings,
      ...losses.map((loss) => `Took out ${loss}.`),
      ...(outdated.length > 0
        ? [
            `The points have changed, but marks set by hand have not. Check those of ${outdated.map(({ member }) => shownId(member)).join(", ")}.`,
          ]
        : []),
      ...(overtaken.length > 0
        ? [
            `${plural(overtaken.length, "student")} had an exception that gave less than the class now has, and so get the class's terms.`,
          ]
        : []),
      ...(reopened > 0
        ? [
            `${plural(reopened, "student")} saw solutions and can now answer again. An extension can give each new numbers.`,
          ]
        : []),
      ...(rules.due !== null && rules.due < Date.now() && !old
        ? [`It was due on ${timeText(rules.due, course.timezone)}, which is past.`]
        : []),
    ];
    const questions = pinned.questions.map(({ exercise, rev, points: own }) => ({ id: exercise, rev, points: own }));
    return { id: rules.slug, action, points, questions, moved, warnings };
  });
}

/** Deletes an assignment for good. Without `force`, only one in which no student has a mark. */
export function unassign(inCourse: InCourse, slug: string, force = false): Promise<{ id: string; action: "removed" }> {
  const { actor, course } = inCourse;
  return changeCourse(inCourse, async (sql) => {
    const assignment = await requireAssignment(sql, course.id, slug);
    const standings = await loadStandings(sql, course, assignment, await membersOf(sql, course.id, "student"));
    const marked = standings.filter(
      ({ sitting, questions }) => sitting.score !== null || questions.some(({ held }) => held.length > 0),
    );
    if (marked.length > 0 && !force) {
      const problem = `Nothing was changed, because this would delete the answers and marks of ${plural(marked.length, "student")} for good.`;
      throw withRemedy("conflict", problem, "Add --force to go on.");
    }
    await sql.deleteFrom("assignments").where("id", "=", assignment.id).execute();
    const event = { action: "removed the assignment", assignment: slug };
    await writeLog(sql, course.id, actor, [
      event,
      ...marked.map(({ member, sitting }) => ({ ...event, member: member.id, before: sitting.score })),
    ]);
    return { id: slug, action: "removed" };
  });
}
