import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../files/write.ts";
import { exerciseHtml } from "../markup/instance.ts";
import type { Student } from "../roster/students.ts";
import type { ExamBank, Reporter } from "./draw.ts";
import type { ExamFile } from "./exam-file.ts";
import { ExamFolder } from "./folder.ts";
import type { Manifest } from "./manifest.ts";
import { printoutsOf } from "./papers/content.ts";
import { type Format, WRITERS } from "./papers/formats.ts";
import { Formulas } from "./papers/formulas.ts";
import { writePdfs } from "./papers/pdf.ts";
import { onEveryCore, type Tools } from "./papers/tools.ts";
import { type Plan, planExam } from "./plan.ts";

const MAX_COLUMNS = 10;

export interface ExamOrder {
  exam: ExamFile;
  /** A roster, or a number of versions. */
  takers: Student[] | number;
  formats: Format[];
  out: string;
  tools: Tools;
}

/** A PDF shrinks a table to fit. Word and LaTeX do not. */
function warnOfWideTables({ instances: [first = []] }: Plan, { warn }: Reporter): void {
  for (const { exercise } of first) {
    const { context, questions } = exerciseHtml(exercise, { math: () => "" });
    const rows = [context, ...questions].join("").split("<tr").slice(1);
    const columns = Math.max(0, ...rows.map((row) => row.split("</tr>")[0]?.match(/<t[dh]\b/g)?.length ?? 0));
    if (columns > MAX_COLUMNS)
      warn(
        `${exercise.id}: A table has ${columns} columns, and may not fit the page in docx or tex. Turn it on its side.`,
      );
  }
}

async function writePrintouts(
  { exam, formats, tools }: ExamOrder,
  plan: Plan,
  folder: string,
  reporter: Reporter,
): Promise<void> {
  const { manifest, instances } = plan;
  const formulas = new Formulas(reporter.warn);
  const printouts = manifest.papers.flatMap((paper, index) =>
    printoutsOf(exam, paper, instances[index] ?? [], formulas, !!manifest.versions),
  );
  const save = (printout: { folder: string }, files: Iterable<[string, string | Uint8Array]>): unknown =>
    writeFiles(new Map([...files].map(([name, content]) => [join(folder, printout.folder, name), content])), true);
  for (const name of ["papers", "keys"]) mkdirSync(join(folder, name));
  for (const printout of printouts) save(printout, [...printout.figures, ...printout.dataSets]);
  if (formats.includes("tex") && printouts.some(({ html }) => html.includes('.svg"')))
    reporter.warn("LaTeX needs Inkscape for this exam's SVG figures.");

  if (formats.includes("docx") || formats.includes("tex")) warnOfWideTables(plan, reporter);

  const paper = exam.paper ?? "a4";
  for (const format of formats) {
    if (format === "pdf") {
      await writePdfs(tools, printouts, formulas.forTypst(), paper === "a4" ? paper : "us-letter", folder, reporter);
      continue;
    }
    const fill = format === "html" ? formulas.forBrowser() : await formulas.forPandoc(tools, format);
    const progress = reporter.progress(`${format} files written`);
    await onEveryCore(printouts, async (printout, index) => {
      save(printout, [
        [`${printout.stem}.${format}`, await WRITERS[format](tools, { ...printout, html: fill(printout.html) }, paper)],
      ]);
      progress(index + 1, printouts.length);
    });
  }
  // The other formats hold their figures themselves.
  if (!formats.includes("tex") && !formats.includes("md"))
    for (const name of ["papers", "keys"]) rmSync(join(folder, name, "figures"), { recursive: true, force: true });
}

/** Builds the whole exam beside its place and then moves it in, so that a failure leaves the folder as it was. */
export async function buildExam(bank: ExamBank, order: ExamOrder, reporter: Reporter): Promise<Manifest> {
  const { exam, takers, formats, out } = order;
  const students =
    typeof takers === "number"
      ? Array.from({ length: takers }, (_, index) => ({ id: String(index + 1), name: `Version ${index + 1}` }))
      : takers;
  return ExamFolder.use(out, async (folder, staging) => {
    const plan = await planExam(bank, exam, students, folder.earlier, reporter);
    plan.manifest.versions = typeof takers === "number";
    folder.checkNumbering(plan.manifest);
    await writePrintouts(order, plan, staging, reporter);
    const papers = plan.manifest.papers.map((paper) => ({ ...paper, file: `papers/${paper.file}.${formats[0]}` }));
    const manifest = { ...plan.manifest, papers };
    folder.moveIn(staging, manifest, reporter);
    return manifest;
  });
}
