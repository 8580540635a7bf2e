import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { Answer, ExerciseBody, Grade, Principal, SolutionBody } from "../core/types.ts";
import { answerKey } from "../grading/answer-key.ts";
import { markAll } from "../grading/mark.ts";
import type { KeyedPart } from "../parts/part-type.ts";
import type { Bank } from "./bank.ts";
import { getExercise, getSolution, type Wanted } from "./generate.ts";

/** Both bodies of one seed and revision, and the key that they make. */
export interface Solved {
  exercise: ExerciseBody;
  solution: SolutionBody;
  key: KeyedPart[];
}

export async function solve(
  bank: Bank,
  caller: Principal,
  id: string,
  wanted: Wanted & { seed: number },
): Promise<Solved> {
  // The solution first, so that a caller who may not have it starts no run. Its rev then pins the exercise.
  const solution = await getSolution(bank, caller, id, wanted);
  const exercise = await getExercise(bank, caller, id, { ...wanted, rev: solution.rev });
  return { exercise, solution, key: answerKey(exercise, solution.solutions) };
}

/**
 * Marks one answer for each part. Whoever may not see the solution may not grade either, since guesses would find it.
 *
 * @example
 * const { score, points } = await grade(bank, "anyone", "0Y7x", { seed: 7, answers: ["0.04"] });
 */
export async function grade(
  bank: Bank,
  caller: Principal,
  id: string,
  wanted: Wanted & { seed: number; answers: Answer[] },
): Promise<Grade> {
  const { key } = await solve(bank, caller, id, wanted);
  if (wanted.answers.length !== key.length) {
    throw new TestBankError(
      "bad_request",
      `This instance has ${plural(key.length, "part")}. Give one answer for each, and null for a blank.`,
    );
  }
  return markAll(key, wanted.answers);
}
