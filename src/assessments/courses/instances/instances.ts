// Generates and stores each student's instance of a question.

import { TestBankError } from "../../../common/core/errors.ts";
import type { ExerciseBody, SolutionBody } from "../../../common/core/types.ts";
import type { Bank } from "../../../exercises/bank/bank.ts";
import { deriveSecretSeed } from "../../../exercises/bank/generate.ts";
import { isExerciseCodeError } from "../../../exercises/engine/failures.ts";
import type { RunOptions } from "../../../exercises/engine/generator.ts";
import type { PreparedExercise } from "../../../exercises/engine/prepare.ts";
import { buildInstanceKey } from "../../../exercises/grading/answer-key.ts";
import { type SolvedInstance, solveInstance } from "../../../exercises/grading/instance.ts";
import type { Sql } from "../../../storage/database/connection.ts";
import type { Instance } from "../../../storage/database/tables.ts";
import { type ActiveQuestion, loadQuestions, preparePinnedExercise } from "../assignments/queries.ts";
import { notifyInstructor } from "../log.ts";
import type { QuestionProgress, StudentProgress } from "../progress/progress.ts";
import { loadInstanceFiles, storeInstances } from "./stored-files.ts";
import { hashInstanceContent, loadSeenContent, VariantPicker } from "./variants.ts";

/** After this many failed seeds in a row, the exercise is considered broken. */
const MAX_FAILED_SEEDS = 8;
/** A long search for an unused variant runs this many seeds at once, which takes far fewer trips to the kernel. */
const SEARCH_BATCH = 8;

interface DrawnInstance {
  solved: SolvedInstance;
  /** The last seed that failed before this one worked. */
  failure?: { seed: number; error: TestBankError };
}

/** Whether the error comes from the exercise rather than the server, so that another seed might work. */
export const isExerciseError = (error: unknown): error is TestBankError =>
  isExerciseCodeError(error) ||
  (error instanceof TestBankError && ["not_gradable", "no_solution"].includes(error.code));

/**
 * Tries the secret seeds for `label` in order, until one gives an instance that can be graded and that `picker`
 * accepts. The seeds are even, or odd for practice.
 */
export async function drawInstance(
  bank: Bank,
  prepared: PreparedExercise,
  label: unknown[],
  { isPractice = false, ...options }: RunOptions & { isPractice?: boolean },
  picker?: VariantPicker,
): Promise<DrawnInstance> {
  let failure: DrawnInstance["failure"];
  let solved: SolvedInstance | undefined;
  let failuresInARow = 0;
  let timeouts = 0;
  // A long search mostly draws variants that classmates have, and those need no solution.
  const solveUnlessTaken = async (seed: number): Promise<SolvedInstance | undefined> => {
    const exercise = JSON.parse(await bank.generator.getBody(prepared, "exercise", seed, options));
    return (await picker?.skipIfTaken(exercise)) ? undefined : solveInstance(bank, prepared, seed, options);
  };
  const startRun = (tried: number): { seed: number; run: Promise<SolvedInstance | undefined> } => {
    const seed = deriveSecretSeed(bank, JSON.stringify(["course", ...label, tried])) - Number(isPractice);
    const run = picker?.maySkip ? solveUnlessTaken(seed) : solveInstance(bank, prepared, seed, options);
    // The search may end before this run is needed.
    run.catch(() => {});
    return { seed, run };
  };
  const started: ReturnType<typeof startRun>[] = [];
  for (let tried = 0; failuresInARow < MAX_FAILED_SEEDS && timeouts < 3; tried++) {
    const batchSize = tried < SEARCH_BATCH || failure ? 1 : SEARCH_BATCH;
    if (started.length === 0) started.push(...Array.from({ length: batchSize }, (_, index) => startRun(tried + index)));
    const { seed, run } = started.shift() as ReturnType<typeof startRun>;
    try {
      const drawn = await run;
      failuresInARow = 0;
      if (!drawn) continue;
      solved = drawn;
      if (!picker || (await picker.isDoneAfter(solved))) break;
    } catch (error) {
      if (!isExerciseError(error)) throw error;
      if (error.code === "timeout") timeouts++;
      failuresInARow++;
      failure = { seed, error };
    }
  }
  if (solved) return { solved: picker?.unseen ?? solved, failure };
  throw failure?.error;
}

type InstanceKey = Pick<Instance, "member" | "question" | "round"> & Partial<Pick<Instance, "variant">>;

/** The id, seed and revision are removed from the stored bodies, so that no page or reply can leak them. */
export function buildInstanceRow(key: InstanceKey, { exercise, solution }: SolvedInstance): Instance {
  const serialize = (body: ExerciseBody | SolutionBody): string =>
    JSON.stringify({ ...body, id: "", seed: 0, rev: "" });
  const content = hashInstanceContent({ exercise, solution });
  return {
    variant: null,
    ...key,
    content,
    seed: exercise.seed,
    exercise: serialize(exercise),
    solution: serialize(solution),
  };
}

const parsedExercises = new WeakMap<Instance, ExerciseBody>();

/** The result is cached, because a request needs it several times and figures make the JSON long. */
export function parseInstanceExercise(instance: Instance): ExerciseBody {
  const exercise = parsedExercises.get(instance) ?? JSON.parse(instance.exercise);
  parsedExercises.set(instance, exercise);
  return exercise;
}

export function parseInstance(instance: Instance): SolvedInstance {
  const exercise = parseInstanceExercise(instance);
  const solution = JSON.parse(instance.solution);
  return { exercise, solution, key: buildInstanceKey(exercise, solution) };
}

/** A new instance or the error that prevented it, with any message for the instructor. */
interface NewInstance {
  question: ActiveQuestion;
  instance?: Instance;
  /** Whether the student has had these numbers before, because the exercise has no others. */
  isRepeat?: boolean;
  error?: TestBankError;
  notice?: string;
}

export async function generateStudentInstance(
  bank: Bank,
  question: ActiveQuestion,
  member: string,
  round: number,
  options: RunOptions,
  { isTestStudent = false, isMastery = false } = {},
): Promise<NewInstance> {
  const { id, number, exercise, rev } = question;
  const name = `Question ${number} (${exercise})`;
  try {
    const sql = await bank.database.reader();
    const seen = await loadSeenContent(sql, question, { member, round }, isMastery ? "course" : "mastery");
    const picker = new VariantPicker(seen, isTestStudent ? undefined : { sql, question, member });
    const label = [member, id, round];
    const { solved, failure } = await drawInstance(bank, preparePinnedExercise(bank, question), label, options, picker);
    const notice =
      failure &&
      `${name} failed on a student's seed, so they were given another. Its author can see why with \`testbank run ${exercise} --seed ${failure.seed} --rev ${rev} --solution\`.`;
    return {
      question,
      instance: buildInstanceRow({ member, question: id, round, variant: picker.variant }, solved),
      isRepeat: !picker.unseen,
      notice,
    };
  } catch (error) {
    if (!(error instanceof TestBankError)) throw error;
    const notice = `${name} failed on every seed that was tried for a student, who cannot answer it. Fix it and regrade, or give full credit.`;
    return { question, error, notice: isExerciseError(error) ? notice : undefined };
  }
}

/** Skips instances whose revision a regrade has replaced in the meantime. Returns the current questions by id. */
export async function saveInstances(
  bank: Bank,
  sql: Sql,
  assignment: string,
  generated: NewInstance[],
): Promise<Map<string, ActiveQuestion>> {
  const pinned = new Map((await loadQuestions(sql, assignment)).map((question) => [question.id, question]));
  const current = generated.filter(({ question }) => pinned.get(question.id)?.rev === question.rev);
  const instances = current.flatMap(({ instance }) => instance ?? []);
  await storeInstances(sql, instances, "keep");
  const notices = new Map(current.flatMap(({ question, notice }) => (notice ? [[question.id, notice]] : [])));
  for (const [topic, notice] of notices) {
    await notifyInstructor(sql, assignment, topic, notice);
    bank.report(notice);
  }
  return pinned;
}

/** Every instance that the member has been given. A version that was made ahead is left out until they ask for it. */
export async function loadInstances(sql: Sql, member: string, questions: string[]): Promise<Instance[]> {
  if (questions.length === 0) return [];
  const rows = await sql
    .selectFrom("instances")
    .leftJoin("work", (join) =>
      join.onRef("work.member", "=", "instances.member").onRef("work.question", "=", "instances.question"),
    )
    .selectAll("instances")
    .where("instances.member", "=", member)
    .where("instances.question", "in", questions)
    .where((row) => row("instances.round", "=", 0).or("instances.round", "<=", row.ref("work.round")))
    .execute();
  return loadInstanceFiles(sql, rows);
}

/** The member's instance for each question and round, or undefined where none is stored. */
export async function loadRoundInstances(
  sql: Sql,
  member: string,
  wanted: Pick<Instance, "question" | "round">[],
): Promise<(Instance | undefined)[]> {
  if (wanted.length === 0) return [];
  const questions = wanted.map(({ question }) => question);
  const rows = await sql
    .selectFrom("instances")
    .selectAll()
    .where("member", "=", member)
    .where("question", "in", questions)
    .where("round", "in", [...new Set(wanted.map(({ round }) => round))])
    .execute();
  const instances = await loadInstanceFiles(sql, rows);
  return wanted.map(({ question, round }) => instances.find((row) => row.question === question && row.round === round));
}

/**
 * Returns the student's instance of each question, and generates any that are missing. An entry is undefined if
 * generating it failed.
 */
export async function loadOrGenerateInstances(
  bank: Bank,
  progress: StudentProgress,
  wanted: QuestionProgress[],
): Promise<(Instance | undefined)[]> {
  const { course, assignment, member } = progress;
  const states = wanted.map(({ state }) => state);
  const read = async (): Promise<(Instance | undefined)[]> =>
    loadRoundInstances(await bank.database.reader(), member.id, states);
  if (wanted.every(({ instance }) => instance)) return wanted.map(({ instance }) => instance);
  const found = await read();
  for (const [index, questionProgress] of wanted.entries()) questionProgress.instance = found[index];
  const missing = wanted.filter((_, index) => !found[index]);
  if (missing.length === 0) return found;
  const settings = { isTestStudent: member.role === "trial", isMastery: assignment.mastery !== null };
  // With mastery, two questions from one exercise are made in turn, so that the second can avoid the first's numbers.
  const isFirstUse = ({ question }: QuestionProgress, index: number): boolean =>
    missing.findIndex((other) => other.question.exercise === question.exercise) === index;
  const batch = settings.isMastery ? missing.filter(isFirstUse) : missing;
  const generated = await Promise.all(
    batch.map(({ question, state }) => generateStudentInstance(bank, question, member.id, state.round, {}, settings)),
  );
  const pinned = await bank.database.write({ course: course.id, member: member.id }, async (sql) => {
    // Raising the version makes a regrade that is being planned look at this student again.
    await sql
      .updateTable("sittings")
      .set((row) => ({ version: row("version", "+", 1) }))
      .where("assignment", "=", assignment.id)
      .where("member", "=", member.id)
      .execute();
    return saveInstances(bank, sql, assignment.id, generated);
  });
  const refreshed = wanted.map((questionProgress) => ({
    ...questionProgress,
    instance: undefined,
    question: pinned.get(questionProgress.question.id) ?? questionProgress.question,
  }));
  const isRegraded = refreshed.some(({ question }, index) => question.rev !== wanted[index]?.question.rev);
  const stored = isRegraded ? [] : await read();
  // Another server may have stored the same variant for somebody else a moment earlier.
  const lostRace = generated.some(
    ({ instance }) =>
      instance && pinned.has(instance.question) && !stored.some((row) => row?.question === instance.question),
  );
  const hasMore = batch.length < missing.length && generated.some(({ instance }) => instance);
  return isRegraded || lostRace || hasMore ? loadOrGenerateInstances(bank, progress, refreshed) : stored;
}
