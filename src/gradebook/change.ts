import type { InCourse } from "../courses/course.ts";
import { changeCourse } from "../courses/course.ts";
import type { LogEvent } from "../courses/log.ts";
import { writeLog } from "../courses/log.ts";
import type { Standing } from "../courses/standing.ts";
import { loadStanding } from "../courses/standing.ts";
import type { Move } from "../courses/totals.ts";
import { recordMoves } from "../courses/totals.ts";
import type { Sql } from "../db/connection.ts";
import type { Member } from "../db/tables.ts";

/** An instructor's change to one student's standing. The totals, the log and the LMS follow in the same transaction. */
export function changeMarks(
  inCourse: InCourse,
  slug: string,
  member: Member,
  why: LogEvent,
  change: (sql: Sql, standing: Standing) => Promise<unknown>,
): Promise<{ moved: Move[]; standing: Standing }> {
  const seat = { ...inCourse, member, slug };
  const work = async (sql: Sql): Promise<{ moved: Move[]; standing: Standing }> => {
    const before = await loadStanding(sql, seat);
    await change(sql, before);
    const standing = await loadStanding(sql, seat);
    const moved = await recordMoves(sql, inCourse.actor, [before], [standing], why);
    if (moved.length === 0)
      await writeLog(sql, inCourse.course.id, inCourse.actor, [{ ...why, member: member.id, assignment: slug }]);
    return { moved, standing };
  };
  return changeCourse(inCourse, work, member.id);
}

export function moveText({ student, name, question, from, to }: Move): string {
  return `${[student, name].filter(Boolean).join(" ")}, ${question === null ? "total" : `question ${question}`}: ${from ?? "none"} -> ${to ?? "none"}`;
}
