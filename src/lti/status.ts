import type { Bank } from "../bank/bank.ts";
import { findAssignment } from "../courses/assignments.ts";
import type { InCourse } from "../courses/course.ts";
import { queueForLms, storedTotals } from "../courses/lms-queue.ts";
import { shownId } from "../courses/members.ts";
import { isoTime } from "../courses/times.ts";
import type { Sql } from "../db/connection.ts";
import { insertMissing } from "../db/rows.ts";
import type { OutboxRow } from "../db/tables.ts";
import { forgetColumn, knownColumns } from "./columns.ts";
import { contextsOf } from "./enrolments.ts";

export interface UnsentMark {
  course: string;
  assignment: string;
  student: string;
  name: string;
  score: number | null;
  state: "waiting" | "refused";
  tries: number;
  problem: string | null;
}

export interface LmsStatus {
  waiting: number;
  refused: number;
  sent: number;
  /** The refused ones first, and no more than a person can read. */
  marks: UnsentMark[];
  courses: { course: string; title: string; rosterFetched: string | null; rosterProblem: string | null }[];
}

const SHOWN = 500;

/** Of one course, or of all. */
export async function lmsStatus({ database }: Bank, course?: string): Promise<LmsStatus> {
  if (!database.exists) return { waiting: 0, refused: 0, sent: 0, marks: [], courses: [] };
  const sql = await database.reader();
  const all = sql.selectFrom("outbox").innerJoin("members", "members.id", "outbox.member");
  const rows = course ? all.where("members.course", "=", course) : all;
  const counts = await rows
    .select(({ fn }) => ["state", fn.countAll<number>().as("count")])
    .groupBy("state")
    .execute();
  const count = (state: OutboxRow["state"]): number => counts.find((row) => row.state === state)?.count ?? 0;
  const unsent = await rows
    .innerJoin("assignments", "assignments.id", "outbox.assignment")
    .selectAll("members")
    .select(["slug", "score", "state", "tries", "problem"])
    .where("state", "!=", "sent")
    .orderBy("state")
    .orderBy("time")
    .limit(SHOWN)
    .execute();
  const contexts = await sql.selectFrom("contexts").selectAll().orderBy("course").execute();
  return {
    waiting: count("waiting"),
    refused: count("refused"),
    sent: count("sent"),
    marks: unsent.map(({ slug, score, state, tries, problem, ...member }) => ({
      ...{ course: member.course, assignment: slug, student: shownId(member), name: member.name },
      ...{ score, state: state as UnsentMark["state"], tries, problem },
    })),
    courses: contexts
      .filter((context) => (course ?? context.course) === context.course)
      .map((context) => ({
        course: context.course,
        title: context.title,
        rosterFetched: isoTime(context.syncedAt),
        rosterProblem: context.syncProblem,
      })),
  };
}

/** Forgets the columns that the LMS no longer has, and gives their assignments. */
async function forgetDeleted(sql: Sql, course: string): Promise<string[]> {
  const lost = await sql
    .selectFrom("outbox")
    .innerJoin("members", "members.id", "outbox.member")
    .select(["member", "assignment"])
    .where("course", "=", course)
    .where("problem", "like", "% answered 404:%")
    .execute();
  for (const { member, assignment } of lost)
    for (const column of await knownColumns(sql, await contextsOf(sql, member), assignment))
      await forgetColumn(sql, column);
  return lost.map(({ assignment }) => assignment);
}

/** Sends again what is waiting or was refused, or all the marks of one assignment. Columns are looked for anew, and made if need be. */
export async function resend(inCourse: InCourse, slug?: string): Promise<{ queued: number }> {
  const { bank, course } = inCourse;
  const only = slug === undefined ? undefined : (await findAssignment(inCourse, slug)).id;
  return bank.database.write({ course: course.id }, async (sql) => {
    const students = sql
      .selectFrom("members")
      .select("id")
      .where("course", "=", course.id)
      .where("role", "=", "student")
      .where("subject", "is not", null);
    const unsent = sql.selectFrom("outbox").where("member", "in", students).where("state", "!=", "sent");
    // The column that takes a deleted one's place has none of the marks that were sent.
    const whole = [...new Set([only ?? "", ...(await forgetDeleted(sql, course.id))])];
    const rows = [
      ...(only ? [] : await unsent.select(["member", "assignment", "score", "points"]).execute()),
      ...(await storedTotals(sql).where("assignment", "in", whole).where("member", "in", students).execute()),
    ];
    const totals = [...new Map(rows.map((row) => [`${row.member} ${row.assignment}`, row])).values()];
    const contexts = await sql.selectFrom("contexts").select("id").where("course", "=", course.id).execute();
    const assignments = [...new Set(totals.map(({ assignment }) => assignment))];
    await insertMissing(
      sql,
      "columns",
      contexts.flatMap(({ id }) => assignments.map((assignment) => ({ context: id, assignment, url: null }))),
    );
    await queueForLms(sql, totals);
    return { queued: totals.length };
  });
}
