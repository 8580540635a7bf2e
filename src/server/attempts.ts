import { TestBankError } from "../core/errors.ts";
import { MB } from "../core/limits.ts";
import type { ExerciseBody, SolutionBody } from "../core/types.ts";
import { answerKey } from "../grading/answer-key.ts";
import { markAll } from "../grading/mark.ts";
import { type Attempt, answersOf, typedIn } from "../web/attempt.ts";
import { trouble } from "../web/fragments.ts";
import { type AppContext, callerOf } from "./context.ts";
import { faultOf } from "./errors.ts";
import { readForm, wantsSolution } from "./params.ts";

/** What a student has typed for one instance, and asks to have done with it. */
export interface AttemptRequest {
  typed: string[][];
  action?: "check" | "solve";
}

export async function postedForm(c: AppContext): Promise<FormData | undefined> {
  return c.req.method === "POST" ? readForm(c, MB / 4) : undefined;
}

/** The request of a page that has one instance. */
export async function requestOf(c: AppContext, exercise: ExerciseBody): Promise<AttemptRequest> {
  const form = await postedForm(c);
  if (!form) return { typed: [], action: wantsSolution(c) ? "solve" : undefined };
  return { typed: typedIn(form, exercise), action: form.get("do") === "solve" ? "solve" : "check" };
}

/** Checks the answers, shows the solution, or does neither. Without `solve` the caller may not have the solution. */
export async function attemptOf(
  c: AppContext,
  exercise: ExerciseBody,
  { typed, action }: AttemptRequest,
  solve?: () => Promise<SolutionBody>,
): Promise<Attempt> {
  const attempt: Attempt = { exercise, maySolve: !!solve, typed };
  if (!solve || !action) return attempt;
  try {
    const solution = await solve();
    if (action === "solve") attempt.solution = solution;
    if (action === "check" || typed.flat().some(Boolean))
      attempt.grade = await markAll(answerKey(exercise, solution.solutions), answersOf(attempt));
  } catch (error) {
    // The question and the typed answers stay on the page.
    const isAbsent = error instanceof TestBankError && error.code === "no_solution";
    attempt.fault = isAbsent
      ? trouble("This exercise has no solution, so it cannot be checked.")
      : faultOf(error, callerOf(c));
  }
  return attempt;
}
