// Builds a paper exam: chooses every student's questions, then writes the papers, answer keys and answer sheets.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { errorWithRemedy } from "../../common/core/errors.ts";
import { plural } from "../../common/core/text.ts";
import { writeFiles } from "../../common/files/write.ts";
import { getTranslator } from "../../common/translations/translator.ts";
import { exerciseHtml } from "../../exercises/markup/instance.ts";
import type { Student } from "../roster/students.ts";
import { describeChange } from "./changes.ts";
import type { ExamBank, Reporter } from "./draw.ts";
import type { ExamFile } from "./exam-file.ts";
import { ExamFolder } from "./folder.ts";
import type { Manifest } from "./manifest.ts";
import { buildPrintouts } from "./papers/content.tsx";
import { needsDataFile } from "./papers/data-files.ts";
import { convertGraphsToPng } from "./papers/drawn-answers.tsx";
import { PAPER_WRITERS, type PaperFormat } from "./papers/formats.ts";
import { Formulas } from "./papers/formulas.tsx";
import { toPandocTemplate } from "./papers/latex.ts";
import { writePdfs } from "./papers/pdf.ts";
import type { ToolPaths } from "./papers/tools.ts";
import { forEachInParallel } from "./parallel.ts";
import { type ExamPlan, planExam } from "./plan.ts";
import { addAnswerSheets } from "./sheets/plan.ts";
import { printSheets } from "./sheets/print.ts";

const MAX_COLUMNS = 10;

export interface PrintOptions {
  exam: ExamFile;
  /** A roster, or a number of versions. */
  recipients: Student[] | number;
  formats: PaperFormat[];
  /** Whether each paper gets an answer sheet to scan. */
  sheets?: boolean;
  /** How many more papers to make, for students who are not on the roster. */
  spares?: number;
  tools: ToolPaths;
}

interface BuildOptions extends PrintOptions {
  out: string;
  /** Called before existing papers are replaced by different ones. Without it, such a build fails. */
  confirm?: (change: string) => Promise<boolean>;
}

/** A wide table is shrunk to fit in a PDF, but overflows the page in Word and LaTeX. */
function warnOfWideTables({ instances: [first = []] }: ExamPlan, { warn }: Reporter): void {
  for (const { exercise } of first) {
    const { context, questions } = exerciseHtml(exercise, { math: () => "" });
    const rows = [context, ...questions].join("").split("<tr").slice(1);
    const columns = Math.max(0, ...rows.map((row) => row.split("</tr>")[0]?.match(/<t[dh]\b/g)?.length ?? 0));
    if (columns > MAX_COLUMNS)
      warn(
        `${exercise.id}: A table has ${columns} columns, and may not fit the page in docx or tex. Swap its rows and columns.`,
      );
  }
}

function warnOfSettings(
  { exam, formats }: PrintOptions,
  { instances: [first = []], slots }: ExamPlan,
  { warn }: Reporter,
): void {
  for (const [index, { exercise, key }] of first.entries()) {
    const { data, room } = exam.questions[slots[index]?.entry ?? 0] ?? {};
    if (data === undefined && needsDataFile(exercise, getTranslator(exam.language)) === "unsure")
      warn(
        `${exercise.id} has a data file that its text does not mention, so the papers do not mention it either. To choose, set \`data: yes\` or \`data: no\`.`,
      );
    if (Array.isArray(room) && room.length !== key.length)
      warn(`${exercise.id} has ${plural(key.length, "part")}, and its \`room\` lists ${room.length}.`);
  }
  for (const format of Object.keys(exam.templates ?? {}))
    if (!formats.includes(format as PaperFormat))
      warn(`There is a template for ${format}, but --format does not include that format.`);
}

async function writePrintouts(
  { exam, formats, tools, sheets = false }: PrintOptions,
  plan: ExamPlan,
  folder: string,
  reporter: Reporter,
): Promise<void> {
  const formulas = new Formulas(reporter.warn);
  const printouts = plan.manifest.papers.flatMap((_, index) => buildPrintouts(exam, plan, index, formulas, sheets));
  await convertGraphsToPng(printouts);
  const save = (subfolder: string, files: Iterable<[string, string | Uint8Array]>): unknown =>
    writeFiles(new Map([...files].map(([name, content]) => [join(folder, subfolder, name), content])), true);
  for (const name of ["papers", "keys"]) mkdirSync(join(folder, name));
  for (const printout of printouts) save(printout.folder, [...printout.figures, ...printout.dataSets]);
  if (formats.includes("tex") && printouts.some(({ html }) => html.includes('.svg"')))
    reporter.warn("LaTeX needs Inkscape for this exam's SVG figures.");

  if (formats.includes("docx") || formats.includes("tex")) warnOfWideTables(plan, reporter);

  const { tex, docx } = exam.templates ?? {};
  const texTemplate = resolve(folder, "template.latex");
  const writerOptions = { tools, paper: exam.paper ?? "a4", texTemplate: tex && texTemplate, wordTemplate: docx };
  if (tex && formats.includes("tex")) {
    writeFileSync(texTemplate, toPandocTemplate(tex.content));
    for (const name of ["papers", "keys"]) save(name, tex.files);
  }
  for (const format of formats) {
    if (format === "pdf") {
      await writePdfs(tools, printouts, formulas.forTypst(), exam, folder, reporter);
      continue;
    }
    const insertFormulas = format === "html" ? formulas.forBrowser() : await formulas.forPandoc(tools, format);
    const progress = reporter.progress(`${format} files written`);
    await forEachInParallel(printouts, async (printout, index) => {
      const content = await PAPER_WRITERS[format](writerOptions, { ...printout, html: insertFormulas(printout.html) });
      save(printout.folder, [[`${printout.stem}.${format}`, content]]);
      progress(index + 1, printouts.length);
    });
  }
  rmSync(texTemplate, { force: true });
  // Only LaTeX and Markdown refer to figure files. The other formats embed their figures.
  if (!formats.includes("tex") && !formats.includes("md"))
    for (const name of ["papers", "keys"]) rmSync(join(folder, name, "figures"), { recursive: true, force: true });
}

/** Plans every paper and answer sheet without writing anything. Choices in the earlier manifest are kept. */
export async function planPapers(
  bank: ExamBank,
  options: PrintOptions,
  earlier: Manifest | undefined,
  reporter: Reporter,
): Promise<ExamPlan> {
  const { exam, recipients, sheets, spares = 0 } = options;
  const students: Student[] =
    typeof recipients === "number"
      ? Array.from({ length: recipients }, (_, index) => ({ id: String(index + 1), name: `Version ${index + 1}` }))
      : recipients;
  // Spare papers may already have been given to students, so a later build never has fewer of them.
  const length = Math.max(spares, earlier?.papers.filter(({ spare }) => spare).length ?? 0);
  const spareStudents = Array.from({ length }, (_, at) => ({
    id: `spare-${at + 1}`,
    name: `Spare ${at + 1}`,
    spare: true,
  }));
  const plan = await planExam(bank, exam, [...students, ...spareStudents], earlier, reporter);
  plan.manifest.versions = typeof recipients === "number";
  if (sheets) await addAnswerSheets(bank, plan.manifest, exam.paper ?? "a4");
  return plan;
}

/** Writes the papers, keys and sheets into an empty folder, and returns the manifest that lists them. */
export async function writePapers(
  options: PrintOptions,
  plan: ExamPlan,
  folder: string,
  reporter: Reporter,
): Promise<Manifest> {
  const { exam, formats, sheets, tools } = options;
  warnOfSettings(options, plan, reporter);
  if (plan.manifest.papers.some(({ section }) => section) && (sheets || formats.includes("pdf")))
    mkdirSync(join(folder, "bundles"));
  await writePrintouts(options, plan, folder, reporter);
  if (sheets) await printSheets(tools, exam, plan.manifest, folder, reporter);
  const papers = plan.manifest.papers.map((paper) => ({ ...paper, file: `papers/${paper.file}.${formats[0]}` }));
  return { ...plan.manifest, papers };
}

/** Builds the exam in a staging folder and then moves it into place, so a failure leaves the folder as it was. */
export function buildExam(bank: ExamBank, options: BuildOptions, reporter: Reporter): Promise<Manifest> {
  return ExamFolder.use(options.out, async (folder, staging) => {
    const plan = await planPapers(bank, options, folder.earlier, reporter);
    folder.checkNumbering(plan.manifest);
    const change = folder.earlier && describeChange(folder.earlier, plan.manifest);
    if (change && !(await options.confirm?.(change)))
      throw errorWithRemedy(
        "conflict",
        `Nothing was changed. ${change}, so papers that are printed already would not match the new ones.`,
        "Use a new folder, or confirm the change.",
      );
    const manifest = await writePapers(options, plan, staging, reporter);
    folder.moveIn(staging, manifest, reporter);
    return manifest;
  });
}
