import type { Bank } from "../bank/bank.ts";
import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { ExtensionRequest } from "../core/types.ts";
import type { InCourse } from "../courses/course.ts";
import { bodiesOf, instancesFor, storedInstances } from "../courses/instances.ts";
import { findStudent, shownId } from "../courses/members.ts";
import { exposedQuestions } from "../courses/scores.ts";
import type { QuestionStanding, Standing } from "../courses/standing.ts";
import { attemptsLeft, phaseAt, termsOf } from "../courses/terms.ts";
import { isoTime, parseTime, timeText } from "../courses/times.ts";
import type { Move } from "../courses/totals.ts";
import { flagOf, upsert } from "../db/rows.ts";
import type { Instance } from "../db/tables.ts";
import { changeMarks } from "./change.ts";

export interface Extended {
  student: string;
  due: string | null;
  /** In the course's zone. */
  dueText: string | null;
  attempts: number | null;
  timeLimit: number | null;
  moved: Move[];
  warnings: string[];
}

const TERMS = [
  { term: "due", less: "an earlier due time" },
  { term: "attempts", less: "fewer attempts" },
  { term: "timeLimit", less: "a shorter time limit" },
] as const;

/** An exercise with few variants may draw one whose solution the student has seen. */
async function repeatsIn(bank: Bank, standing: Standing, renewed: string[]): Promise<string[]> {
  const questions = standing.questions.filter(({ question }) => renewed.includes(question.id));
  const fresh = await instancesFor(bank, standing, questions);
  const all = await storedInstances(await bank.database.reader(), standing.member.id, renewed);
  const solutionOf = (instance: Instance): string => JSON.stringify(bodiesOf(instance).solution.solutions);
  return questions.flatMap(({ question }, at) => {
    const now = fresh[at];
    const earlier = all.filter((instance) => instance.question === question.id && instance.round !== now?.round);
    return now && earlier.some((instance) => solutionOf(instance) === solutionOf(now))
      ? `With its new numbers, question ${question.number} has a solution that they have seen.`
      : [];
  });
}

function warningsFor(standing: Standing): string[] {
  const [terms, { course, assignment, sitting, questions }] = [termsOf(standing), standing];
  const exposed = exposedQuestions(standing).map(({ question }) => question.number);
  const isClosed = phaseAt(terms, Date.now()) === "closed";
  const isOutOfTime = isClosed && (terms.due === null || terms.due > Date.now());
  const lesser = TERMS.filter(({ term }) => (sitting[term] ?? Infinity) < (assignment[term] ?? Infinity));
  return [
    lesser.length > 0 &&
      `This student now has ${lesser.map(({ less }) => less).join(" and ")} than the class. An exception replaces the class's terms, and is not added to them.`,
    exposed.length > 0 &&
      `This student has seen the solution of question ${exposed.join(", ")}, and can now answer again. --new-numbers gives them other numbers.`,
    isClosed &&
      `It is closed for them, since ${timeText(terms.closes ?? 0, course.timezone)}. Give ${isOutOfTime ? "a longer time limit, which counts from their start" : "a later due time"}.`,
    !isClosed &&
      questions.every((own) => attemptsLeft(terms, own) === 0) &&
      "They have no attempts left. Give them more.",
  ].filter((warning) => typeof warning === "string");
}

/** One student's exception. What is not given stays as it was, unless `clear` first takes all of it back. */
export async function extend(inCourse: InCourse, slug: string, wanted: ExtensionRequest): Promise<Extended> {
  const { attempts, timeLimit, newNumbers, clear } = wanted;
  const member = await findStudent(inCourse, wanted.student);
  const due = wanted.due === undefined ? undefined : parseTime("due", wanted.due, inCourse.course.timezone, "end");
  const given = Object.entries({ due, attempts, timeLimit }).filter(([, value]) => value !== undefined);
  const words = [
    clear && "earlier exceptions taken back",
    due !== undefined && `due ${timeText(due, inCourse.course.timezone)}`,
    attempts && plural(attempts, "attempt"),
    timeLimit && plural(timeLimit, "minute"),
    newNumbers && "new numbers",
  ].filter(Boolean);
  if (words.length === 0)
    throw new TestBankError("bad_request", "Give a due time, a number of attempts or a time limit.");
  const why = { action: "gave an exception", reason: words.join(", ") };
  let renewed: QuestionStanding[] = [];
  const { moved, standing } = await changeMarks(inCourse, slug, member, why, async (sql, before) => {
    if (due !== undefined && due <= (before.assignment.opens ?? 0))
      throw new TestBankError("bad_request", "That is before the assignment opens. Check the date.");
    const cleared = clear && { due: null, attempts: null, timeLimit: null };
    const sitting = { ...before.sitting, ...cleared, ...Object.fromEntries(given) };
    await upsert(sql, "sittings", [sitting]);
    renewed = newNumbers ? exposedQuestions({ ...before, sitting }) : [];
    await upsert(
      sql,
      "work",
      renewed.map(({ work }) => ({ ...work, round: work.round + 1, solutionShown: flagOf(false) })),
    );
  });
  const terms = termsOf(standing);
  return {
    student: shownId(member),
    due: isoTime(terms.due),
    dueText: terms.due === null ? null : timeText(terms.due, inCourse.course.timezone),
    attempts: terms.attempts,
    timeLimit: terms.timeLimit,
    moved,
    warnings: [
      ...warningsFor(standing),
      ...(await repeatsIn(
        inCourse.bank,
        standing,
        renewed.map(({ question }) => question.id),
      )),
    ],
  };
}
