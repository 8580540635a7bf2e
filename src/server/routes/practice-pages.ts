import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { getExercise, getSolution } from "../../bank/generate.ts";
import type { ExerciseBody, SolutionBody, Summary } from "../../core/types.ts";
import { maySolve } from "../../policy/exercises.ts";
import { urlOf } from "../../web/layout.ts";
import { practicePage } from "../../web/pages/practice.ts";
import type { Solver } from "../attempts.ts";
import { attemptOf, requestOf } from "../attempts.ts";
import { type AppContext, type AppEnv, callerOf, onLeave } from "../context.ts";
import { replyFigure, replyPage } from "../page-replies.ts";
import { seedAndRev } from "../params.ts";
import { replyCsv } from "../replies.ts";
import { redirect } from "../site.ts";

/** What gets an instance's solution, if the caller may have it. */
export function solverOf(c: AppContext, bank: Bank, record: Summary, { seed, rev }: ExerciseBody): Solver | undefined {
  if (!maySolve(callerOf(c), record, seed)) return undefined;
  const solve = (): Promise<SolutionBody> =>
    getSolution(bank, callerOf(c), record.id, { seed, rev, onLeave: onLeave(c) });
  return { engine: bank, prepared: bank.prepare(bank.find(callerOf(c), record.id), rev), solve };
}

export function practicePageRoutes(bank: Bank): Hono<AppEnv> {
  const exerciseIn = (c: AppContext): Promise<ExerciseBody> =>
    getExercise(bank, callerOf(c), c.req.param("id") ?? "", { ...seedAndRev(c), onLeave: onLeave(c) });

  return new Hono<AppEnv>()
    .on(["GET", "POST"], "/practice/:id", async (c) => {
      const record = bank.find(callerOf(c), c.req.param("id"));
      const { seed, rev } = seedAndRev(c);
      if (seed === undefined) {
        const ready = bank.generator.practiceSeed(bank.prepare(record, rev), "exercise");
        return redirect(c, urlOf(`/practice/${record.id}`, { seed: ready, rev }));
      }
      const exercise = await getExercise(bank, callerOf(c), record.id, { seed, rev, onLeave: onLeave(c) });
      const attempt = await attemptOf(c, exercise, await requestOf(c, exercise), solverOf(c, bank, record, exercise));
      return replyPage(c, practicePage(record, attempt));
    })

    .get("/practice/:id/data.csv", async (c) => replyCsv(c, await exerciseIn(c)))

    .get("/practice/:id/figures/:figure", async (c) => replyFigure(c, await exerciseIn(c)));
}
