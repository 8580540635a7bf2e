import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { OverrideRequest } from "../core/types.ts";
import type { InCourse } from "../courses/course.ts";
import { findStudent } from "../courses/members.ts";
import type { Standing } from "../courses/standing.ts";
import { questionAt } from "../courses/standing.ts";
import type { Move } from "../courses/totals.ts";
import { upsert } from "../db/rows.ts";
import { changeMarks } from "./change.ts";

function warningsFor(standing: Standing, { question, points }: OverrideRequest): string[] {
  const { sitting, assignment } = standing;
  const most = question === undefined ? assignment.points : questionAt(standing, question).question.points;
  return [
    (points ?? 0) > most && `That is more than the ${plural(most, "point")} that can be earned, so it is a bonus.`,
    question !== undefined &&
      sitting.override !== null &&
      `Their total was set by hand, and stays ${sitting.override} until you take that back.`,
  ].filter((warning) => typeof warning === "string");
}

/** A mark by hand stands whatever is answered or regraded later, until it is taken back with null. It may be a bonus. */
export async function overrideMark(
  inCourse: InCourse,
  slug: string,
  wanted: OverrideRequest,
): Promise<{ moved: Move[]; warnings: string[] }> {
  const { question, points } = wanted;
  const reason = wanted.reason.trim();
  if (!reason) throw new TestBankError("bad_request", "Give a reason. The student and the log will show it.");
  const byHand = { override: points, reason: points === null ? null : reason };
  const why = {
    action: points === null ? "took back a mark by hand" : "gave a mark by hand",
    reason,
    question: question ?? null,
  };
  const { moved, standing } = await changeMarks(
    inCourse,
    slug,
    await findStudent(inCourse, wanted.student),
    why,
    (sql, standing) =>
      question === undefined
        ? upsert(sql, "sittings", [{ ...standing.sitting, ...byHand }])
        : upsert(sql, "work", [{ ...questionAt(standing, question).work, ...byHand }]),
  );
  return { moved, warnings: warningsFor(standing, wanted) };
}
