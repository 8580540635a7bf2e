import { Hono } from "hono";
import { maySolve, noSuchExercise } from "../../bank/access.ts";
import type { Bank } from "../../bank/bank.ts";
import { getExercise, getSolution } from "../../bank/generate.ts";
import { TestBankError } from "../../core/errors.ts";
import { randomPracticeSeed } from "../../core/seeds.ts";
import { plural } from "../../core/text.ts";
import type { Summary } from "../../core/types.ts";
import type { Attempt } from "../../web/attempt.ts";
import { link } from "../../web/layout.ts";
import { type HomeworkView, homeworkPage, practicePage } from "../../web/pages/practice.ts";
import { attemptOf } from "../attempts.ts";
import { type AppContext, type AppEnv, callerOf, onLeave } from "../context.ts";
import { faultOf } from "../errors.ts";
import { replyPage } from "../page-replies.ts";
import { originOf, seedAndRev } from "../params.ts";
import type { Charge } from "../rate-limit.ts";
import { replyCsv } from "../replies.ts";

const MAX_HOMEWORK = 20;

export function practicePageRoutes(bank: Bank, charge: Charge): Hono<AppEnv> {
  const attempt = async (c: AppContext, record: Summary, seed: number, rev?: string): Promise<Attempt> => {
    const [caller, wanted] = [callerOf(c), { seed, onLeave: onLeave(c) }];
    const exercise = await getExercise(bank, caller, record.id, { ...wanted, rev });
    return attemptOf(c, exercise, maySolve(caller, record, seed), () =>
      getSolution(bank, caller, record.id, { ...wanted, rev: exercise.rev }),
    );
  };

  /** The exercises that a homework link picks, and what to say of those that are left out. */
  const pick = (c: AppContext, { ids, ...search }: Record<string, string>): { records: Summary[]; notes: string[] } => {
    if (!ids && !search.tags && !search.q)
      throw new TestBankError("bad_request", "A homework set needs exercises. Tick some on the search page.");
    const found = bank.search(callerOf(c), search).exercises;
    const wanted = ids ? [...new Set(ids.split(/[, ]+/).filter(Boolean))].slice(0, 1000) : found.map(({ id }) => id);
    const byId = new Map(found.map((record) => [record.id, record]));
    const records = wanted.flatMap((id) => byId.get(id) ?? []);
    if (records.length === 0)
      throw ids
        ? noSuchExercise()
        : new TestBankError("not_found", "No exercise matches this set's link. Ask whoever gave it to you.");
    const notes = [
      ...(records.length < wanted.length
        ? [`The link names ${plural(wanted.length - records.length, "exercise")} that the bank does not have.`]
        : []),
      ...(records.length > MAX_HOMEWORK
        ? [`A set holds ${MAX_HOMEWORK} exercises at most. These are the first of ${records.length}.`]
        : []),
    ];
    return { records: records.slice(0, MAX_HOMEWORK), notes };
  };

  return new Hono<AppEnv>()
    .on(["GET", "POST"], "/practice/:id", async (c) => {
      const record = bank.find(callerOf(c), c.req.param("id"));
      const { seed, rev } = seedAndRev(c);
      if (seed === undefined) return c.redirect(link(`/practice/${record.id}`, { seed: randomPracticeSeed(), rev }));
      return replyPage(c, practicePage(record, await attempt(c, record, seed, rev)));
    })

    .get("/practice/:id/data.csv", async (c) =>
      replyCsv(c, await getExercise(bank, callerOf(c), c.req.param("id"), { ...seedAndRev(c), onLeave: onLeave(c) })),
    )

    .get("/homework", async (c) => {
      const { tags = "", q = "", language = "" } = c.req.query();
      const query = { ids: c.req.queries("ids")?.join() ?? "", tags, q, language };
      const { records, notes } = pick(c, query);
      const { seed } = seedAndRev(c);
      if (seed === undefined) return c.redirect(`${link("/homework", { ...query, seed: randomPracticeSeed() })}#new`);
      charge(c, records.length - 1);
      const item = async (record: Summary): Promise<HomeworkView["items"][number]> => ({
        record,
        shown: await attempt(c, record, seed).then(
          (made) => ({ attempt: made }),
          (error) => ({ fault: faultOf(error, callerOf(c)) }),
        ),
      });
      const items = await Promise.all(records.map(item));
      return replyPage(c, homeworkPage({ query, items, notes, nextSeed: randomPracticeSeed(), origin: originOf(c) }));
    });
}
