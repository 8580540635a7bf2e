import { TestBankError } from "../core/errors.ts";
import type { OverrideRequest } from "../core/types.ts";
import type { InCourse } from "../courses/course.ts";
import { findStudent } from "../courses/members.ts";
import { questionAt } from "../courses/standing.ts";
import type { Move } from "../courses/totals.ts";
import { upsert } from "../db/rows.ts";
import { changeMarks } from "./change.ts";

/** A mark by hand stands whatever is answered or regraded later, until it is taken back with null. It may be a bonus. */
export async function overrideMark(
  inCourse: InCourse,
  slug: string,
  wanted: OverrideRequest,
): Promise<{ moved: Move[] }> {
  const { question, points } = wanted;
  const reason = wanted.reason.trim();
  if (!reason) throw new TestBankError("bad_request", "Give a reason. The student and the log will show it.");
  const byHand = { override: points, reason: points === null ? null : reason };
  const why = {
    action: points === null ? "took back a mark by hand" : "gave a mark by hand",
    reason,
    question: question ?? null,
  };
  const { moved } = await changeMarks(
    inCourse,
    slug,
    await findStudent(inCourse, wanted.student),
    why,
    (sql, standing) =>
      question === undefined
        ? upsert(sql, "sittings", [{ ...standing.sitting, ...byHand }])
        : upsert(sql, "work", [{ ...questionAt(standing, question).work, ...byHand }]),
  );
  return { moved };
}
