import { TestBankError } from "../../core/errors.ts";
import { readNumber } from "../../parts/number/read.ts";
import { ambiguity, idsOf, type Student, StudentIndex } from "../../roster/students.ts";
import { readSpreadsheet } from "../../tabular/read.ts";
import { columnsOf, type Manifest, type Paper, studentOf } from "../manifest.ts";

/** One student's work. Without `answers` there is none to mark, and `problem` says why. */
export interface Script {
  student: string;
  name: string;
  paper?: Paper;
  answers?: string[];
  problem?: "missing" | "repeated" | "unknown";
  note?: string;
}

export function indexOfScripts(scripts: Script[]): StudentIndex<Student & { script: Script }> {
  return new StudentIndex(
    scripts.map((script) => ({ id: script.student, name: script.name, canvas: script.paper?.canvas, script })),
  );
}

const hasStudent = (headers: string[]): boolean => headers.includes("student");

/** A script for each paper, and for each row that fits none. With a `version` column, students may share papers. */
export function readAnswers(path: string, { papers }: Manifest): Script[] {
  const columns = columnsOf(papers[0]?.questions ?? []);
  const { headers, rows } = readSpreadsheet(path, hasStudent, 'the column "student"');
  const fail = (problem: string): TestBankError => new TestBankError("invalid_file", `${path}: ${problem}`);
  const odd = columns.find((column) => headers.filter((header) => header === column).length !== 1);
  if (odd) throw fail(`It needs one column called ${odd}. Start from the answers.csv that came with this exam.`);
  const sharesPapers = headers.includes("version");
  const listed = new StudentIndex(papers.map((paper) => ({ ...studentOf(paper), paper })));
  const scripts = new Map<string, Script>(
    sharesPapers
      ? []
      : papers.map((paper) => [paper.student, { student: paper.student, name: paper.name, paper, problem: "missing" }]),
  );
  for (const { line, cells } of rows) {
    if (cells.slice(headers.length).some(Boolean))
      throw fail(`Line ${line} has more cells than the header. Put quotes around an answer with a comma.`);
    const cell = (header: string): string => cells[headers.indexOf(header)] ?? "";
    const matches = sharesPapers ? listed.matches(cell("version")) : listed.matches(cell("student"), cell("name"));
    const paper = matches.length === 1 ? matches[0]?.paper : undefined;
    const student = (!sharesPapers && paper?.student) || cell("student") || `line ${line}`;
    const answers = columns.map(cell);
    const known = { student, name: (!sharesPapers && paper?.name) || cell("name"), paper };
    const before = scripts.get(student);
    const doubt = matches.length > 1 ? `${ambiguity(student, matches)}. Give the name too` : undefined;
    const isAsListed = sharesPapers || matches.flatMap(idsOf).includes(cell("student"));
    // A row that was never filled in is a student who was not there, and no row of zeros.
    if (!paper) scripts.set(`${line}\n`, { ...known, problem: "unknown", note: doubt });
    else if (!answers.some(Boolean)) scripts.set(student, before ?? { ...known, problem: "missing" });
    else if (before && before.problem !== "missing") scripts.set(student, { ...known, problem: "repeated" });
    else
      scripts.set(student, {
        ...known,
        answers,
        note: isAsListed ? undefined : `the id was typed as ${cell("student")}`,
      });
  }
  return [...scripts.values()];
}

/** Marks given by hand, by script and column. The file has `student,part,points`, or the answer sheet's columns. */
export function readOverrides(path: string, scripts: Script[]): Map<Script, Map<string, number>> {
  const { headers, rows } = readSpreadsheet(path, hasStudent, '"student", "part" and "points"');
  const at = (...names: string[]): number => headers.findIndex((header) => names.includes(header));
  const [partAt, pointsAt] = [at("part", "question"), at("points", "score", "mark")];
  const listed = indexOfScripts(scripts.filter(({ paper }) => paper));
  const overrides = new Map<Script, Map<string, number>>();
  for (const { line, cells } of rows) {
    const fail = (problem: string): TestBankError =>
      new TestBankError("invalid_file", `${path}: Line ${line} ${problem}`);
    const typed = cells[at("student")] ?? "";
    const matches = listed.matches(typed, cells[at("name")]);
    if (matches.length > 1) throw fail(`is unclear: ${ambiguity(typed, matches)}. Add a column "name".`);
    const script = matches[0]?.script;
    if (!script?.paper) throw fail("names a student who has no paper.");
    if (cells.slice(headers.length).some(Boolean)) throw fail("has more cells than the header.");
    const [columns, parts] = [columnsOf(script.paper.questions), script.paper.questions.flatMap(({ key }) => key)];
    const given =
      partAt >= 0
        ? [[cells[partAt]?.toLowerCase(), cells[pointsAt]]]
        : columns.map((column) => [column, cells[at(column)]]).filter(([, text]) => text);
    const marks = overrides.get(script) ?? new Map<string, number>();
    for (const [column = "", text = ""] of given) {
      const [most, reading] = [parts[columns.indexOf(column)]?.points, readNumber(text)];
      if (most === undefined) throw fail(`names the part "${column}". The parts are ${columns.join(", ")}.`);
      // The slack lets 1.67 stand for a part that is worth 5/3.
      if ("problem" in reading || reading.percent !== undefined || reading.value < 0 || reading.value > most + 0.005) {
        throw fail(`gives "${text}" for part ${column}, which takes 0 to ${Number(most.toFixed(2))} points.`);
      }
      if (marks.has(column)) throw fail(`marks part ${column} of ${script.student} a second time.`);
      marks.set(column, Math.min(reading.value, most));
    }
    overrides.set(script, marks);
  }
  if (partAt < 0 && rows.length > 0 && [...overrides.values()].every(({ size }) => size === 0)) {
    throw new TestBankError(
      "invalid_file",
      `${path}: It gives no marks. It needs the columns "student", "part" and "points".`,
    );
  }
  return overrides;
}
