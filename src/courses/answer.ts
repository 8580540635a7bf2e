import type { Bank } from "../bank/bank.ts";
import { underName } from "../checks/submissions/files.ts";
import type { ProgramRunner } from "../checks/submissions/program-runner.ts";
import { TestBankError } from "../core/errors.ts";
import { sha256 } from "../core/revision.ts";
import type { AttemptReply } from "../core/types.ts";
import type { Sql } from "../db/connection.ts";
import { newRowId } from "../db/rows.ts";
import type { AttemptRow, Course, Instance, Question, Tables, Work } from "../db/tables.ts";
import { programIn } from "./assignments.ts";
import { bodiesOf, instancesFor, isFaultOfExercise } from "./instances.ts";
import { notify } from "./log.ts";
import type { AnswersOrFiles } from "./marking.ts";
import { answersText, essaysIn, lateRefusalOf, markAnswers, markFiles, refusalOf, scaledGrade } from "./marking.ts";
import { questionScore, tidy } from "./scores.ts";
import type { Essay, MarkedAttempt, QuestionStanding, Seat, Standing, StoredGrade } from "./standing.ts";
import { changeStanding, questionAt, readStanding, storedAttempt } from "./standing.ts";
import type { Terms } from "./terms.ts";
import { attemptsLeft, creditAt, phaseAt, termsOf } from "./terms.ts";
import { timeText } from "./times.ts";
import { saveTotals } from "./totals.ts";

export interface HandIn {
  /** The question, from 1. */
  number: number;
  submission: AnswersOrFiles;
  /** When the whole of it had arrived. */
  time: number;
  idempotencyKey?: string;
  /** For a page: the question that it showed, and that the last answers sent once more are no new attempt. */
  page?: { question: string };
  programRunner?: ProgramRunner;
}

const HELD =
  "Your answer could not be marked just now, which is no fault of yours. It is kept with its time, and no attempt was spent. " +
  "Send it again, or it will be marked by itself once the due time has passed.";

export function requireOpened(terms: Terms, { timezone }: Course, time: number): void {
  if (phaseAt(terms, time) === "upcoming")
    throw new TestBankError("forbidden", `This assignment opens on ${timeText(terms.opens ?? 0, timezone)}.`);
}

export function closedError({ closes, isArchived }: Terms, { timezone }: Course): TestBankError {
  const message = isArchived
    ? "This course has ended."
    : `This assignment closed for you on ${timeText(closes ?? 0, timezone)}.`;
  return new TestBankError("closed", message);
}

function requireAttempt(bank: Bank, terms: Terms, own: QuestionStanding): void {
  if (attemptsLeft(terms, own) === 0)
    throw new TestBankError("no_attempts", "You have used all your attempts at this question.");
  const limit = bank.limits.attemptsPerQuestion;
  if (own.attempts.length >= limit)
    throw new TestBankError("no_attempts", `The limit for one question is ${limit} attempts.`);
}

/** When the submission counts as made, and for what credit. One that was held keeps its first arrival. */
function arrivalOf(
  standing: Standing,
  own: QuestionStanding,
  { submission, time }: HandIn,
): Pick<AttemptRow, "time" | "credit"> {
  const held = own.held.find(({ answers, round }) => answers === answersText(submission) && round === own.work.round);
  if (held) return { time: held.time, credit: held.credit };
  const terms = termsOf(standing);
  requireOpened(terms, standing.course, time);
  const phase = phaseAt(terms, time);
  if (phase === "closed") throw closedError(terms, standing.course);
  if (phase === "unstarted") throw new TestBankError("closed", "This assignment is timed. Start it first.");
  return { time, credit: creditAt(terms, time) };
}

function replyFor(standing: Standing, own: QuestionStanding, attempt: MarkedAttempt): AttemptReply {
  const terms = termsOf(standing);
  const best = tidy(questionScore(terms, own) ?? 0);
  return { ...scaledGrade(terms, own.question, attempt), marked: true, best, attemptsLeft: attemptsLeft(terms, own) };
}

const keyOfReply = ({ member, question }: Work, key: string): Omit<Tables["replies"], "reply"> => ({
  member,
  question,
  key: sha256(key),
});

async function earlierReply(
  sql: Sql,
  standing: Standing,
  own: QuestionStanding,
  handIn: HandIn,
): Promise<AttemptReply | undefined> {
  const last = own.attempts.at(-1);
  if (handIn.page && last?.round === own.work.round && last.answers === answersText(handIn.submission))
    return replyFor(standing, own, last);
  if (handIn.idempotencyKey === undefined) return undefined;
  const key = keyOfReply(own.work, handIn.idempotencyKey);
  const row = await sql
    .selectFrom("replies")
    .select("reply")
    .where((columns) => columns.and(key))
    .executeTakeFirst();
  return row && JSON.parse(row.reply);
}

/** It takes the place of any held answer that could earn no more. */
async function insertAttempt(
  sql: Sql,
  own: QuestionStanding,
  attempt: AttemptRow,
  submission: AnswersOrFiles,
): Promise<void> {
  const replaced = own.held.filter(({ credit }) => credit <= attempt.credit).map(({ id }) => id);
  if (replaced.length > 0) await sql.deleteFrom("attempts").where("id", "in", replaced).execute();
  await sql.insertInto("attempts").values(attempt).execute();
  for (const [name, bytes] of "files" in submission ? submission.files : [])
    await sql
      .insertInto("files")
      .values({ attempt: attempt.id, name, content: Buffer.from(bytes).toString("base64") })
      .execute();
}

type Outcome =
  | { refusal: AttemptReply["parts"] }
  | { grade: StoredGrade; essays: (earlier: Essay[]) => Essay[] }
  | { fault: TestBankError };

function requireKind(question: Question, { submission, programRunner }: HandIn): void {
  const program = programIn(question);
  if (!!program !== "files" in submission) {
    const remedy = program ? `a program, in the file ${program.file}. Submit that` : "typed answers, and no program";
    throw new TestBankError("bad_request", `This question takes ${remedy}.`);
  }
  if (program && "files" in submission && !underName(submission.files, program.file))
    throw new TestBankError("bad_request", `Your program has to be called ${program.file}. No attempt was spent.`);
  if (program && !programRunner)
    throw new TestBankError(
      "not_found",
      "This server takes no programs. Whoever runs it can start it with --submissions.",
    );
}

async function outcomeOf(
  bank: Bank,
  question: Question,
  instance: Instance,
  { submission, programRunner }: HandIn,
): Promise<Outcome> {
  const solved = bodiesOf(instance);
  const refusal = "answers" in submission && refusalOf(solved, submission.answers);
  if (refusal) return { refusal };
  try {
    if ("files" in submission)
      return {
        grade: await markFiles(bank, programRunner as ProgramRunner, question, submission.files),
        essays: () => [],
      };
    const grade = await markAnswers(bank, question, instance, submission.answers);
    const queried = lateRefusalOf(grade, submission.answers);
    return queried
      ? { refusal: queried }
      : { grade, essays: (earlier) => essaysIn(solved, grade, submission.answers, earlier) };
  } catch (fault) {
    if (!(fault instanceof TestBankError)) throw fault;
    return { fault };
  }
}

/** Stores what came of a submission, and gives the reply. An answer that is held has none. */
async function saveOutcome(
  sql: Sql,
  standing: Standing,
  own: QuestionStanding,
  arrival: Pick<AttemptRow, "time" | "credit">,
  { submission }: HandIn,
  outcome: Outcome,
): Promise<AttemptReply | undefined> {
  const { member, question, assignment, round } = own.work;
  const { number, exercise, points } = own.question;
  if ("refusal" in outcome)
    return {
      score: 0,
      points,
      parts: outcome.refusal,
      marked: false,
      attemptsLeft: attemptsLeft(termsOf(standing), own),
    };
  const serial = 1 + Math.max(0, ...[...own.attempts, ...own.held].map((earlier) => earlier.serial));
  const row = {
    id: newRowId(),
    member,
    question,
    assignment,
    round,
    serial,
    ...arrival,
    answers: answersText(submission),
  };
  standing.sitting.opened = 1;
  if ("fault" in outcome) {
    await insertAttempt(sql, own, { ...row, grade: null, essays: "[]" }, submission);
    await saveTotals(sql, [standing]);
    const notice = `Question ${number} (${exercise}) failed on a student's answer, which is kept. Mend it and regrade, or give the mark by hand.`;
    if (isFaultOfExercise(outcome.fault)) await notify(sql, assignment, question, notice);
    return undefined;
  }
  const earlier = own.attempts.flatMap((attempt) => (attempt.round === round ? attempt.essays : []));
  const attempt = { ...row, grade: outcome.grade, essays: outcome.essays(earlier) };
  await insertAttempt(sql, own, storedAttempt(attempt), submission);
  own.attempts.push(attempt);
  await saveTotals(sql, [standing]);
  return replyFor(standing, own, attempt);
}

/** The question that a page showed, wherever a reordering has put it since. */
export function questionMeant(standing: Standing, { number, page }: Pick<HandIn, "number" | "page">): QuestionStanding {
  if (!page) return questionAt(standing, number);
  const found = standing.questions.find(({ work }) => handleOf(work) === page.question);
  if (found) return found;
  throw new TestBankError(
    "conflict",
    "Your instructor has changed this question. No attempt was spent. Load the page again.",
  );
}

/** What a page knows one student's numbers for one question by. */
export const handleOf = ({ member, question, round }: Work): string =>
  sha256(`${member}:${question}:${round}`).slice(0, 16);

/** Marks a submission outside any transaction, and stores it in one that checks again whether it may be. */
export async function handInAnswer(seat: Seat, handIn: HandIn): Promise<AttemptReply> {
  const { bank } = seat;
  const seen = await readStanding(seat);
  requireOpened(termsOf(seen), seat.course, handIn.time);
  const asked = questionMeant(seen, handIn);
  const repeated = await earlierReply(await bank.database.reader(), seen, asked, handIn);
  if (repeated) return repeated;
  const arrival = arrivalOf(seen, asked, handIn);
  requireAttempt(bank, termsOf(seen), asked);
  requireKind(asked.question, handIn);
  const [instance] = await instancesFor(bank, seen, [asked]);
  if (!instance) throw new TestBankError("kernel_unavailable", UNAVAILABLE);
  const outcome = await outcomeOf(bank, asked.question, instance, handIn);

  const reply = await changeStanding(seat, async (sql, standing) => {
    const own = questionMeant(standing, { ...handIn, page: { question: handleOf(asked.work) } });
    const first = await earlierReply(sql, standing, own, handIn);
    if (first) return first;
    // A regrade came between, so it is marked again by the mended key.
    if (own.question.rev !== asked.question.rev) return own.question.number;
    // Another request or server has marked the held answer that this one repeats.
    const twin = arrival.time < handIn.time && own.attempts.find(({ time }) => time === arrival.time);
    if (twin) return replyFor(standing, own, twin);
    requireAttempt(bank, termsOf(standing), own);
    const made = await saveOutcome(sql, standing, own, arrival, handIn, outcome);
    if (made && handIn.idempotencyKey !== undefined)
      await sql
        .insertInto("replies")
        .values({ ...keyOfReply(own.work, handIn.idempotencyKey), reply: JSON.stringify(made) })
        .execute();
    return made;
  });
  if (typeof reply === "number") return handInAnswer(seat, { ...handIn, number: reply });
  if (reply) return reply;
  throw new TestBankError("kernel_unavailable", HELD, {
    retryAfter: 5,
    cause: "fault" in outcome ? outcome.fault : undefined,
  });
}

export const UNAVAILABLE =
  "This question cannot be shown just now, which is no fault of yours. Try again in a minute, and tell your instructor if it stays so.";
