import { readFile } from "node:fs/promises";
import { Hono } from "hono";
import pLimit from "p-limit";
import { TestBankError } from "../core/errors.ts";
import type { ScanFolder } from "../scans/folder.ts";
import type { Review, ReviewItem } from "../scans/review.ts";
import { layout } from "../web/layout.ts";
import { itemPage, overviewPage } from "../web/pages/review.ts";
import type { AppContext, AppEnv } from "./context.ts";
import { errorBoundary } from "./errors.ts";
import { assetRoutes, replyHtml } from "./page-replies.ts";

const MAX_ANSWER = 2000;

/** The pages that settle scanned answers. `root` has a secret in it, which keeps out other sites and this machine's other users. */
export function createReviewApp(
  folder: ScanFolder,
  review: Review,
  root: string,
  command: string,
  report: (fault: unknown) => void,
): Hono<AppEnv> {
  const inTurn = pLimit(1);
  let latest: ReviewItem[] | undefined;
  const load = async (): Promise<ReviewItem[]> => {
    latest = await inTurn(() => review.items());
    return latest;
  };
  const itemIn = (c: AppContext, items: ReviewItem[]): ReviewItem => {
    const item = items.find(({ id }) => id === c.req.param("item"));
    if (!item) throw new TestBankError("not_found", "There is no such answer to settle.");
    return item;
  };
  const picture = async (c: AppContext, isWhole: boolean): Promise<Response> => {
    const item = itemIn(c, latest ?? (await load()));
    const scan = item.scans[Number(c.req.param("copy"))];
    if (!scan) throw new TestBankError("not_found", "There is no such scan.");
    const bytes = await (isWhole ? readFile(folder.copyOf(scan.id)) : review.crop(item, scan));
    return c.body(new Uint8Array(bytes), 200, { "content-type": "image/jpeg", "cache-control": "no-store" });
  };

  return new Hono<AppEnv>()
    .onError(errorBoundary(report))
    .route("/", assetRoutes())
    .get(root, async (c) => replyHtml(c, layout(overviewPage(root, await load(), command))))
    .get(`${root}:item/:copy`, (c) => picture(c, false))
    .get(`${root}:item/:copy/page`, (c) => picture(c, true))
    .get(`${root}:item`, async (c) => {
      const items = await load();
      return replyHtml(c, layout(itemPage(root, items, itemIn(c, items))));
    })
    .post(`${root}:item`, async (c) => {
      const [form, items] = [new URLSearchParams(await c.req.text()), await load()];
      const [answer = "", points = ""] = ["answer", "points"].map((name) =>
        form.get(name)?.trim().slice(0, MAX_ANSWER),
      );
      const item = itemIn(c, items);
      try {
        await inTurn(() => review.settle(item, answer === "-" ? "" : answer || undefined, points));
      } catch (error) {
        if (!(error instanceof TestBankError)) throw error;
        return replyHtml(c, layout(itemPage(root, items, item, { problem: error.message, answer, points })), 400);
      }
      return c.redirect(root + (items.slice(items.indexOf(item) + 1).find(({ isOpen }) => isOpen)?.id ?? ""), 303);
    });
}
