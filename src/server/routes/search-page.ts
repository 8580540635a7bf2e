import { setTimeout as sleep } from "node:timers/promises";
import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { getExercise } from "../../bank/generate.ts";
import { renderMissingWords } from "../../bank/words.ts";
import { TestBankError } from "../../core/errors.ts";
import { fold } from "../../core/text.ts";
import type { Listing } from "../../core/types.ts";
import { otherReadings } from "../../store/tag-query.ts";
import { tagTerm } from "../../web/fragments.ts";
import { PAGE_SIZE, type SearchView, sampleOrExcuse, searchPage } from "../../web/pages/search.ts";
import { type AppContext, type AppEnv, callerOf } from "../context.ts";
import { isForPage, replyHtml, replyPage } from "../page-replies.ts";
import { wholeNumber } from "../params.ts";

/** Always the same seed, so that samples come from the cache. */
export const SAMPLE_SEED = 1;
/** A page does not wait long for its samples. Its script fetches the rest, and they go on being made meanwhile. */
const SAMPLE_WAIT_MS = { whileTyping: 100, otherwise: 2500 };

function completions(query: string, tags: string[]): [string, string][] {
  const last = query.split(/\b(?:AND|OR|NOT)\b|[&|!()"]/).at(-1) ?? "";
  const near = tags.filter((tag) => fold(last) && fold(tag) !== fold(last) && fold(tag).includes(fold(last)));
  return near.slice(0, 10).map((tag) => [tag, `${query.slice(0, -last.length)} ${tagTerm(tag)}`.trim()]);
}

export function searchPageRoutes(bank: Bank): Hono<AppEnv> {
  const sampleOf = (c: AppContext, id: string): Promise<SearchView["samples"][number]> =>
    getExercise(bank, callerOf(c), id, { seed: SAMPLE_SEED, bulk: true }).catch(() => "failed" as const);

  const suggestionsFor = (c: AppContext, query: SearchView["query"]): [string, string][] => {
    const findsAny = (tags: string): boolean => {
      try {
        return bank.search(callerOf(c), { ...query, tags, limit: 0 }).total > 0;
      } catch {
        // This reading is no query.
        return false;
      }
    };
    const readings = otherReadings(query.tags).filter(findsAny);
    return readings.length > 0
      ? readings.map((tags) => [tags, tags])
      : completions(query.tags, Object.keys(bank.tags(callerOf(c))));
  };

  return new Hono<AppEnv>()
    .get("/", async (c, next) => {
      if (!isForPage(c)) return next();
      const { q = "", tags = "", language = "" } = c.req.query();
      const query = { q, tags, language };
      const asked = Math.max(1, wholeNumber(c, "page", 1, 1e6));
      let listing: Listing;
      try {
        if (query.q) await renderMissingWords(bank);
        listing = bank.search(callerOf(c), query);
      } catch (error) {
        if (!(error instanceof TestBankError)) throw error;
        return replyPage(
          c,
          searchPage({
            query,
            page: 1,
            error,
            listing: { exercises: [], total: 0, last_updated: "" },
            tagCounts: {},
            samples: [],
          }),
          400,
        );
      }
      const page = Math.min(asked, Math.ceil(listing.total / PAGE_SIZE) || 1);
      const tagCounts = bank.tags(callerOf(c), new Set(listing.exercises.map(({ id }) => id)));
      const suggestions = listing.total === 0 ? suggestionsFor(c, query) : [];
      listing.exercises = listing.exercises.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
      const waited = sleep(
        c.req.header("x-has-script") ? SAMPLE_WAIT_MS.whileTyping : SAMPLE_WAIT_MS.otherwise,
        undefined,
        { ref: false },
      );
      const samples = await Promise.all(listing.exercises.map(({ id }) => Promise.race([sampleOf(c, id), waited])));
      return replyPage(c, searchPage({ query, page, listing, tagCounts, samples, suggestions }));
    })

    .get("/exercises/:id/sample", async (c) => {
      const { id } = bank.find(callerOf(c), c.req.param("id"));
      return replyHtml(sampleOrExcuse(id, await sampleOf(c, id)));
    });
}
