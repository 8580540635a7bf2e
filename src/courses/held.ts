import type { Bank } from "../bank/bank.ts";
import type { ProgramRunner } from "../checks/submissions/program-runner.ts";
import { TestBankError } from "../core/errors.ts";
import type { AttemptRow } from "../db/tables.ts";
import { handInAnswer } from "./answer.ts";
import { filesOf } from "./marking.ts";
import type { Seat } from "./standing.ts";
import { readStanding } from "./standing.ts";
import { attemptsLeft, creditAt, creditOf, phaseAt, termsOf } from "./terms.ts";

/** Until its credit lapses, the student may prefer to spend the attempt on another answer. */
async function markIfDue(seat: Seat, held: AttemptRow, programRunner: ProgramRunner | undefined): Promise<void> {
  const standing = await readStanding(seat);
  const [own, terms, time] = [
    standing.questions.find(({ question }) => question.id === held.question),
    termsOf(standing),
    Date.now(),
  ];
  const isDue = phaseAt(terms, time) === "closed" || creditAt(terms, time) < creditOf(terms, held);
  if (!own || own.work.round !== held.round || !isDue || attemptsLeft(terms, own) === 0) return;
  const submission = own.question.program
    ? { files: await filesOf(await seat.bank.database.reader(), held.id) }
    : { answers: JSON.parse(held.answers) };
  await handInAnswer(seat, { number: own.question.number, submission, time, programRunner });
}

/** Marks the answers that arrived in time while a kernel or an exercise was failing. Those that fail again stay held. */
export async function markHeld(bank: Bank, programRunner?: ProgramRunner, signal?: AbortSignal): Promise<void> {
  const sql = await bank.database.reader();
  for (const held of await sql
    .selectFrom("attempts")
    .selectAll()
    .where("grade", "is", null)
    .orderBy("time")
    .execute()) {
    if (signal?.aborted) return;
    const member = await sql.selectFrom("members").selectAll().where("id", "=", held.member).executeTakeFirstOrThrow();
    const course = await sql
      .selectFrom("courses")
      .selectAll()
      .where("id", "=", member.course)
      .executeTakeFirstOrThrow();
    const { slug } = await sql
      .selectFrom("assignments")
      .select("slug")
      .where("id", "=", held.assignment)
      .executeTakeFirstOrThrow();
    if (course.archived) continue;
    await markIfDue({ bank, course, member, slug }, held, programRunner).catch((error) => {
      if (!(error instanceof TestBankError)) throw error;
    });
  }
}
