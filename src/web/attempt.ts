import type { Answer, ExerciseBody, Grade, Part, SolutionBody } from "../core/types.ts";
import { partCount } from "../grading/answer-key.ts";
import { sumPoints } from "../grading/mark.ts";
import { answerIn } from "../parts/inputs.ts";
import { inputOf, typeOf } from "../parts/registry.ts";
import type { Html } from "./layout.ts";

/** One instance on a page, with whatever the student has done with it so far. */
export interface Attempt {
  exercise: ExerciseBody;
  /** For each part, what its inputs hold: the typed text, or the positions of the ticked options. */
  typed: string[][];
  grade?: Grade;
  solution?: SolutionBody;
  /** Why it could not be checked or solved. */
  fault?: Html;
  maySolve: boolean;
  mayHaveHints?: boolean;
  /** Those that were asked for, and how many there are. */
  hints?: string[];
  hintCount?: number;
}

export function partsOf(exercise: ExerciseBody): (Part | undefined)[] {
  return Array.from(
    { length: Math.max(partCount(exercise), exercise.questions.length) },
    (_, index) => exercise.parts?.[index],
  );
}

/** The points that a part can earn with no person to mark it. */
export const pointsOf = (part: Part | undefined): number => (part && typeOf(part).isManual ? 0 : (part?.points ?? 1));

export const pointsOnOffer = ({ exercise, maySolve }: Attempt): number =>
  maySolve ? sumPoints(partsOf(exercise).map(pointsOf)) : 0;

/** Where one form holds several exercises, `prefix` tells their fields apart. */
export function typedIn(form: FormData, exercise: ExerciseBody, prefix = ""): string[][] {
  return partsOf(exercise).map((_, index) =>
    form.getAll(`${prefix}part${index}`).filter((value) => typeof value === "string"),
  );
}

export function answersOf({ exercise, typed }: Pick<Attempt, "exercise" | "typed">): Answer[] {
  return partsOf(exercise).map((part, index) => answerIn(inputOf(part), typed[index] ?? [], part));
}
