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
import type { ExerciseBody, Section, SolutionBody } from "../core/types.ts";
import { stampOf } from "../store/files.ts";
import { layout } from "../web/layout.ts";
import { type PreviewView, previewPage } from "../web/pages/preview.ts";
import { attemptOf } from "./attempts.ts";
import { type AppContext, type AppEnv, onLeave } from "./context.ts";
import { errorBoundary, faultOf } from "./errors.ts";
import { assetRoutes, replyHtml } from "./page-replies.ts";
import { seedAndRev } from "./params.ts";
import { replyCsv } from "./replies.ts";

/** The practice page for a file that is being edited. It reads the file anew for every request. */
export function createPreviewApp(engine: Engine, path: string): Hono<AppEnv> {
  const version = (): string => sha256(filesOf(path, engine.limits).map(stampOf).join()).slice(0, 16);
  const open = (c: AppContext, seed: number): { title?: string; make: <T>(section: Section) => Promise<T> } => {
    const { draft } = loadExercise(path, engine.limits);
    const prepared = prepare(sourceOfDraft(draft, draft.id ?? NO_ID), engine.limits.timeoutSeconds);
    // A run that hangs is called off by the next save, so that the page can recover.
    const before = version();
    const untilSaved: OnLeave = (leave) => {
      const timer = setInterval(() => version() !== before && leave(), 200);
      const undo = onLeave(c)(leave);
      return () => {
        clearInterval(timer);
        undo();
      };
    };
    return {
      title: draft.title,
      make: async (section) =>
        JSON.parse(await engine.generator.instance(prepared, section, seed, { onLeave: untilSaved })),
    };
  };

  return new Hono<AppEnv>()
    .onError(errorBoundary(engine.report))
    .use((c, next) => {
      // It shows solutions to whoever asks, so a site that points its own name at this machine must get nothing.
      if (/^(localhost|127\.0\.0\.1)$/.test(new URL(c.req.url).hostname)) return next();
      throw new TestBankError("forbidden", "Open the preview at localhost.");
    })
    .route("/", assetRoutes())
    .get("/version", (c) => c.text(version()))
    .get("/data.csv", async (c) => replyCsv(c, await open(c, seedAndRev(c).seed ?? 1).make<ExerciseBody>("exercise")))
    .on(["GET", "POST"], "/", async (c) => {
      const { seed } = seedAndRev(c);
      if (seed === undefined) return c.redirect(`/?seed=${randomPracticeSeed()}`);
      const view: PreviewView = { title: basename(path), seed, version: version() };
      try {
        const { title, make } = open(c, seed);
        view.title = title || view.title;
        const solve = (): Promise<SolutionBody> => make("solution");
        view.attempt = await attemptOf(c, await make("exercise"), true, solve);
        view.attempt.solution = await solve();
      } catch (error) {
        view.fault = faultOf(error, "author");
      }
      return replyHtml(layout(previewPage(view)));
    });
}
