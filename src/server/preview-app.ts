import { basename } from "node:path";
import { Hono } from "hono";
import { NO_ID } from "../bank/audit/audit.ts";
import type { Engine } from "../bank/bank.ts";
import { filesOf, loadExercise } from "../bank/files/load.ts";
import { prepare, sourceOfDraft } from "../bank/instances/prepare.ts";
import type { OnLeave } from "../bank/instances/shared-runs.ts";
import { TestBankError } from "../core/errors.ts";
import { sha256 } from "../core/revision.ts";
import { randomPracticeSeed } from "../core/seeds.ts";
import type { Draft, Section, SolutionBody } from "../core/types.ts";
import { stampOf } from "../store/files.ts";
import { layout } from "../web/layout.ts";
import { type PreviewView, previewPage } from "../web/pages/preview.ts";
import { attemptOf } from "./attempts.ts";
import { type AppContext, type AppEnv, onLeave } from "./context.ts";
import { asTestBankError, errorBoundary, faultOf } from "./errors.ts";
import { assetRoutes, replyHtml } from "./page-replies.ts";
import { seedAndRev } from "./params.ts";
import { replyCsv } from "./replies.ts";

interface Reading {
  version: string;
  /** What was read, or why it could not be. */
  draft?: Draft;
  fault?: unknown;
}

/** The practice page for a file that is being edited. It reads the file anew for every request. */
export function createPreviewApp(engine: Engine, path: string): Hono<AppEnv> {
  const version = (): string => sha256(filesOf(path, engine.limits).map(stampOf).join()).slice(0, 16);

  /** New code under an old version would be fetched again, which wipes the page's results. So a save restarts this. */
  const read = (): Reading => {
    const reading: Reading = { version: version() };
    try {
      reading.draft = loadExercise(path, engine.limits).draft;
    } catch (error) {
      reading.fault = error;
    }
    return version() === reading.version ? reading : read();
  };

  const make = async <T>(c: AppContext, reading: Reading, section: Section, seed: number): Promise<T> => {
    const { draft, fault } = reading;
    if (!draft) throw fault;
    const prepared = prepare(sourceOfDraft(draft, draft.id ?? NO_ID), engine.limits.timeoutSeconds);
    // A run that hangs is called off by the next save, so that the page can recover.
    const untilSaved: OnLeave = (leave) => {
      const timer = setInterval(() => version() !== reading.version && leave(), 200);
      const undo = onLeave(c)(leave);
      return () => {
        clearInterval(timer);
        undo();
      };
    };
    return JSON.parse(await engine.generator.instance(prepared, section, seed, { onLeave: untilSaved }));
  };

  const reportOwnFault = (thrown: unknown): void => {
    if (asTestBankError(thrown).code === "internal") engine.report(String((thrown as Error).stack));
  };

  return new Hono<AppEnv>()
    .onError(errorBoundary(reportOwnFault))
    .use((c, next) => {
      // It shows solutions to whoever asks, so a site that points its own name at this machine must get nothing.
      if (/^(localhost|127\.0\.0\.1)$/.test(new URL(c.req.url).hostname)) return next();
      throw new TestBankError("forbidden", "Open the preview at localhost.");
    })
    .route("/", assetRoutes())
    .get("/version", (c) => c.text(version()))
    .get("/data.csv", async (c) => replyCsv(c, await make(c, read(), "exercise", seedAndRev(c).seed ?? 1)))
    .on(["GET", "POST"], "/", async (c) => {
      const { seed } = seedAndRev(c);
      if (seed === undefined) return c.redirect(`/?seed=${randomPracticeSeed()}`);
      const reading = read();
      const view: PreviewView = { title: reading.draft?.title || basename(path), seed, version: reading.version };
      try {
        const solve = (): Promise<SolutionBody> => make(c, reading, "solution", seed);
        view.attempt = await attemptOf(c, await make(c, reading, "exercise", seed), true, solve);
        view.attempt.solution = await solve();
      } catch (error) {
        view.fault = faultOf(error, "author");
      }
      return replyHtml(layout(previewPage(view)));
    });
}
