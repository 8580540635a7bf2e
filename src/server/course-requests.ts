// Who and what a request to one of a course's routes is about.

import type { Bank } from "../bank/bank.ts";
import type { InCourse } from "../courses/course.ts";
import { findCourse } from "../courses/course.ts";
import { labelOf, trialMemberOf } from "../courses/members.ts";
import type { SignedIn } from "../courses/sign-in.ts";
import { actorOf } from "../courses/sign-in.ts";
import type { Seat } from "../courses/standing.ts";
import type { Course } from "../db/tables.ts";
import type { Actor } from "../policy/courses.ts";
import { may } from "../policy/permissions.ts";
import type { OperationName, ResultOf, Services } from "../teaching/operations.ts";
import { runOperation } from "../teaching/operations.ts";
import type { CoursePlace } from "../web/courses/place.ts";
import type { AppContext } from "./context.ts";
import { callerOf } from "./context.ts";
import { SESSION_PARAMETER } from "./course-sessions.ts";
import { formToken } from "./forms.ts";
import { siteOf } from "./site.ts";

export function actorIn(c: AppContext): Actor {
  const member = c.get("signedIn")?.member;
  return member ? actorOf(member) : { role: callerOf(c), name: `key ${c.get("key")?.name}` };
}

export const courseIn = (c: AppContext, bank: Bank, name = c.req.param("course") ?? ""): Promise<InCourse> =>
  findCourse(bank, actorIn(c), name);

/** Whose work a student's route shows: the student's own, or for the staff a trial. */
export async function studentIn(c: AppContext, bank: Bank, course?: string): Promise<Omit<Seat, "slug">> {
  const inCourse = await courseIn(c, bank, course);
  const member = may(callerOf(c), "grade-by-hand")
    ? await trialMemberOf(inCourse)
    : (c.get("signedIn") as SignedIn).member;
  return { bank, course: inCourse.course, member };
}

export async function seatIn(c: AppContext, bank: Bank): Promise<Seat> {
  return { ...(await studentIn(c, bank)), slug: c.req.param("assignment") ?? "" };
}

export const questionIn = (c: AppContext): number =>
  /^\d{1,4}$/.test(c.req.param("n") ?? "") ? Number(c.req.param("n")) : 0;

export function placeOf(c: AppContext, bank: Bank, course: Course): CoursePlace {
  const signedIn = c.get("signedIn");
  const session = signedIn && c.req.query(SESSION_PARAMETER);
  return {
    course,
    who: signedIn ? labelOf(signedIn.member) : actorIn(c).name,
    isStaff: may(callerOf(c), "grade-by-hand"),
    mayTeach: may(callerOf(c), "teach"),
    isAuthor: may(callerOf(c), "manage-courses"),
    launch: signedIn?.session?.launch ?? undefined,
    token: formToken(c, bank),
    carried: session ? { [SESSION_PARAMETER]: session } : {},
  };
}

/** Runs an operation for whoever made the request, on the course and assignment that its path names. */
export type OperationRunner = <Name extends OperationName>(
  c: AppContext,
  name: Name,
  input?: object,
) => Promise<ResultOf<Name>>;

export function operationRunner(services: Services): OperationRunner {
  return (c, name, input = {}) => {
    const given = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined));
    return runOperation(
      name,
      {
        ...services,
        actor: actorIn(c),
        site: siteOf(c),
        course: c.req.param("course"),
        assignment: c.req.param("assignment"),
      },
      given,
    );
  };
}
