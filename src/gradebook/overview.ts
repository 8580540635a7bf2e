import { assignmentsOf } from "../courses/assignments.ts";
import { givenExercises } from "../courses/catalogue.ts";
import type { InCourse } from "../courses/course.ts";
import { noticesOf } from "../courses/log.ts";
import { labelOf, membersOf } from "../courses/members.ts";
import { isoTime } from "../courses/times.ts";

export interface CourseOverview {
  name: string;
  title: string;
  timezone: string;
  archived: boolean;
  students: number;
  instructors: string[];
  /** The private exercises that its instructors may use. */
  given: string[];
  assignments: {
    id: string;
    title: string;
    opens: string | null;
    due: string | null;
    points: number;
    answered: number;
    mean: number | null;
    essaysWaiting: number;
  }[];
  notices: string[];
}

export async function overviewOf({ bank, course }: InCourse): Promise<CourseOverview> {
  const sql = await bank.database.reader();
  const enrolled = sql
    .selectFrom("members")
    .where("course", "=", course.id)
    .where("role", "=", "student")
    .where("dropped", "=", 0);
  const tallies = await enrolled
    .innerJoin("sittings", "sittings.member", "members.id")
    .select(({ fn }) => [
      "assignment",
      fn.count<number>("score").as("answered"),
      fn.avg<number | null>("score").as("mean"),
      fn.sum<number>("essaysWaiting").as("essaysWaiting"),
    ])
    .groupBy("assignment")
    .execute();
  const assignments = (await assignmentsOf(sql, course.id)).map(({ id, slug, title, opens, due, points }) => {
    const { answered = 0, mean = null, essaysWaiting = 0 } = tallies.find(({ assignment }) => assignment === id) ?? {};
    return { id: slug, title, opens: isoTime(opens), due: isoTime(due), points, answered, mean, essaysWaiting };
  });
  return {
    name: course.id,
    title: course.title,
    timezone: course.timezone,
    archived: !!course.archived,
    students: (await enrolled.select("id").execute()).length,
    instructors: (await membersOf(sql, course.id, "instructor")).filter(({ dropped }) => !dropped).map(labelOf),
    given: await givenExercises(sql, course.id),
    assignments,
    notices: await noticesOf(sql, course.id),
  };
}
