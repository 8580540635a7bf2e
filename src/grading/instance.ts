import type { Answer, ExerciseBody, Grade, Ruling, SolutionBody } from "../core/types.ts";
import { invalidOutput } from "../engine/body.ts";
import type { Engine } from "../engine/engine.ts";
import type { Asking } from "../engine/generator.ts";
import type { Prepared } from "../engine/prepare.ts";
import { flatten } from "../parts/answers.ts";
import type { KeyedPart } from "../parts/part-type.ts";
import { typeOf } from "../parts/registry.ts";
import { keyOf } from "./answer-key.ts";
import type { GradeSection, Marking } from "./mark.ts";
import { markAll } from "./mark.ts";

/** Both bodies of one seed and revision, and the key that they make. */
export interface Solved {
  exercise: ExerciseBody;
  solution: SolutionBody;
  key: KeyedPart[];
}

/** For a caller who may see the solution. */
export async function solveInstance(
  { generator }: Engine,
  prepared: Prepared,
  seed: number,
  asking: Asking,
): Promise<Solved> {
  const [exercise, solution] = await Promise.all(
    (["exercise", "solution"] as const).map(async (section) =>
      JSON.parse(await generator.instance(prepared, section, seed, asking)),
    ),
  );
  return { exercise, solution, key: keyOf(exercise, solution) };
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
  { slips = true, ...asking }: Asking & Pick<Marking, "slips"> = {},
): Promise<Grade> {
  const gradeSection: GradeSection = async (values) => {
    const rulings = await generator.rulings(prepared, exercise.seed, values, asking);
    checkFollowThrough(rulings, key);
    return rulings;
  };
  return markAll(key, answers, { slips, ...(prepared.grade && { gradeSection }) });
}
