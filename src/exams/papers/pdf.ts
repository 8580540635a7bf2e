import { readFileSync } from "node:fs";
import { join } from "node:path";
import { located, TestBankError } from "../../core/errors.ts";
import { packagePath } from "../../core/package.ts";
import type { Reporter } from "../draw.ts";
import { guardOpenings, type Layout, layOut, mark, type Sheet, splitSheets } from "./content.ts";
import type { Fill } from "./formulas.ts";
import { onEveryCore, pandoc, runTool, type Tools } from "./tools.ts";
import { typstString } from "./typst-math.ts";

const LAYOUT: Partial<Layout> = {
  start: "#question[",
  end: "]",
  part: "#together[",
  partend: "]",
  text: "#[]",
  room: "#block(height: 1.3cm, sticky: true)",
  essay: "#block(height: 5cm)",
};
/** How paper.typ warns. */
const TOO_SMALL = /unknown font family: too small: (.+)/g;
const SHEETS_AT_ONCE = 50;
/** Latin, Greek and Cyrillic, and punctuation and symbols, which typst's own fonts have. */
const COMMON = /^[\t\n -\u052f\u1e00-\u25ff]*$/;

/** One pandoc for many sheets, since starting it costs more than converting one. */
async function toTypst(tools: Tools, sheets: Sheet[], fill: Fill): Promise<string[]> {
  const { stdout } = await pandoc(
    tools,
    ["--to=typst"],
    sheets.map(({ html }) => guardOpenings(html)).join(mark("next")),
  );
  const bodies = splitSheets(stdout.toString());
  if (bodies.length !== sheets.length)
    throw new TestBankError("invalid_output", "An exercise has HTML that is never closed. Mend it.");
  return bodies.map((body) => fill(layOut(body, LAYOUT)));
}

/** Writes each sheet as a PDF, and all the papers as one. The figures are in `folder` already. */
export async function writePdfs(
  tools: Tools,
  sheets: Sheet[],
  fill: Fill,
  paper: string,
  folder: string,
  reporter: Reporter,
): Promise<void> {
  const style = readFileSync(packagePath("src/exams/papers/paper.typ"), "utf8");
  const lots = Array.from({ length: Math.ceil(sheets.length / SHEETS_AT_ONCE) }, (_, lot) =>
    sheets.slice(lot * SHEETS_AT_ONCE, (lot + 1) * SHEETS_AT_ONCE),
  );
  const converted: string[][] = [];
  await onEveryCore(lots, async (lot, index) => {
    converted[index] = await toTypst(tools, lot, fill);
  });
  const bodies = converted.flat();
  const sources = sheets.map((sheet, index) => ({
    ...sheet,
    source: `#sheet("${paper}", ${typstString(sheet.footer)}, ${index})[\n${bodies[index]}\n]\n`,
  }));
  const all = {
    folder: "papers",
    stem: "../all-papers",
    source: sources
      .filter((sheet) => sheet.folder === "papers")
      .map(({ source }) => source)
      .join(""),
  };

  const progress = reporter.progress("PDFs written");
  const shrunk = new Set<string>();
  let done = 0;
  const write = async (job: typeof all): Promise<void> => {
    // Looking through fonts takes longer than setting a paper, so it is done only for other scripts.
    const isCommon = COMMON.test(job.source);
    const fonts = isCommon ? ["--ignore-system-fonts"] : ["--font-path", join(tools.prefix, "fonts")];
    const compile = (...more: string[]): Promise<void> =>
      runTool(
        tools,
        "typst",
        ["compile", "--root", ".", "--jobs", "1", ...fonts, ...more, "-", `${job.stem}.pdf`],
        style + job.source,
        join(folder, job.folder),
      ).then(({ stderr }) => {
        for (const [, what = ""] of stderr.matchAll(TOO_SMALL)) shrunk.add(what);
      });
    // This standard refuses a character that no font has, which would otherwise print as an empty box.
    const isWhole =
      !isCommon &&
      job !== all &&
      (await compile("--pdf-standard", "a-2b").then(
        () => true,
        (error: Error) => {
          if (/could not be displayed/.test(error.message))
            reporter.warn(
              `${job.folder}/${job.stem}.pdf has characters that no font here has. Install one that does, such as Noto.`,
            );
          return false;
        },
      ));
    if (!isWhole) await compile().catch((error) => Promise.reject(located(`${job.stem}.pdf`, error)));
    progress(++done, sheets.length + 1);
  };
  await onEveryCore([all, ...sources], write);
  for (const what of shrunk) reporter.warn(`In the PDFs, ${what} is so wide that it is too small to read. Split it.`);
}
