import type { Bank } from "../bank/bank.ts";
import { findAssignment } from "../courses/assignments.ts";
import type { InCourse } from "../courses/course.ts";
import { shownId } from "../courses/members.ts";
import { isoTime } from "../courses/times.ts";
import { queueForLms } from "../courses/totals.ts";
import { insertMissing } from "../db/rows.ts";
import type { OutboxRow } from "../db/tables.ts";
import { storedTotals } from "./people.ts";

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
      .where("context", "is not", null);
    const unsent = sql.selectFrom("outbox").where("member", "in", students).where("state", "!=", "sent");
    const totals = await (only
      ? storedTotals(sql).where("assignment", "=", only).where("member", "in", students)
      : unsent.select(["member", "assignment", "score", "points"])
    ).execute();
    const contexts = await sql.selectFrom("contexts").select("id").where("course", "=", course.id).execute();
    const assignments = [...new Set(totals.map(({ assignment }) => assignment))];
    await insertMissing(
      sql,
      "columns",
      contexts.flatMap(({ id }) => assignments.map((assignment) => ({ context: id, assignment, url: null }))),
    );
    // A column that was deleted in the LMS.
    const lost = unsent.select("assignment").where("problem", "like", "% answered 404:%");
    await sql.updateTable("columns").set({ url: null }).where("assignment", "in", lost).execute();
    await queueForLms(sql, totals);
    return { queued: totals.length };
  });
}
