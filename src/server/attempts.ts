import { TestBankError } from "../core/errors.ts";
import { MB } from "../core/limits.ts";
import type { ExerciseBody, SolutionBody } from "../core/types.ts";
import { answerKey } from "../grading/answer-key.ts";
import { markAll } from "../grading/mark.ts";
import { type Attempt, answersOf, typedIn } from "../web/attempt.ts";
import type { AppContext } from "./context.ts";
import { readForm, wantsSolution } from "./params.ts";

/** Does what the request asks with an instance: check the answers that it posts, show the solution, or neither. */
export async function attemptOf(
  c: AppContext,
  exercise: ExerciseBody,
  maySolve: boolean,
  solve: () => Promise<SolutionBody>,
): Promise<Attempt> {
  const form = c.req.method === "POST" ? await readForm(c, MB / 4) : undefined;
  const attempt: Attempt = { exercise, maySolve, typed: form ? typedIn(form, exercise) : [] };
  const showsSolution = form ? form.get("do") === "solve" : wantsSolution(c);
  if (!maySolve || (!form && !showsSolution)) return attempt;
  try {
    const solution = await solve();
    if (showsSolution) attempt.solution = solution;
    if (!showsSolution || attempt.typed.flat().some(Boolean))
      attempt.grade = markAll(answerKey(exercise, solution.solutions), answersOf(attempt));
  } catch (error) {
    // The question and the typed answers stay on the page.
    if (!(error instanceof TestBankError) || error.code === "internal") throw error;
    attempt.notice =
      error.code === "no_solution" ? "This exercise has no solution, so it cannot be checked." : error.message;
  }
  return attempt;
}
