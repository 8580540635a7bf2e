// Every change to a mark ends here, in the transaction that made it.

import type { SelectQueryBuilder } from "kysely";
import type { Sql } from "../db/connection.ts";
import { inSlices, upsert } from "../db/rows.ts";
import type { OutboxRow, Tables } from "../db/tables.ts";
import type { Actor } from "../policy/courses.ts";
import type { LogEvent } from "./log.ts";
import { writeLog } from "./log.ts";
import { shownId } from "./members.ts";
import { essaysWaiting, questionScore, tidy, totalScore } from "./scores.ts";
import type { Standing } from "./standing.ts";
import { termsOf } from "./terms.ts";

type Total = Pick<OutboxRow, "member" | "assignment" | "score" | "points">;

export function storedTotals(sql: Sql): SelectQueryBuilder<Tables, "sittings" | "assignments", Total> {
  return sql
    .selectFrom("sittings")
    .innerJoin("assignments", "assignments.id", "sittings.assignment")
    .select(["member", "assignment", "score", "points"])
    .where("score", "is not", null);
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

/** Stores each sitting with its total. `isRescaled` says that the assignment's own points have changed. */
export async function saveTotals(sql: Sql, standings: Standing[], isRescaled = false): Promise<void> {
  const queued: Total[] = [];
  for (const standing of standings) {
    const { member, assignment, sitting } = standing;
    const score = totalScore(standing);
    if (member.subject && member.role === "student" && (score !== sitting.score || (isRescaled && score !== null)))
      queued.push({ member: member.id, assignment: assignment.id, score, points: assignment.points });
    standing.sitting = { ...sitting, score, essaysWaiting: essaysWaiting(standing) };
  }
  await upsert(
    sql,
    "sittings",
    standings.map(({ sitting }) => sitting),
  );
  await queueForLms(sql, queued);
}

/** A mark that an instructor's change moved. Without a question it is the assignment's total. */
export interface Move {
  student: string;
  name: string;
  question: number | null;
  from: number | null;
  to: number | null;
}

function marksOf(standing: Standing): Map<string, { number: number; score: number | null }> {
  const terms = termsOf(standing);
  return new Map(
    standing.questions.map((own) => {
      const score = questionScore(terms, own);
      return [own.question.id, { number: own.question.number, score: score === null ? null : tidy(score) }];
    }),
  );
}

export function movesBetween(before: Standing, after: Standing): Move[] {
  const [old, now, who] = [
    marksOf(before),
    marksOf(after),
    { student: shownId(after.member), name: after.member.name },
  ];
  const moves = [...new Map([...old, ...now])].flatMap(([id, { number }]) => {
    const [from, to] = [old.get(id)?.score ?? null, now.get(id)?.score ?? null];
    return from === to ? [] : { ...who, question: number, from, to };
  });
  const [from, to] = [totalScore(before), totalScore(after)];
  return moves.length > 0 || from === to ? moves : [{ ...who, question: null, from, to }];
}

/** Saves the totals after an instructor's change, and logs each mark that it moved. Both lists are of the same members. */
export async function recordMoves(
  sql: Sql,
  actor: Actor,
  before: Standing[],
  after: Standing[],
  why: LogEvent,
): Promise<Move[]> {
  const [first] = after;
  if (!first) return [];
  const moved = after.flatMap((standing, at) =>
    movesBetween(before[at] as Standing, standing).map((move) => ({ move, member: standing.member.id })),
  );
  const events = moved.map(({ move, member }) => ({
    ...why,
    member,
    assignment: first.assignment.slug,
    question: move.question,
    before: move.from,
    after: move.to,
  }));
  await saveTotals(sql, after, before[0]?.assignment.points !== first.assignment.points);
  await writeLog(sql, first.course.id, actor, events);
  return moved.map(({ move }) => move);
}
