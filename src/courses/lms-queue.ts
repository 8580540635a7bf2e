// Which totals wait to be sent to an LMS.

import type { SelectQueryBuilder } from "kysely";
import type { Sql } from "../db/connection.ts";
import { inSlices } from "../db/rows.ts";
import type { OutboxRow, Sitting, Tables } from "../db/tables.ts";
import type { Standing } from "./standing.ts";
import { isUnpublished } from "./terms.ts";

type Total = Pick<OutboxRow, "member" | "assignment" | "score" | "points">;

export function storedTotals(sql: Sql): SelectQueryBuilder<Tables, "sittings" | "assignments", Total> {
  return sql
    .selectFrom("sittings")
    .innerJoin("assignments", "assignments.id", "sittings.assignment")
    .select(["member", "assignment", "score", "points"])
    .where("score", "is not", null)
    .where("makeUpFor", "is", null)
    .where((row) => row.or([row("delivery", "=", "online"), row("released", "is not", null)]));
}

/**
 * Only the latest total waits, so an older one can never follow it to the LMS. A caller who does not hold the
 * members' locks says `mayBeOld`, and then a total that is there already is the one that is sent again.
 */
export async function queueForLms(sql: Sql, totals: Total[], mayBeOld = false): Promise<void> {
  const fresh = { time: Date.now(), state: "waiting", tries: 0, nextTry: 0, problem: null } as const;
  const rows = totals.map((total) => ({ ...total, ...fresh, version: 1, leasedUntil: 0, stamp: 0, stampedVersion: 0 }));
  await inSlices(rows, (slice) =>
    sql
      .insertInto("outbox")
      .values(slice)
      .onConflict((conflict) =>
        conflict.columns(["assignment", "member"]).doUpdateSet((row) => ({
          ...fresh,
          ...(!mayBeOld && { score: row.ref("excluded.score"), points: row.ref("excluded.points") }),
          version: row("outbox.version", "+", 1),
        })),
      )
      .execute(),
  );
}

/** A student's total as it has just been stored, and their row from before. */
export interface SavedTotal {
  standing: Standing;
  previous: Sitting;
}

/** `resendsAll` also queues the scores that did not change, as when the points did, or an exam has just been published. */
export function queueTotals(sql: Sql, saved: SavedTotal[], resendsAll: boolean): Promise<void> {
  const totals = saved.flatMap(({ standing: { member, assignment, sitting }, previous }) => {
    const isSent = member.subject && member.role === "student" && !assignment.makeUpFor && !isUnpublished(assignment);
    const isNew = sitting.score !== previous.score || (resendsAll && sitting.score !== null);
    return isSent && isNew
      ? { member: member.id, assignment: assignment.id, score: sitting.score, points: assignment.points }
      : [];
  });
  return queueForLms(sql, totals);
}
