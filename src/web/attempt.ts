import type { Answer, ExerciseBody, Grade, Part, SolutionBody } from "../core/types.ts";
import { partCount } from "../grading/answer-key.ts";

/** One instance on a page, with whatever the student has done with it so far. */
export interface Attempt {
  exercise: ExerciseBody;
  /** For each part, what its inputs hold: the typed text, or the positions of the ticked options. */
  typed: string[][];
  grade?: Grade;
  solution?: SolutionBody;
  /** Why it could not be checked or solved. */
  notice?: string;
  maySolve: boolean;
}

/** Without `parts` the type follows the solution, which the page must not know, so each gets a line to type in. */
export function partsOf(exercise: ExerciseBody): (Part | undefined)[] {
  return Array.from(
    { length: Math.max(partCount(exercise), exercise.questions.length) },
    (_, index) => exercise.parts?.[index],
  );
}

export function typedIn(form: FormData, exercise: ExerciseBody): string[][] {
  return partsOf(exercise).map((_, index) => form.getAll(`part${index}`).filter((value) => typeof value === "string"));
}

export function answersOf({ exercise, typed }: Pick<Attempt, "exercise" | "typed">): Answer[] {
  return partsOf(exercise).map((part, index) => {
    const values = typed[index] ?? [];
    return part?.options && /choice|multi/.test(part.type)
      ? values.flatMap((at) => part.options?.[Number(at)] ?? [])
      : (values[0] ?? null);
  });
}
