import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Student } from "../bank/files/roster.ts";
import { writeFiles } from "../bank/files/save.ts";
import { writeCsv } from "../core/csv.ts";
import { TestBankError } from "../core/errors.ts";
import { readIfPresent } from "../store/files.ts";
import type { ExamBank, Reporter } from "./draw.ts";
import type { ExamFile } from "./exam-file.ts";
import { columnsOf, type Manifest, readManifest } from "./manifest.ts";
import { sheetsOf } from "./papers/content.ts";
import { type Format, WRITERS } from "./papers/formats.ts";
import { Formulas } from "./papers/formulas.ts";
import { writePdfs } from "./papers/pdf.ts";
import { onEveryCore, type Tools } from "./papers/tools.ts";
import { type Plan, planExam } from "./plan.ts";

export interface ExamOrder {
  exam: ExamFile;
  /** A roster, or a number of versions. */
  takers: Student[] | number;
  formats: Format[];
  out: string;
  tools: Tools;
}

const REPLACED = ["papers", "keys", "all-papers.pdf"];

function blankSheet({ papers }: Manifest): string {
  const columns = columnsOf(papers[0]?.questions ?? []);
  return `\uFEFF${writeCsv([["student", "name", ...columns], ...papers.map(({ student, name }) => [student, name, ...columns.map(() => "")])])}`;
}

/** An answer sheet knows its questions only by their numbers. */
function checkNumbering(earlier: Manifest, now: Manifest, isFilled: boolean, reporter: Reporter): void {
  const [before, after] = [earlier, now].map(({ papers }) => papers[0]?.questions.map(({ id }) => id).join(", "));
  if (before === after) return;
  const change = `The questions were ${before}, and are now ${after}`;
  if (isFilled) {
    const remedy = "Put them back, or use a new folder.";
    throw new TestBankError(
      "conflict",
      `${change}, so the filled answers.csv would be marked by the wrong keys. ${remedy}`,
    );
  }
  reporter.warn(`${change}. Papers that are printed already can be marked only with their manifest in earlier/.`);
}

/** Its papers may have been edited, or handed out. */
function setAside(out: string): void {
  let number = 1;
  while (existsSync(join(out, "earlier", String(number)))) number++;
  const folder = join(out, "earlier", String(number));
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(out, "manifest.json"), join(folder, "manifest.json"));
  for (const name of REPLACED) if (existsSync(join(out, name))) renameSync(join(out, name), join(folder, name));
}

async function writeSheets(
  { exam, formats, tools }: ExamOrder,
  { manifest, instances }: Plan,
  folder: string,
  reporter: Reporter,
): Promise<void> {
  const formulas = new Formulas();
  const drafts = manifest.papers.flatMap((paper, index) =>
    sheetsOf(exam, paper, instances[index] ?? [], formulas, !!manifest.versions),
  );
  await formulas.convert(tools, reporter.warn);
  const sheets = drafts.map((sheet) => ({ ...sheet, html: formulas.fill(sheet.html) }));
  const save = (sheet: { folder: string }, files: Iterable<[string, string | Uint8Array]>): unknown =>
    writeFiles(new Map([...files].map(([name, content]) => [join(folder, sheet.folder, name), content])), true);
  for (const name of ["papers", "keys"]) mkdirSync(join(folder, name));
  for (const sheet of sheets) save(sheet, [...sheet.figures, ...sheet.dataSets]);
  if (formats.includes("tex") && sheets.some(({ html }) => html.includes('.svg"')))
    reporter.warn("LaTeX needs Inkscape for this exam's SVG figures.");

  const paper = exam.paper ?? "a4";
  for (const format of formats) {
    if (format === "pdf") {
      await writePdfs(tools, sheets, paper === "a4" ? paper : "us-letter", folder, reporter);
      continue;
    }
    const progress = reporter.progress(`${format} files written`);
    await onEveryCore(sheets, async (sheet, index) => {
      save(sheet, [[`${sheet.stem}.${format}`, await WRITERS[format](tools, sheet, paper)]]);
      progress(index + 1, sheets.length);
    });
  }
  // The other formats hold their figures themselves.
  if (!formats.includes("tex") && !formats.includes("md"))
    for (const name of ["papers", "keys"]) rmSync(join(folder, name, "figures"), { recursive: true, force: true });
}

/** Builds the whole exam beside its place and then moves it in, so that a failure leaves the folder as it was. */
export async function buildExam(bank: ExamBank, order: ExamOrder, reporter: Reporter): Promise<Manifest> {
  const { exam, takers, formats, out } = order;
  const earlier = existsSync(join(out, "manifest.json")) ? readManifest(join(out, "manifest.json")) : undefined;
  const foreign = earlier ? undefined : REPLACED.find((name) => existsSync(join(out, name)));
  if (foreign)
    throw new TestBankError(
      "conflict",
      `${join(out, foreign)} is not from an exam with a manifest, and would be lost. Use another folder.`,
    );
  const students =
    typeof takers === "number"
      ? Array.from({ length: takers }, (_, index) => ({ id: String(index + 1), name: `Version ${index + 1}` }))
      : takers;
  const plan = await planExam(bank, exam, students, earlier, reporter);
  plan.manifest.versions = typeof takers === "number";
  const present = readIfPresent(join(out, "answers.csv"))?.toString();
  const isFilled = present !== undefined && present !== (earlier && blankSheet(earlier));
  if (earlier) checkNumbering(earlier, plan.manifest, isFilled, reporter);

  const isNew = mkdirSync(out, { recursive: true }) !== undefined;
  const staging = mkdtempSync(join(out, ".building-"));
  try {
    await writeSheets(order, plan, staging, reporter);
    const manifest = {
      ...plan.manifest,
      papers: plan.manifest.papers.map((paper) => ({ ...paper, file: `papers/${paper.file}.${formats[0]}` })),
    };
    if (isFilled)
      reporter.warn("answers.csv has been edited, so it was left as it is. The blank sheet is answers-blank.csv.");
    const files = {
      [isFilled ? "answers-blank.csv" : "answers.csv"]: blankSheet(manifest),
      "manifest.json": `${JSON.stringify(manifest)}\n`,
    };
    writeFiles(new Map(Object.entries(files).map(([name, text]) => [join(staging, name), text])), true);
    if (earlier) setAside(out);
    for (const name of readdirSync(staging)) renameSync(join(staging, name), join(out, name));
    return manifest;
  } finally {
    rmSync(staging, { recursive: true, force: true });
    if (isNew && readdirSync(out).length === 0) rmdirSync(out);
  }
}
