import { strToU8, zipSync } from "fflate";
import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { grade } from "../../bank/grade.ts";
import { publicKeyOf } from "../../checks/submissions/receipt.ts";
import { buildSuite, MAX_FROZEN, SAMPLED_SEEDS } from "../../checks/suite.ts";
import { MB } from "../../core/limits.ts";
import { validated } from "../../core/schemas.ts";
import type { Answer } from "../../core/types.ts";
import { type AppEnv, callerOf, onLeave } from "../context.ts";
import { readJsonBody, wholeNumber } from "../params.ts";
import type { Charge } from "../rate-limit.ts";
import { attachment, reply, replyJson } from "../replies.ts";
import { siteOf } from "../site.ts";

interface GradeRequest {
  seed: number;
  rev?: string;
  answers: Answer[];
}

export function gradingRoutes(bank: Bank, charge: Charge): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .post("/api/exercises/:id/grade", async (c) => {
      const { seed, rev, answers } = validated<GradeRequest>(
        "gradeRequest",
        await readJsonBody(c, MB / 4),
        "bad_request",
      );
      return replyJson(
        c,
        "grade",
        await grade(bank, callerOf(c), c.req.param("id"), { seed, rev, answers, onLeave: onLeave(c) }),
      );
    })

    .get("/api/exercises/:id/checks.zip", async (c) => {
      const id = c.req.param("id");
      const frozen = wholeNumber(c, "frozen", 0, MAX_FROZEN);
      charge(c, frozen || SAMPLED_SEEDS);
      const source = frozen > 0 ? { frozen } : { url: siteOf(c) };
      const files = await buildSuite(bank, callerOf(c), id, {
        ...source,
        file: c.req.query("file") || undefined,
        rev: c.req.query("rev") || undefined,
        onLeave: onLeave(c),
      });
      const zip = zipSync(Object.fromEntries([...files].map(([name, text]) => [name, strToU8(text)])), { level: 1 });
      return reply(c, Buffer.from(zip), 200, {
        "content-type": "application/zip",
        ...attachment(`${id}-checks.zip`),
      });
    })

    .get("/api/public-key", async (c) =>
      reply(c, await publicKeyOf(bank), 200, { "content-type": "text/plain; charset=utf-8" }),
    );
}
