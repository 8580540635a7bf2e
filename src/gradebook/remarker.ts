import type { Bank } from "../bank/bank.ts";
import type { ProgramRunner } from "../checks/submissions/program-runner.ts";
import { located, type TestBankError, withRemedy } from "../core/errors.ts";
import type { ExerciseBody } from "../core/types.ts";
import type { AskedQuestion } from "../courses/assignments.ts";
import { preparedOf } from "../courses/assignments.ts";
import { bodiesOf, isFaultOfExercise, storedInstance, storedInstances } from "../courses/instances.ts";
import { essaysIn, filesOf, markAnswers, markFiles } from "../courses/marking.ts";
import type { MarkedAttempt, QuestionStanding, Standing, StoredGrade } from "../courses/standing.ts";
import { storedAttempt } from "../courses/standing.ts";
import type { Sql } from "../db/connection.ts";
import { flagOf, upsert } from "../db/rows.ts";
import type { AttemptRow, Instance, Question, Work } from "../db/tables.ts";
import { differenceOf, fingerprint } from "../engine/fingerprint.ts";
import { sweep } from "../engine/sweep.ts";
import { numbersInText } from "../engine/text.ts";
import { askedOf } from "../exams/draw.ts";
import { changeInParts } from "../exams/marks/regrade.ts";
import type { Solved } from "../grading/instance.ts";
import { solveInstance } from "../grading/instance.ts";

/** What must stay the same for an answer to mean what it meant, even where the words have changed. */
function dataOf(body: ExerciseBody): ExerciseBody {
  return { ...askedOf(body), context: numbersInText(body).join(" "), questions: [], figures: [] };
}

const placeOf = ({ member, question, round }: Instance | Work): string => `${member}:${question}:${round}`;

/** Marks stored answers again under mended revisions. It remembers what it has done, so a second pass costs little. */
export class Remarker {
  readonly #bank: Bank;
  readonly #mended: Map<string, AskedQuestion>;
  readonly #isReworded: boolean;
  readonly #programRunner: () => Promise<ProgramRunner>;
  readonly #instances = new Map<string, Instance>();
  /** Why an instance no longer asks what its student was shown. Until somebody has answered, that is allowed. */
  readonly #changes = new Map<string, TestBankError>();
  readonly #grades = new Map<string, StoredGrade>();

  constructor(bank: Bank, mended: AskedQuestion[], isReworded: boolean, programRunner: () => Promise<ProgramRunner>) {
    this.#bank = bank;
    this.#mended = new Map(mended.map((question) => [question.id, question]));
    this.#isReworded = isReworded;
    this.#programRunner = programRunner;
  }

  /** The standings as they would be with these questions. */
  async remark(sql: Sql, standings: Standing[], questions: AskedQuestion[]): Promise<Standing[]> {
    const after = standings.map((standing) => ({ ...standing, questions: [...standing.questions] }));
    for (const [at, question] of questions.entries()) {
      const isAnswered = after.some(({ questions: own }) => own[at]?.attempts.length || own[at]?.held.length);
      await sweep(after, async (standing) => {
        const own = standing.questions[at] as QuestionStanding;
        const isSeen = this.#mended.has(question.id) && standing.sitting.opened;
        const attempts = isSeen ? await this.#attemptsUnder(sql, question, own, isAnswered) : own.attempts;
        standing.questions[at] = { ...own, question, attempts };
      });
    }
    return after;
  }

  /** Instances that no student has seen are dropped, and made again. */
  async save(sql: Sql, before: Standing[], after: Standing[]): Promise<void> {
    const attemptsIn = (standings: Standing[]): AttemptRow[] =>
      standings.flatMap(({ questions }) => questions.flatMap(({ attempts }) => attempts.map(storedAttempt)));
    const old = attemptsIn(before);
    await upsert(
      sql,
      "attempts",
      attemptsIn(after).filter(({ grade, essays }, at) => grade !== old[at]?.grade || essays !== old[at]?.essays),
    );
    for (const { id, rev, assignment } of this.#mended.values()) {
      const pinned = await sql.selectFrom("questions").select("rev").where("id", "=", id).executeTakeFirstOrThrow();
      if (pinned.rev === rev) continue;
      const trials = sql.selectFrom("members").select("id").where("role", "=", "trial");
      await sql.deleteFrom("attempts").where("question", "=", id).where("member", "in", trials).execute();
      await sql.deleteFrom("instances").where("question", "=", id).execute();
      await sql.deleteFrom("notices").where("assignment", "=", assignment).where("topic", "=", id).execute();
      await upsert(
        sql,
        "instances",
        [...this.#instances.values()].filter(({ question }) => question === id),
      );
    }
    await this.#renew(sql, after);
  }

  /** A new round, on the same seed, refuses an answer from a page that still shows the old question. */
  async #renew(sql: Sql, after: Standing[]): Promise<void> {
    const changed = after.flatMap(({ questions }) => questions).filter(({ work }) => this.#changes.has(placeOf(work)));
    await upsert(
      sql,
      "work",
      changed.map(({ work }) => ({ ...work, round: work.round + 1, solutionShown: flagOf(false) })),
    );
    const instances = changed.flatMap(({ work }) => this.#instances.get(placeOf(work)) ?? []);
    await upsert(
      sql,
      "instances",
      instances.map((instance) => ({ ...instance, round: instance.round + 1 })),
    );
  }

  async #attemptsUnder(
    sql: Sql,
    question: AskedQuestion,
    own: QuestionStanding,
    isAnswered: boolean,
  ): Promise<MarkedAttempt[]> {
    const { member, round: latest } = own.work;
    const keyFor = (round: number): string => placeOf({ ...own.work, round });
    const rounds = [latest, ...own.attempts.map(({ round }) => round)];
    if (rounds.some((round) => !this.#instances.has(keyFor(round)))) {
      for (const stored of await storedInstances(sql, member, [question.id])) {
        const isUsed = [...own.attempts, ...own.held].some(({ round }) => round === stored.round);
        const mended = question.rev === own.question.rev ? stored : await this.#mend(question, stored, isUsed);
        if (mended) this.#instances.set(keyFor(stored.round), mended);
      }
    }
    const made = rounds.map(keyFor).filter((key) => this.#instances.has(key));
    const change = made.map((key) => this.#changes.get(key)).find((found) => found);
    if (change && isAnswered) throw change;
    const marked: MarkedAttempt[] = [];
    for (const attempt of own.attempts) {
      const instance = this.#instances.get(keyFor(attempt.round)) as Instance;
      const answers = JSON.parse(attempt.answers);
      const grade = this.#grades.get(attempt.id) ?? (await this.#mark(sql, question, instance, attempt));
      this.#grades.set(attempt.id, grade);
      const hasEssays = grade.parts.some(({ result }) => result === "manual");
      marked.push({
        ...attempt,
        grade,
        essays: hasEssays ? essaysIn(bodiesOf(instance), grade, answers, attempt.essays) : [],
      });
    }
    return marked;
  }

  async #mark(sql: Sql, question: Question, instance: Instance, { id, answers }: MarkedAttempt): Promise<StoredGrade> {
    if (question.program) return markFiles(this.#bank, await this.#programRunner(), question, await filesOf(sql, id));
    return markAnswers(this.#bank, question, instance, JSON.parse(answers), { bulk: true }).catch((error) =>
      Promise.reject(located(`Nothing was changed. ${question.exercise}`, error)),
    );
  }

  async #mend(question: Question, stored: Instance, isUsed: boolean): Promise<Instance | undefined> {
    const solved = await solveInstance(this.#bank, preparedOf(this.#bank, question), stored.seed, { bulk: true }).catch(
      (error) => {
        if (isUsed || !isFaultOfExercise(error)) throw located(`Nothing was changed. ${question.exercise}`, error);
        this.#changes.set(placeOf(stored), error);
      },
    );
    const change = solved && !question.program && this.#changeIn(question, bodiesOf(stored), solved);
    if (change) this.#changes.set(placeOf(stored), change);
    return solved ? storedInstance(stored, solved) : undefined;
  }

  #changeIn({ exercise: id }: Question, before: Solved, now: Solved): TestBankError | undefined {
    const differenceIn = (view: typeof askedOf): string | undefined =>
      differenceOf(fingerprint(view(before.exercise), "exercise"), fingerprint(view(now.exercise), "exercise"));
    const inData = changeInParts(before.key, now.key) ?? differenceIn(dataOf);
    const difference = inData ?? (this.#isReworded ? undefined : differenceIn(askedOf));
    if (!difference) return undefined;
    const problem = `Nothing was changed, because ${id} no longer asks what the students were asked (${difference}).`;
    const remedy = inData
      ? `Correct only its solution, or give everyone its points with --full-credit ${id}.`
      : "If only its wording or its figures were mended, add --reworded.";
    return withRemedy("conflict", problem, remedy);
  }
}
