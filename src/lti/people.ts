import type { SelectQueryBuilder } from "kysely";
import type { JsonObject } from "../core/types.ts";
import { newMember, shownId } from "../courses/members.ts";
import { saveMembers } from "../courses/roster.ts";
import { queueForLms } from "../courses/totals.ts";
import type { Sql } from "../db/connection.ts";
import { inSlices } from "../db/rows.ts";
import type { LmsContext, Member, OutboxRow, Tables } from "../db/tables.ts";
import type { Store } from "../store/store.ts";
import { textIn } from "./names.ts";

const COURSE_ROLE = /^(?:http:\/\/purl\.imsglobal\.org\/vocab\/lis\/v2\/membership[#/])?(\w+)(?:#\w+)?$/;

/** Somebody as a launch or a roster describes them. */
export interface Person {
  /** The platform's own id for them. */
  sub: string;
  name: string;
  /** Their id in the school's records. */
  sourcedId?: string;
  role: "student" | "instructor" | undefined;
}

/** Only roles in this course count, since a teacher at the school may be a learner here. A learner is never more. */
export function roleAmong(roles: string[]): Person["role"] {
  const own = roles.map((role) => COURSE_ROLE.exec(role.trim())?.[1]);
  if (own.includes("Learner")) return "student";
  return ["Instructor", "ContentDeveloper", "Administrator"].some((role) => own.includes(role))
    ? "instructor"
    : undefined;
}

export function nameIn({ name, given_name: given, family_name: family }: JsonObject): string {
  const whole = textIn(name) ?? [textIn(given), textIn(family)].join(" ");
  return whole
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 200);
}

/** Two platforms may use the same ids for different people. */
export const subjectOf = (platform: string, sub: string): string => `${platform}:${sub}`;

export const subIn = (subject: string): string => subject.slice(subject.indexOf(":") + 1);

/** Their member in this LMS course: the one they had, a student of the CSV roster with the same school id, or a new one. */
export function memberFor(
  store: Store,
  context: LmsContext,
  person: Person & { role: Member["role"] },
  find: MemberFinder,
): Member {
  const subject = subjectOf(context.platform, person.sub);
  // An email address is no proof of who somebody is.
  const schoolId = person.sourcedId?.includes("@") ? undefined : person.sourcedId;
  const listed = schoolId ? find.bySchoolId(schoolId) : undefined;
  const known =
    find.bySubject(subject, person.role) ?? (person.role === "student" && !listed?.subject ? listed : undefined);
  const handle = listed ? person.sub : (schoolId ?? person.sub);
  const member = known ?? newMember(store, { course: context.course, role: person.role, handle, name: "" });
  return find.keep({ ...member, name: person.name || member.name, dropped: 0, context: context.id, subject });
}

export class MemberFinder {
  readonly #bySubject = new Map<string, Member>();
  readonly #bySchoolId = new Map<string, Member>();

  constructor(members: Member[]) {
    for (const member of members) this.keep(member);
  }

  keep(member: Member): Member {
    if (member.subject) this.#bySubject.set(`${member.role} ${member.subject}`, member);
    if (member.role === "student") this.#bySchoolId.set(shownId(member), member);
    return member;
  }

  bySubject(subject: string, role: Member["role"]): Member | undefined {
    return this.#bySubject.get(`${role} ${subject}`);
  }

  bySchoolId(id: string): Member | undefined {
    return this.#bySchoolId.get(id);
  }
}

/** Stores members who came from an LMS, and sends it the marks that they had before they did. */
export async function saveFromLms(sql: Sql, course: string, before: Member[], after: Member[]): Promise<void> {
  await saveMembers(sql, course, before, after);
  const contexts = new Map(before.map(({ id, context }) => [id, context]));
  const moved = after.filter(
    ({ id, context, role }) => role === "student" && contexts.has(id) && contexts.get(id) !== context,
  );
  await inSlices(
    moved.map(({ id }) => id),
    async (ids) => queueForLms(sql, await storedTotals(sql).where("member", "in", ids).execute()),
  );
}

export function storedTotals(
  sql: Sql,
): SelectQueryBuilder<
  Tables,
  "sittings" | "assignments",
  Pick<OutboxRow, "member" | "assignment" | "score" | "points">
> {
  return sql
    .selectFrom("sittings")
    .innerJoin("assignments", "assignments.id", "sittings.assignment")
    .select(["member", "assignment", "score", "points"])
    .where("score", "is not", null);
}
