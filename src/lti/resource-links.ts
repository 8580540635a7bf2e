// Which assignment a link in an LMS opens.

import type { Bank } from "../bank/bank.ts";
import { NOTICE_OF_COLUMN, NOTICE_OF_COPY } from "../courses/assign.ts";
import { assignmentCalled, assignmentsOf, questionsOf } from "../courses/assignments.ts";
import { givenExercises } from "../courses/catalogue.ts";
import { notify, writeLog } from "../courses/log.ts";
import { membersOf } from "../courses/members.ts";
import { queueForLms } from "../courses/totals.ts";
import type { Sql } from "../db/connection.ts";
import { flagOf, newRowId, upsert } from "../db/rows.ts";
import type { Assignment, LmsContext, Tables } from "../db/tables.ts";
import { mayAssign } from "../policy/courses.ts";
import type { LaunchMessage } from "./message.ts";
import { ASSIGNMENT_PARAMETER } from "./names.ts";
import { storedTotals, subjectOf } from "./people.ts";

const TWO_LINKS =
  "The LMS has more than one link to it. Marks now go only to the newest one's column, so delete the others there. Save the assignment to clear this notice.";

type Link = NonNullable<LaunchMessage["link"]>;

const tieOf = (sql: Sql, context: string, { lmsId }: Link): Promise<Tables["resourceLinks"] | undefined> =>
  sql
    .selectFrom("resourceLinks")
    .selectAll()
    .where((row) => row.and({ context, lmsId }))
    .executeTakeFirst();

export const storedColumn = (sql: Sql, place: Omit<Tables["columns"], "url">): Promise<Tables["columns"] | undefined> =>
  sql
    .selectFrom("columns")
    .selectAll()
    .where((row) => row.and(place))
    .executeTakeFirst();

export async function isTied(sql: Sql, context: string, link: Link, assignment: string): Promise<boolean> {
  const tie = await tieOf(sql, context, link);
  return tie?.assignment === assignment && (link.lineItem ?? tie.lineItem) === tie.lineItem;
}

/** Of two links to one assignment, the newer one's column gets the marks. The caller has the course to itself. */
export async function tieLink(sql: Sql, context: string, link: Link, assignment: string): Promise<void> {
  const { lmsId, lineItem = null } = link;
  await upsert(sql, "resourceLinks", [{ context, lmsId, assignment, lineItem }]);
  if (!lineItem) return;
  const others = await sql
    .selectFrom("resourceLinks")
    .select("lineItem")
    .where((row) => row.and({ context, assignment }))
    .execute();
  if (others.some((other) => (other.lineItem ?? lineItem) !== lineItem))
    await notify(sql, assignment, NOTICE_OF_COLUMN, TWO_LINKS);
  // The link may have opened another assignment before, whose marks must not go on into this column.
  await sql
    .deleteFrom("columns")
    .where((row) => row.and({ context, url: lineItem }))
    .execute();
  await upsert(sql, "columns", [{ context, assignment, url: lineItem }]);
  const students = sql.selectFrom("members").select("id").where("context", "=", context).where("role", "=", "student");
  await queueForLms(
    sql,
    await storedTotals(sql).where("assignment", "=", assignment).where("member", "in", students).execute(),
  );
}

/** What the link opened in the course that this one was copied from, as that course had it last. */
export async function originalOf(sql: Sql, { platform, custom }: LaunchMessage): Promise<Assignment | undefined> {
  const history = (custom.link_history ?? "")
    .split(",")
    .map((id) => id.trim())
    .filter(Boolean)
    .slice(0, 50);
  const contexts = sql.selectFrom("contexts").where("platform", "=", platform.id);
  const earlier =
    history.length > 0
      ? await sql
          .selectFrom("resourceLinks")
          .selectAll()
          .where("lmsId", "in", history)
          .where("context", "in", contexts.select("id"))
          .execute()
      : [];
  const id =
    history.flatMap((lmsId) => earlier.find((link) => link.lmsId === lmsId)?.assignment ?? [])[0] ??
    custom[ASSIGNMENT_PARAMETER];
  if (!id) return undefined;
  return sql
    .selectFrom("assignments")
    .selectAll()
    .where("id", "=", id)
    .where("course", "in", contexts.select("course"))
    .executeTakeFirst();
}

/** The course's own assignment for this link. A parameter that was typed by hand has the id that people use. */
export async function assignmentOfLink(
  sql: Sql,
  context: LmsContext,
  message: LaunchMessage,
): Promise<Assignment | undefined> {
  const own = await assignmentsOf(sql, context.course);
  const named = message.custom[ASSIGNMENT_PARAMETER];
  const direct = own.find(({ id, slug }) => named === id || named === slug);
  if (direct) return direct;
  const place = { context: context.id, lmsId: message.link?.lmsId ?? "" };
  const tied = await sql
    .selectFrom("resourceLinks")
    .select("assignment")
    .where((row) => row.and(place))
    .executeTakeFirst();
  const original = tied ? undefined : await originalOf(sql, message);
  return own.find(
    ({ id, copiedFrom }) => [tied?.assignment, original?.id].includes(id) || (original && copiedFrom === original.id),
  );
}

/** Anyone who has seen a link can make one like it, so private exercises go along only for the original's own instructors. */
export async function mayCopy(
  bank: Bank,
  sql: Sql,
  original: Assignment,
  course: string,
  { platform, person }: LaunchMessage,
): Promise<boolean> {
  const staff = await membersOf(sql, original.course, "instructor");
  if (
    person.role === "instructor" &&
    staff.some(({ subject, dropped }) => subject === subjectOf(platform.id, person.sub) && !dropped)
  )
    return true;
  const given = new Set(await givenExercises(sql, course));
  return (await questionsOf(sql, original.id)).every(({ exercise }) => {
    const record = bank.store.current.records.get(exercise);
    return !!record && mayAssign({ role: "instructor", name: "" }, record, given);
  });
}

/** It has no dates, since last term's would close it and show its solutions. */
export async function copyAssignment(sql: Sql, original: Assignment, course: string): Promise<Assignment> {
  let slug = original.slug;
  for (let copy = 2; await assignmentCalled(sql, course, slug); copy++) slug = `${original.slug.slice(0, 58)}-${copy}`;
  const undated = { opens: null, due: null, lateUntil: null };
  const assignment = {
    ...original,
    ...undated,
    id: newRowId(),
    course,
    slug,
    copiedFrom: original.id,
    stale: 1,
    created: Date.now(),
  };
  await upsert(sql, "assignments", [assignment]);
  const questions = await questionsOf(sql, original.id);
  await upsert(
    sql,
    "questions",
    questions.map((question) => ({
      ...question,
      id: newRowId(),
      assignment: assignment.id,
      fullCredit: flagOf(false),
    })),
  );
  await notify(
    sql,
    assignment.id,
    NOTICE_OF_COPY,
    "It was copied with the LMS course, and is open with no due time. Edit it to give it this term's dates.",
  );
  await writeLog(sql, course, { name: "the LMS" }, [
    { action: "copied the assignment", assignment: slug, reason: `from ${original.course}` },
  ]);
  return assignment;
}
