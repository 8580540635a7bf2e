import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { type AppContext, type AppEnv, callerOf } from "../context.ts";
import { flag, wholeNumber } from "../params.ts";
import { replyJson, replyValidated } from "../replies.ts";

export const MAX_PAGE = 1000;

export function catalogueRoutes(bank: Bank): Hono<AppEnv> {
  const listing = (c: AppContext): Response => {
    const { tags, q, language } = c.req.query();
    const page = { limit: wholeNumber(c, "limit", 100, MAX_PAGE), offset: wholeNumber(c, "offset", 0, 1e9) };
    return replyValidated(c, "listing", bank.search(callerOf(c), { tags, q, language, ...page }));
  };
  return new Hono<AppEnv>()
    .get("/", listing)
    .get("/api/exercises", listing)
    .get("/api/exercises/:id", (c) =>
      replyValidated(c, "recordView", bank.view(callerOf(c), c.req.param("id"), flag(c, "data"))),
    )
    .get("/api/tags", (c) => replyJson(c, bank.tags(callerOf(c))));
}
