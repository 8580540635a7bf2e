// Every change to a score ends here, in the transaction that made it.

import type { Sql } from "../db/connection.ts";
import { upsert } from "../db/rows.ts";
import type { Course, Member } from "../db/tables.ts";
import type { ScoreChange } from "../plans/plan.ts";
import { queueTotals } from "./lms-queue.ts";
import { affectedStudent } from "./members.ts";
import { essaysWaiting, questionScore, tidy, totalScore } from "./scores.ts";
import type { Standing } from "./standing.ts";
import { loadStandings } from "./standing.ts";
import { isUnpublished, takesAssignment, termsOf } from "./terms.ts";

/** Stores each student's total on one assignment. `resendsAll` sends the LMS even those that did not change. */
export async function saveTotals(sql: Sql, standings: Standing[], resendsAll = false): Promise<void> {
  const saved = standings.map((standing) => {
    const previous = standing.sitting;
    const totals = { score: totalScore(standing), essaysWaiting: essaysWaiting(standing) };
    standing.sitting = { ...previous, ...totals, version: previous.version + 1 };
    return { standing, previous };
  });
  await upsert(
    sql,
    "sittings",
    standings.map(({ sitting }) => sitting),
  );
  await queueTotals(sql, saved, resendsAll);
  const [first] = standings;
  if (!first?.assignment.makeUpFor) return;
  const members = standings.map(({ member }) => member);
  await applyMakeUps(sql, first.course, first.assignment.makeUpFor, members);
}

/** Gives these members their percentage from the latest make-up that they have a score for, or else their own score back. */
export async function applyMakeUps(sql: Sql, course: Course, originalId: string, members: Member[]): Promise<void> {
  const assignments = sql.selectFrom("assignments").selectAll();
  const original = await assignments.where("id", "=", originalId).executeTakeFirstOrThrow();
  const shares = new Map<string, number>();
  for (const makeUp of await assignments.where("makeUpFor", "=", originalId).orderBy("created").execute()) {
    if (isUnpublished(makeUp) || makeUp.points === 0) continue;
    for (const { member, sitting } of await loadStandings(sql, course, makeUp, members, []))
      if (sitting.score !== null && takesAssignment(makeUp, member))
        shares.set(member.id, sitting.score / makeUp.points);
  }
  const changed = (await loadStandings(sql, course, original, members)).flatMap((standing) => {
    const makeUpShare = shares.get(standing.member.id) ?? null;
    return makeUpShare === standing.sitting.makeUpShare
      ? []
      : { ...standing, sitting: { ...standing.sitting, makeUpShare } };
  });
  await saveTotals(sql, changed);
}

function questionScores(standing: Standing): Map<string, { number: number; score: number | null }> {
  const terms = termsOf(standing);
  return new Map(
    standing.questions.map((own) => {
      const score = questionScore(terms, own);
      return [own.question.id, { number: own.question.number, score: score === null ? null : tidy(score) }];
    }),
  );
}

/** The questions whose score differs, and the total too where it does not simply follow from them. */
export function findScoreChanges(before: Standing, after: Standing): ScoreChange[] {
  const old = questionScores(before);
  const now = questionScores(after);
  const place = { ...affectedStudent(after.member), assignment: after.assignment.slug };
  const changes = [...new Map([...old, ...now])].flatMap(([id, { number }]) => {
    const from = old.get(id)?.score ?? null;
    const to = now.get(id)?.score ?? null;
    return from === to ? [] : { ...place, question: number, from, to };
  });
  const total = { ...place, question: null, from: totalScore(before), to: totalScore(after) };
  const isOwnTotal = changes.length === 0 || (after.sitting.override ?? after.sitting.makeUpShare) !== null;
  return isOwnTotal && total.from !== total.to ? [...changes, total] : changes;
}
