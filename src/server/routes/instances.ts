import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { dataCsv } from "../../bank/data-table.ts";
import { checkSeedCount, getExercise, instanceText, instanceTexts } from "../../bank/generate.ts";
import { validated } from "../../core/schemas.ts";
import { type AppEnv, callerOf, onLeave } from "../context.ts";
import { errorBody } from "../errors.ts";
import { readJsonBody, seedAndRev, wantsSolution } from "../params.ts";
import type { Charge } from "../rate-limit.ts";
import { reply } from "../replies.ts";

interface InstancesRequest {
  seeds: number[];
  solution?: boolean;
  rev?: string;
}

export function instanceRoutes(bank: Bank, charge: Charge): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .get("/:id{[0-9a-zA-Z]{4}}", async (c) => {
      const section = wantsSolution(c) ? "solution" : "exercise";
      return reply(
        c,
        await instanceText(bank, callerOf(c), c.req.param("id"), section, { ...seedAndRev(c), onLeave: onLeave(c) }),
      );
    })

    .post("/api/exercises/:id/instances", async (c) => {
      const caller = callerOf(c);
      const body = await readJsonBody(c, 100 * bank.limits.seeds + 1000);
      const { seeds, solution, rev } = validated<InstancesRequest>("instancesRequest", body, "bad_request");
      checkSeedCount(bank, caller, seeds.length);
      charge(c, Math.max(0, seeds.length - 1));
      const results = await instanceTexts(bank, caller, c.req.param("id"), solution ? "solution" : "exercise", {
        seeds,
        rev,
        onLeave: onLeave(c),
      });
      const texts = results.map((result, index) =>
        typeof result === "string" ? result : JSON.stringify({ seed: seeds[index], ...errorBody(result, caller) }),
      );
      return reply(c, `{"instances":[${texts.join(",")}]}`);
    })

    .get("/api/exercises/:id/data.csv", async (c) => {
      const { id, seed, random } = await getExercise(bank, callerOf(c), c.req.param("id"), {
        ...seedAndRev(c),
        onLeave: onLeave(c),
      });
      return reply(c, dataCsv(random, c.req.query("name") || undefined), 200, {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": `attachment; filename="${id}-${seed}.csv"`,
      });
    });
}
