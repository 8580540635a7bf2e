import type { Bank } from "../bank/bank.ts";
import { TestBankError } from "../core/errors.ts";
import type { LmsLaunch } from "../courses/sign-in.ts";
import { startSession } from "../courses/sign-in.ts";
import type { Sql } from "../db/connection.ts";
import type { Assignment, LmsContext, Member } from "../db/tables.ts";
import { addContext, knownContext, refreshContext } from "./contexts.ts";
import type { LaunchMessage } from "./message.ts";
import { useUp } from "./message.ts";
import type { Person } from "./people.ts";
import { MemberFinder, memberFor, saveFromLms, subjectOf } from "./people.ts";
import { frameOriginsOf } from "./platforms.ts";
import { assignmentOfLink, copyAssignment, isTied, mayCopy, originalOf, tieLink } from "./resource-links.ts";

export interface Admitted {
  member: Member;
  session: { secret: string; seconds: number };
  launch: LmsLaunch;
  /** The assignment that the link opens. */
  slug?: string;
}

const NOT_SET_UP = "Your instructor has not set this link up yet. Ask them to open it once, and then try again.";
const PRIVATE =
  "This link was copied from a course whose assignment has private exercises. An instructor of that course has to open it here once, " +
  "or the bank's author can give its exercises to this course.";

/** The course and the assignment, made if this is the first launch of a new or a copied LMS course. */
async function settle(
  bank: Bank,
  sql: Sql,
  message: LaunchMessage,
): Promise<{ context: LmsContext; assignment?: Assignment; isWithheld?: boolean }> {
  const original = message.link && (await originalOf(sql, message));
  let context = await knownContext(sql, message);
  if (!context) {
    if (message.person.role !== "instructor" && !original) throw new TestBankError("not_found", NOT_SET_UP);
    const source = await sql
      .selectFrom("courses")
      .select("timezone")
      .where("id", "=", original?.course ?? "")
      .executeTakeFirst();
    context = await addContext(sql, message, source?.timezone);
  }
  const assignment = message.link && (await assignmentOfLink(sql, context, message));
  if (assignment || !original) return { context, assignment };
  if (!(await mayCopy(bank, sql, original, context.course, message))) return { context, isWithheld: true };
  return { context, assignment: await copyAssignment(sql, original, context.course) };
}

async function enrol(
  bank: Bank,
  sql: Sql,
  context: LmsContext,
  person: Person & { role: Member["role"] },
): Promise<Member> {
  const ofCourse = sql.selectFrom("members").selectAll().where("course", "=", context.course);
  const own = await ofCourse.where("subject", "=", subjectOf(context.platform, person.sub)).execute();
  const { sourcedId } = person;
  const isNew = !own.some(({ role }) => role === person.role);
  // A Canvas roster has the school's id among its columns.
  const listed =
    isNew && sourcedId
      ? await ofCourse
          .where(({ or, eb }) =>
            or([
              eb("handle", "=", sourcedId),
              eb("canvas", "like", `%${JSON.stringify(sourcedId).replace(/\\./g, "%")}%`),
            ]),
          )
          .execute()
      : [];
  const member = memberFor(bank.store, context, person, new MemberFinder([...listed, ...own]));
  // Whoever now comes as a learner is no longer an instructor, in any browser.
  const demoted = own
    .filter(({ role }) => role === "instructor" && role !== person.role)
    .map((old): Member => ({ ...old, dropped: 1 }));
  await saveFromLms(sql, context.course, [...listed, ...own], [member, ...demoted]);
  return member;
}

/** Signs in whoever a verified launch is for. It can be done once for each login. */
export async function admit(bank: Bank, state: string, message: LaunchMessage): Promise<Admitted> {
  const { person, platform, link, deepLink } = message;
  const { role } = person;
  if (!role)
    throw new TestBankError("forbidden", "Your role in this LMS course is neither a learner's nor an instructor's.");
  if (deepLink && role !== "instructor")
    throw new TestBankError("forbidden", "Only an instructor's role may add a link.");
  const reader = await bank.database.reader();
  const known = await knownContext(reader, message);
  const found = known && link && (await assignmentOfLink(reader, known, message));
  // Nearly every launch is of a link that is known, and then it keeps nobody else waiting.
  const settled =
    known && (found || !link)
      ? { context: known, assignment: found, isWithheld: false }
      : await bank.database.write({}, (sql) => settle(bank, sql, message));
  const { assignment } = settled;
  if (settled.isWithheld && role !== "instructor") throw new TestBankError("not_found", NOT_SET_UP);
  const { id, course } = settled.context;
  if (link && assignment && !(await isTied(reader, id, link, assignment.id)))
    await bank.database.write({ course }, (sql) => tieLink(sql, id, link, assignment.id));

  // The roster is fetched under the course's own lock, so the two cannot both add this person.
  return bank.database.write({ course, member: subjectOf(platform.id, person.sub) }, async (sql) => {
    await useUp(sql, state);
    const context = await refreshContext(sql, settled.context, message);
    const member = await enrol(bank, sql, context, { ...person, role });
    const openLink =
      link && !assignment && role === "instructor"
        ? { ...link, problem: settled.isWithheld ? PRIVATE : undefined }
        : undefined;
    const launch: LmsLaunch = { context: context.id, frameOrigins: frameOriginsOf(platform), deepLink, openLink };
    return { member, launch, session: await startSession(sql, member, launch), slug: assignment?.slug };
  });
}
