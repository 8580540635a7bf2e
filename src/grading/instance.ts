import type { Answer, ExerciseBody, Grade, Ruling, SolutionBody } from "../core/types.ts";
import { invalidOutput } from "../engine/body.ts";
import type { Engine } from "../engine/engine.ts";
import type { Asking } from "../engine/generator.ts";
import type { Prepared } from "../engine/prepare.ts";
import { flatten } from "../parts/answers.ts";
import type { KeyedPart } from "../parts/part-type.ts";
import { typeOf } from "../parts/registry.ts";
import type { GradeSection } from "./mark.ts";
import { markAll } from "./mark.ts";

/** Both bodies of one seed and revision, and the key that they make. */
export interface Solved {
  exercise: ExerciseBody;
  solution: SolutionBody;
  key: KeyedPart[];
}

/** A follow-through that could match no answer is the exercise's fault, and must not pass for the student's. */
function checkFollowThrough(rulings: (Ruling | null)[], key: KeyedPart[]): void {
  for (const [index, part] of key.entries()) {
    const { solution = [] } = rulings[index] ?? {};
    const solved = flatten(solution).length > 0 && typeOf(part).key(solution, part);
    if (solved && "problem" in solved && solved.kind !== "out_of_range")
      throw invalidOutput(`its grade section's solution for part ${index + 1} ${solved.problem}`);
  }
}

/** Marks an instance by all of its rules, for a caller who may see its solution. */
export function markInstance(
  { generator }: Engine,
  prepared: Prepared,
  { exercise, key }: Pick<Solved, "exercise" | "key">,
  answers: Answer[],
  asking: Asking = {},
): Promise<Grade> {
  const gradeSection: GradeSection = async (values) => {
    const rulings = await generator.rulings(prepared, exercise.seed, values, asking);
    checkFollowThrough(rulings, key);
    return rulings;
  };
  return markAll(key, answers, { slips: true, ...(prepared.grade && { gradeSection }) });
}
