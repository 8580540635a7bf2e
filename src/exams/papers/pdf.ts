import { readFileSync } from "node:fs";
import { join } from "node:path";
import { located, TestBankError } from "../../core/errors.ts";
import { packagePath } from "../../core/package.ts";
import type { Reporter } from "../draw.ts";
import { guardOpenings, type Layout, layOut, mark, type Printout, splitPrintouts } from "./content.ts";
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
const PRINTOUTS_AT_ONCE = 50;
/** Latin, Greek and Cyrillic, and punctuation and symbols, which typst's own fonts have. */
const COMMON = /^[\t\n -\u052f\u1e00-\u25ff]*$/;

/** One pandoc for many printouts, since starting it costs more than converting one. */
async function toTypst(tools: Tools, printouts: Printout[], fill: Fill): Promise<string[]> {
  const { stdout } = await pandoc(
    tools,
    ["--to=typst"],
    printouts.map(({ html }) => guardOpenings(html)).join(mark("next")),
  );
  const bodies = splitPrintouts(stdout.toString());
  if (bodies.length !== printouts.length)
    throw new TestBankError("invalid_output", "An exercise has HTML that is never closed. Mend it.");
  return bodies.map((body) => fill(layOut(body, LAYOUT)));
}

/** Writes each printout as a PDF, and all the papers as one. The figures are in `folder` already. */
export async function writePdfs(
  tools: Tools,
  printouts: Printout[],
  fill: Fill,
  paper: string,
  folder: string,
  reporter: Reporter,
): Promise<void> {
  const style = readFileSync(packagePath("src/exams/papers/paper.typ"), "utf8");
  const lots = Array.from({ length: Math.ceil(printouts.length / PRINTOUTS_AT_ONCE) }, (_, lot) =>
    printouts.slice(lot * PRINTOUTS_AT_ONCE, (lot + 1) * PRINTOUTS_AT_ONCE),
  );
  const converted: string[][] = [];
  await onEveryCore(lots, async (lot, index) => {
    converted[index] = await toTypst(tools, lot, fill);
  });
  const bodies = converted.flat();
  const sources = printouts.map((printout, index) => ({
    ...printout,
    source: `#printout("${paper}", ${typstString(printout.footer)}, ${index})[\n${bodies[index]}\n]\n`,
  }));
  const all = {
    folder: "papers",
    stem: "../all-papers",
    source: sources
      .filter((printout) => printout.folder === "papers")
      .map(({ source }) => source)
      .join(""),
  };

  const progress = reporter.progress("PDFs written");
  const shrunk = new Set<string>();
  let done = 0;
  const write = async (pdf: typeof all): Promise<void> => {
    // Looking through fonts takes longer than setting a paper, so it is done only for other scripts.
    const isCommon = COMMON.test(pdf.source);
    const fonts = isCommon ? ["--ignore-system-fonts"] : ["--font-path", join(tools.prefix, "fonts")];
    const compile = (...more: string[]): Promise<void> =>
      runTool(
        tools,
        "typst",
        ["compile", "--root", ".", "--jobs", "1", ...fonts, ...more, "-", `${pdf.stem}.pdf`],
        style + pdf.source,
        join(folder, pdf.folder),
      ).then(({ stderr }) => {
        for (const [, what = ""] of stderr.matchAll(TOO_SMALL)) shrunk.add(what);
      });
    // This standard refuses a character that no font has, which would otherwise print as an empty box.
    const isWhole =
      !isCommon &&
      pdf !== all &&
      (await compile("--pdf-standard", "a-2b").then(
        () => true,
        (error: Error) => {
          if (/could not be displayed/.test(error.message))
            reporter.warn(
              `${pdf.folder}/${pdf.stem}.pdf has characters that no font here has. Install one that does, such as Noto.`,
            );
          return false;
        },
      ));
    if (!isWhole) await compile().catch((error) => Promise.reject(located(`${pdf.stem}.pdf`, error)));
    progress(++done, printouts.length + 1);
  };
  await onEveryCore([all, ...sources], write);
  for (const what of shrunk) reporter.warn(`In the PDFs, ${what} is so wide that it is too small to read. Split it.`);
}
