import { randomBytes } from "node:crypto";
import { dirname, join } from "node:path";
import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { readManifest } from "../../src/assessments/exams/manifest.ts";
import type { ScanFolder } from "../../src/assessments/scans/folder.ts";
import { formatScanSummary, summariseScans } from "../../src/assessments/scans/summary.ts";
import { TestBankError } from "../../src/common/core/errors.ts";
import { printMessage, printResult, reporter } from "../output.ts";
import { defineCommand, wholeNumber } from "../settings.ts";
import { stopRequested } from "../signals.ts";

interface Options {
  out: string;
  review?: boolean;
  overrides?: string;
  port?: number;
}

async function serveReview(command: Command, folder: ScanFolder, manifest: string, options: Options): Promise<void> {
  const { out, overrides = join(dirname(out), "overrides.csv"), port = 0 } = options;
  const [{ ScanReview }, { createReviewApp }, { listen }] = await Promise.all([
    import("../../src/assessments/scans/review.ts"),
    import("../../src/server/review-app.tsx"),
    import("../../src/server/listen.ts"),
  ]);
  const review = await ScanReview.open(folder, overrides);
  const root = `/${randomBytes(12).toString("hex")}/`;
  const next = `testbank grade ${manifest} ${out} --overrides ${overrides}`;
  const report = (error: unknown): void =>
    void (error instanceof TestBankError || printMessage(String((error as Error).stack)));
  const { url, close } = await listen(createReviewApp(review, root, next, report).fetch, "127.0.0.1", port);
  const stopped = stopRequested();
  printMessage("Open this in a browser, and press Ctrl-C to stop. Each answer is saved as you go.");
  printResult(command, { url: url + root }, url + root);
  await stopped;
  await close();
  printMessage(`Grade the exam with: ${next}`);
}

export function register(program: Command): void {
  const examples = [
    "scan midterm/manifest.json copier.pdf photos --out midterm/answers.csv",
    "scan midterm/manifest.json --out midterm/answers.csv --review",
  ];
  defineCommand(
    program,
    "scan <manifest> [files...]",
    "Read scanned answer sheets into the file that `grade` takes.",
    ...examples,
  )
    .requiredOption("--out <csv>", "the answers; what you have corrected there is kept")
    .option("--review", "then open a page on which to review each unclear bubble and written answer")
    .option(
      "--overrides <csv>",
      "where the points that you give on that page go (default: overrides.csv beside the answers)",
    )
    .option("--port <n>", "that page's port (default: a free one)", wholeNumber(0, 65535))
    .action(async (manifest: string, files: string[], options: Options, command) => {
      if (files.length === 0 && !options.review) throw new TestBankError("bad_request", "Give the scans, or --review.");
      // The image libraries are slow to load, and `testbank --help` loads every command.
      const [{ ScanFolder }, { scanFiles }] = await Promise.all([
        import("../../src/assessments/scans/folder.ts"),
        import("../../src/assessments/scans/scan.ts"),
      ]);
      // V8 counts a page's pixels as growth of the heap, and would collect all garbage after every page. With this, the
      // heap may grow to seven times its size between collections.
      setFlagsFromString("--heap-growing-percent=600");
      const folder = new ScanFolder(readManifest(manifest), options.out);
      const setAside = await scanFiles(folder, files, reporter);
      const summary = summariseScans(folder.manifest, folder.readRecord(), setAside);
      printMessage(formatScanSummary(summary).join("\n"));
      if (summary.read === 0)
        throw new TestBankError("invalid_file", "No page of this exam's answer sheets has been read.");
      if (options.review) return serveReview(command, folder, manifest, options);
      printMessage(
        "Add --review to resolve each ? in the answers, and anything else that would leave a student without a score.",
      );
      printResult(command, { answers: options.out, ...summary }, options.out);
    });
}
