import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { renderMissingWords } from "../../bank/words.ts";
import { type AppContext, type AppEnv, callerOf } from "../context.ts";
import { flag, wholeNumber } from "../params.ts";
import { replyJson } from "../replies.ts";

export const MAX_PAGE = 1000;
export const MAX_OFFSET = 1e9;

export function catalogueRoutes(bank: Bank): Hono<AppEnv> {
  const listing = async (c: AppContext): Promise<Response> => {
    const { tags, q, language } = c.req.query();
    if (q) await renderMissingWords(bank);
    const page = { limit: wholeNumber(c, "limit", 100, MAX_PAGE), offset: wholeNumber(c, "offset", 0, MAX_OFFSET) };
    return replyJson(c, "listing", bank.search(callerOf(c), { tags, q, language, ...page }));
  };
  return new Hono<AppEnv>()
    .get("/", listing)
    .get("/api/exercises", listing)
    .get("/api/exercises/:id", (c) =>
      replyJson(c, "recordView", bank.view(callerOf(c), c.req.param("id"), flag(c, "data"))),
    )
    .get("/api/tags", (c) => replyJson(c, "tagCounts", bank.tags(callerOf(c))));
}
