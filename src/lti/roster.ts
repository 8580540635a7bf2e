import type { SelectQueryBuilder } from "kysely";
import { TestBankError } from "../core/errors.ts";
import type { Json } from "../core/types.ts";
import type { InCourse } from "../courses/course.ts";
import { SESSION_HOURS } from "../courses/sign-in.ts";
import type { Sql } from "../db/connection.ts";
import type { LmsContext, Tables } from "../db/tables.ts";
import { findContext, platformOf } from "./contexts.ts";
import { enrol, enrolledIn, withdraw } from "./enrolments.ts";
import { PlatformError } from "./http.ts";
import { objectIn, SCOPE, textIn, textsIn } from "./names.ts";
import type { Person } from "./people.ts";
import { MemberFinder, memberFor, nameIn, roleAmong, subjectOf } from "./people.ts";
import type { LtiTool } from "./tool.ts";

const VISIT_HOURS = 0.25;
const MEMBERS = "application/vnd.ims.lti-nrps.v2.membershipcontainer+json";

function peopleIn(pages: Json[]): Person[] {
  return pages.flatMap((page) => {
    const { members } = objectIn(page);
    if (!Array.isArray(members)) throw new PlatformError("The LMS's roster has no list of members.", 400);
    return members.map(objectIn).flatMap((member) => {
      const sub = typeof member.user_id === "number" ? String(member.user_id) : textIn(member.user_id);
      if (!sub || (member.status ?? "Active") !== "Active") return [];
      return {
        sub,
        name: nameIn(member),
        sourcedId: textIn(member.lis_person_sourcedid),
        role: roleAmong(textsIn(member.roles)),
      };
    });
  });
}

/** An LMS lets administrators in without enrolling them, and Moodle lists a non-editing teacher as a learner. */
async function justLaunched(sql: Sql, course: string): Promise<Set<string>> {
  const recent = await sql
    .selectFrom("members")
    .innerJoin("sessions", "sessions.member", "members.id")
    .select("id")
    .where((row) => row.and({ course, role: "instructor" }))
    .where("launch", "is not", null)
    .where("expires", ">", Date.now() + (SESSION_HOURS.other - VISIT_HOURS) * 3_600_000)
    .execute();
  return new Set(recent.map(({ id }) => id));
}

/** Enrols an LMS course's learners, and drops those who have left it. Nothing changes unless every page came. */
async function syncContext(tool: LtiTool, context: LmsContext, url: string): Promise<number> {
  const { database, store } = tool.bank;
  const reader = await database.reader();
  const earlier = new Set((await enrolledIn(reader, context.id).execute()).map(({ member }) => member));
  const platform = await platformOf(reader, context);
  const people = peopleIn(await tool.pages(platform, SCOPE.roster, url, MEMBERS));
  return database.write({ course: context.course }, async (sql) => {
    if ((await findContext(sql, context.id))?.course !== context.course) return 0;
    const members = await sql.selectFrom("members").selectAll().where("course", "=", context.course).execute();
    const [find, present] = [
      new MemberFinder(members),
      new Set(people.map(({ sub, role }) => `${role} ${subjectOf(context.platform, sub)}`)),
    ];
    // Somebody who has taught here becomes a student only by launching as one.
    const isLearner = ({ sub, role }: Person): boolean => {
      const subject = subjectOf(platform.id, sub);
      return (
        role === "student" &&
        (!find.bySubject(subject, "instructor") || find.bySubject(subject, "student")?.dropped === 0)
      );
    };
    const learners = [...new Map(people.filter(isLearner).map((person) => [person.sub, person])).values()];
    const listed = learners.map((person) =>
      memberFor(store, platform, context.course, { ...person, role: "student" }, find),
    );
    const visitors = await justLaunched(sql, context.course);
    // Somebody who launched while the pages were being fetched may not be on them. And no course is without people.
    const gone = members.filter(
      ({ id, role, subject }) =>
        people.length > 0 && earlier.has(id) && !visitors.has(id) && !present.has(`${role} ${subject}`),
    );
    await enrol(sql, context, members, listed);
    await withdraw(sql, context, gone);
    return listed.length;
  });
}

async function syncAndNote(tool: LtiTool, context: LmsContext): Promise<number | TestBankError> {
  const outcome = await syncContext(tool, context, context.membersUrl ?? "").catch((error) =>
    error instanceof TestBankError ? error : Promise.reject(error),
  );
  const note = { syncedAt: Date.now(), syncProblem: typeof outcome === "number" ? null : outcome.message };
  await tool.bank.database.write({ course: context.course, member: "" }, (sql) =>
    sql
      .updateTable("contexts")
      .set(note)
      .where((row) => row.and({ id: context.id, course: context.course }))
      .execute(),
  );
  return outcome;
}

const withRosters = (sql: Sql): SelectQueryBuilder<Tables, "contexts", LmsContext> =>
  sql
    .selectFrom("contexts")
    .selectAll()
    .where("membersUrl", "is not", null)
    .where("course", "in", sql.selectFrom("courses").select("id").where("archived", "=", 0));

export async function syncRoster(tool: LtiTool, { course }: InCourse): Promise<{ students: number }> {
  const contexts = await withRosters(await tool.bank.database.reader())
    .where("course", "=", course.id)
    .execute();
  if (contexts.length === 0)
    throw new TestBankError(
      "not_found",
      "No LMS has offered this course its roster. Students are still enrolled as they launch.",
    );
  let students = 0;
  for (const context of contexts) {
    const outcome = await syncAndNote(tool, context);
    if (typeof outcome !== "number") throw outcome;
    students += outcome;
  }
  return { students };
}

/** Those that a launch has asked for. */
export async function syncDueRosters(tool: LtiTool): Promise<void> {
  for (const context of await withRosters(await tool.bank.database.reader())
    .where("syncedAt", "is", null)
    .execute())
    await syncAndNote(tool, context);
}
