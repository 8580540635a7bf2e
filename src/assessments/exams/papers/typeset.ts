// Compiles typst source to PDFs, and combines papers or answer sheets into bundles for printing.

import { join } from "node:path";
import { addErrorLocation } from "../../../common/core/errors.ts";
import { groupBy } from "../../../common/core/json.ts";
import { createUniqueNamer, toSafeFileName } from "../../../common/core/text.ts";
import type { Reporter } from "../draw.ts";
import { forEachInParallel } from "../parallel.ts";
import { runTool, type ToolPaths } from "./tools.ts";

/** paper.typ reports content that it had to shrink too much as a missing font with this name. */
const TOO_SMALL = /unknown font family: too small: (.+)/g;
/** typst's built-in fonts cover these: Latin, Greek, Cyrillic, punctuation and symbols. */
const BUILT_IN_CHARACTERS = /^[\t\n -\u052f\u1e00-\u25ff]*$/;

/** One PDF to compile. typst runs in `folder`, where the figures are, and `stem` is relative to that folder. */
export interface TypstJob {
  section?: string;
  folder: string;
  stem: string;
  source: string;
  /** A bundle repeats the content of other jobs, so it is not checked again for missing characters. */
  isBundle?: boolean;
}

/** Returns jobs for one PDF with everything in it, and one PDF for each section. */
export function buildBundleJobs(jobs: TypstJob[], kind: "papers" | "sheets", isDuplex: boolean): TypstJob[] {
  const between = isDuplex ? '#pagebreak(weak: true, to: "odd")\n' : "";
  const toBundle = (stem: string, included: TypstJob[]): TypstJob => ({
    folder: kind,
    stem: `../${stem}`,
    source: included.map(({ source }) => source).join(between),
    isBundle: true,
  });
  const sections = jobs.some(({ section }) => section) ? groupBy(jobs, ({ section = "" }) => section) : [];
  const makeUnique = createUniqueNamer();
  const bundles = [...sections].map(([section, included]) =>
    toBundle(`bundles/${makeUnique(toSafeFileName(section, 60) || "no-section")}-${kind}`, included),
  );
  return [toBundle(`all-${kind}`, jobs), ...bundles];
}

interface TypesetOptions {
  tools: ToolPaths;
  /** The typst source that comes before each job's own. */
  style: string;
  root: string;
  /** Whether to load the system's fonts, which an instructor's template may use. */
  needsFonts?: boolean;
}

export async function typesetPdfs(
  { tools, style, root, needsFonts }: TypesetOptions,
  jobs: TypstJob[],
  reporter: Reporter,
): Promise<void> {
  const progress = reporter.progress("PDFs written");
  const shrunk = new Set<string>();
  let done = 0;
  await forEachInParallel(jobs, async ({ folder, stem, source, isBundle }) => {
    // Loading the system's fonts takes longer than typesetting a paper, so it is skipped unless they are needed.
    const hasOnlyBuiltIn = BUILT_IN_CHARACTERS.test(source);
    const fonts =
      hasOnlyBuiltIn && !needsFonts ? ["--ignore-system-fonts"] : ["--font-path", join(tools.prefix, "fonts")];
    const compile = async (...more: string[]): Promise<boolean> => {
      const args = ["compile", "--root", ".", "--jobs", "1", ...fonts, ...more, "-", `${stem}.pdf`];
      const { stderr } = await runTool(tools, "typst", args, style + source, join(root, folder));
      for (const [, what = ""] of stderr.toString().matchAll(TOO_SMALL)) shrunk.add(what);
      return true;
    };
    const warnOfFonts = ({ message }: Error): boolean => {
      const [isMissing, first] = /(?:`?("[^"\n]+")`? )?could not be displayed/.exec(message) ?? [];
      if (isMissing)
        reporter.warn(
          `${folder}/${stem}.pdf has characters that no font here has${first ? `, as in ${first}` : ""}. Install one that does, such as Noto.`,
        );
      return false;
    };
    // A character that no font has would print as an empty box. Compiling as PDF/A makes that an error, which becomes a
    // warning here. The file is then compiled normally.
    const isWritten = !hasOnlyBuiltIn && !isBundle && (await compile("--pdf-standard", "a-2b").catch(warnOfFonts));
    if (!isWritten)
      await compile().catch((error) => Promise.reject(addErrorLocation(`${stem.replace("../", "")}.pdf`, error)));
    progress(++done, jobs.length);
  });
  for (const what of shrunk) reporter.warn(`In the PDFs, ${what} is so wide that it is too small to read. Split it.`);
}
