import { TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { Answer, Caller, ExerciseBody, Grade, SolutionBody } from "../core/types.ts";
import { answerKey, type KeyedPart } from "../grading/answer-key.ts";
import { markAll } from "../grading/mark.ts";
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
  caller: Caller,
  id: string,
  wanted: Wanted & { seed: number },
): Promise<Solved> {
  // The solution first, so that a caller who may not have it starts no run. Its rev then pins the exercise.
  const solution = await getSolution(bank, caller, id, wanted);
  const exercise = await getExercise(bank, caller, id, { ...wanted, rev: solution.rev });
  return { exercise, solution, key: answerKey(exercise, solution.solutions) };
}

/** Whoever may not see the solution may not grade either, since guesses would find it. */
export async function grade(
  bank: Bank,
  caller: Caller,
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
