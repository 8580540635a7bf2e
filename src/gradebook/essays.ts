import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { EssayMarkRequest } from "../core/types.ts";
import type { InCourse } from "../courses/course.ts";
import { shownId } from "../courses/members.ts";
import { betterDrafts, essaysToMark, tidy } from "../courses/scores.ts";
import type { Essay, Standing } from "../courses/standing.ts";
import { storedAttempt } from "../courses/standing.ts";
import { creditOf, termsOf } from "../courses/terms.ts";
import type { Move } from "../courses/totals.ts";
import { upsert } from "../db/rows.ts";
import type { AttemptRow, Member } from "../db/tables.ts";
import { changeMarks } from "./change.ts";
import { classStandings } from "./gradebook.ts";

export interface QueuedEssay {
  /** What it is marked by: its attempt and its part. */
  id: string;
  member: string;
  student: string;
  name: string;
  question: number;
  part: number;
  text: string;
  points: number;
  late: boolean;
  score: number | null;
  comment: string;
}

export function essaysOf(standing: Standing): QueuedEssay[] {
  const [{ member }, terms] = [standing, termsOf(standing)];
  return standing.questions.flatMap((own) =>
    (own.question.fullCredit ? [] : [...betterDrafts(terms, own), ...essaysToMark(terms, own)]).map(
      ({ attempt, essay }) => {
        const points = tidy(own.question.points * essay.weight);
        return {
          id: `${attempt.id}-${essay.part}`,
          member: member.id,
          student: shownId(member),
          name: member.name,
          question: own.question.number,
          part: essay.part,
          text: String(JSON.parse(attempt.answers)[essay.part]),
          points,
          late: creditOf(terms, attempt) < 1,
          score: essay.share === undefined ? null : tidy(points * essay.share),
          comment: essay.comment ?? "",
        };
      },
    ),
  );
}

/** Those without a mark, one question at a time, and in an order that says nothing of who wrote them. */
export async function essayQueue(inCourse: InCourse, slug: string): Promise<QueuedEssay[]> {
  const waiting = (await classStandings(inCourse, slug)).flatMap(essaysOf).filter(({ score }) => score === null);
  return waiting.sort((a, b) => a.question - b.question || a.part - b.part || a.id.localeCompare(b.id));
}

/** The attempt that an essay is in, and who made it. */
export async function findEssay(
  { bank, course }: InCourse,
  id: string,
): Promise<{ member: Member; attempt: AttemptRow; part: number }> {
  const [attemptId = "", part] = id.split("-");
  const sql = await bank.database.reader();
  const attempt = await sql.selectFrom("attempts").selectAll().where("id", "=", attemptId).executeTakeFirst();
  const member = await sql
    .selectFrom("members")
    .selectAll()
    .where("id", "=", attempt?.member ?? "")
    .where("course", "=", course.id)
    .executeTakeFirst();
  if (!attempt || !member) throw noSuchEssay();
  return { member, attempt, part: Number(part) };
}

const noSuchEssay = (): TestBankError =>
  new TestBankError("not_found", "This assignment has no such essay. Check its id in the queue.");

/** The mark is before any late credit, and holds for each of the student's attempts that has the same text. */
export async function markEssay(
  inCourse: InCourse,
  slug: string,
  { essay: id, points, comment = "" }: EssayMarkRequest,
): Promise<{ moved: Move[] }> {
  const { member, attempt, part } = await findEssay(inCourse, id);
  const { moved } = await changeMarks(
    inCourse,
    slug,
    member,
    { action: "marked an essay", reason: comment },
    (sql, { questions }) => {
      const own = questions.find(({ question }) => question.id === attempt.question);
      const essay = own?.attempts.find((other) => other.id === attempt.id)?.essays.find((other) => other.part === part);
      if (!own || !essay) throw noSuchEssay();
      const most = own.question.points * essay.weight;
      // A page shows 3.33 for a third of ten.
      if (points > most + 0.005)
        throw new TestBankError("bad_request", `This essay is worth ${plural(tidy(most), "point")}.`);
      const share = points > most - 0.005 ? 1 : points / most;
      const marked = (other: Essay): Essay =>
        other.part === part && other.hash === essay.hash ? { ...other, share, comment } : other;
      const same = own.attempts.filter(({ round }) => round === attempt.round);
      return upsert(
        sql,
        "attempts",
        same.map((other) => storedAttempt({ ...other, essays: other.essays.map(marked) })),
      );
    },
  );
  return { moved };
}
