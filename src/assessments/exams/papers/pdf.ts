// Writes papers and answer keys as PDFs. pandoc converts their HTML to typst, and typst typesets it.

import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { TestBankError } from "../../../common/core/errors.ts";
import { packagePath } from "../../../common/core/package.ts";
import { writeFiles } from "../../../common/files/write.ts";
import { DEFAULT_LANGUAGE } from "../../../common/translations/translator.ts";
import type { Reporter } from "../draw.ts";
import type { ExamFile } from "../exam-file.ts";
import { forEachInParallel } from "../parallel.ts";
import type { InsertFormulas } from "./formulas.tsx";
import {
  type MarkerReplacements,
  protectLeadingText,
  renderMarker,
  replaceMarkers,
  splitAtMarker,
} from "./markers.tsx";
import type { Printout } from "./printout.ts";
import { runPandoc, type ToolPaths } from "./tools.ts";
import { buildBundleJobs, typesetPdfs } from "./typeset.ts";
import { quoteTypst } from "./typst-math.ts";
import { formatPageLabel } from "./wording.ts";

const LAYOUT: Partial<MarkerReplacements> = {
  start: "#question[",
  end: "]",
  part: "#part[",
  partend: "]",
  headend: "][",
  page: "#pagebreak(weak: true)",
  text: "#[]",
  room: (size) => `#room(${size}mm)`,
};
const PRINTOUTS_AT_ONCE = 50;
const TEMPLATE_FOLDER = ".template";

/** Converts many printouts in one pandoc process, because starting pandoc takes longer than converting a printout. */
async function convertToTypst(
  tools: ToolPaths,
  printouts: Printout[],
  insertFormulas: InsertFormulas,
): Promise<string[]> {
  const { stdout } = await runPandoc(
    tools,
    ["--to=typst"],
    printouts.map(({ html }) => protectLeadingText(html)).join(renderMarker("next")),
  );
  const bodies = splitAtMarker(stdout.toString(), "next");
  if (bodies.length !== printouts.length)
    throw new TestBankError("invalid_output", "An exercise has HTML that is never closed. Fix it.");
  const markFirstQuestion = (source: string): string => source.replace(/^#question\[/m, "#question(is-first: true)[");
  return bodies.map((body) => insertFormulas(markFirstQuestion(replaceMarkers(body, LAYOUT))));
}

/** Writes a PDF for each printout, and the combined PDFs for printing. The figures must already be in `root`. */
export async function writePdfs(
  tools: ToolPaths,
  printouts: Printout[],
  insertFormulas: InsertFormulas,
  exam: ExamFile,
  root: string,
  reporter: Reporter,
): Promise<void> {
  const batches = Array.from({ length: Math.ceil(printouts.length / PRINTOUTS_AT_ONCE) }, (_, batch) =>
    printouts.slice(batch * PRINTOUTS_AT_ONCE, (batch + 1) * PRINTOUTS_AT_ONCE),
  );
  const converted: string[][] = [];
  await forEachInParallel(batches, async (batch, index) => {
    converted[index] = await convertToTypst(tools, batch, insertFormulas);
  });
  const bodies = converted.flat();
  const jobs = printouts.map(({ folder, stem, info }, index) => {
    const fields = Object.entries(info).map(([name, text]) => `${name}: ${quoteTypst(text)}`);
    const source = `#printout(paper, (${fields.join(", ")}), ${index})[\n${bodies[index]}\n]\n`;
    return { folder, stem, source, section: info.section };
  });
  const template = exam.templates?.pdf;
  const { language = DEFAULT_LANGUAGE } = exam;
  const style = [
    `#set page(paper: "${exam.paper === "letter" ? "us-letter" : "a4"}")`,
    `#set text(lang: "${new Intl.Locale(language).language}")`,
    `#let page-label = ${quoteTypst(formatPageLabel(language))}`,
    readFileSync(packagePath("src/assessments/exams/papers/paper.typ"), "utf8"),
    template ? `#import "${TEMPLATE_FOLDER}/template.typ": paper\n` : "",
  ].join("\n");
  const copies = ["papers", "keys"].map((name) => join(root, name, TEMPLATE_FOLDER));
  const files = template ? [...template.files, ["template.typ", template.content] as const] : [];
  writeFiles(
    new Map(copies.flatMap((copy) => files.map(([name, content]) => [join(copy, name), content] as const))),
    true,
  );
  const bundles = buildBundleJobs(
    jobs.filter(({ folder }) => folder === "papers"),
    "papers",
    exam.duplex ?? true,
  );
  await typesetPdfs(
    { tools, style, root, needsFonts: !!template },
    [...jobs.slice(0, 1), ...bundles, ...jobs.slice(1)],
    reporter,
  );
  for (const copy of copies) rmSync(copy, { recursive: true, force: true });
}
