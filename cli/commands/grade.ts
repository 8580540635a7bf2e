import { join } from "node:path";
import { type Command, Option } from "commander";
import pLimit from "p-limit";
import { TestBankError } from "../../src/core/errors.ts";
import { plural } from "../../src/core/text.ts";
import { slugOf } from "../../src/courses/assignment-file.ts";
import { type Manifest, readManifest, studentOf } from "../../src/exams/manifest.ts";
import { canvasCsv } from "../../src/exams/marks/canvas.ts";
import { partsNamed } from "../../src/exams/marks/full-credit.ts";
import { type Adjustments, markScript, type StudentMark } from "../../src/exams/marks/marking.ts";
import { readOverrides } from "../../src/exams/marks/overrides.ts";
import { correctedKeys } from "../../src/exams/marks/regrade.ts";
import { reportPages } from "../../src/exams/marks/report-pages.ts";
import {
  explanation,
  movedMarks,
  notesOf,
  type QuestionMean,
  questionMeans,
  scoresCsv,
} from "../../src/exams/marks/reports.ts";
import type { Script } from "../../src/exams/marks/scripts.ts";
import { indexOfScripts, readAnswers, requireOwnIds } from "../../src/exams/marks/scripts.ts";
import { writeFiles } from "../../src/files/write.ts";
import { ambiguity, knownId } from "../../src/roster/students.ts";
import type { Client } from "../connect.ts";
import { withClient } from "../connect.ts";
import { csvResult, reporter, result, say } from "../output.ts";
import { define, networkOption, repeated, serverOption } from "../settings.ts";

const SUSPICIOUS_MEAN = 0.2;
const STUDENTS_AT_ONCE = 8;

function meanText({ question, id, mean, parts }: QuestionMean): string {
  const percent = (share: number | null): string => (share === null ? "not marked" : `${Math.round(100 * share)}%`);
  const each = parts.length > 1 ? ` (${parts.map((part) => `${part.column} ${percent(part.mean)}`).join(", ")})` : "";
  return `Question ${question}, ${id}: mean ${percent(mean)}${each}${parts.some((part) => (part.mean ?? 1) < SUSPICIOUS_MEAN) ? ". Check its key." : ""}`;
}

function noteLines(mark: StudentMark): string[] {
  const onPaper = knownId(studentOf(mark));
  return notesOf(mark).map(
    (note) => `${mark.student}: ${note}${onPaper === mark.student ? "" : ` [paper ${onPaper}]`}`,
  );
}

/** `before` has no adjustments but those by hand. */
type Marked = Record<"marks" | "before", StudentMark[]> & Pick<Adjustments, "keys">;

/** Only final scores go in, so that nobody sees half a mark. */
async function enterInCourse(command: Command, manifest: Manifest, marks: StudentMark[]): Promise<void> {
  const [{ operate, warnAll }, { course, column }] = [await import("../operations.ts"), command.opts()];
  const final = marks.filter(({ status }) => status === "ok");
  if (final.length === 0)
    throw new TestBankError("conflict", "No student has a final score yet, so the course was not changed.");
  requireOwnIds(manifest, final, "The course");
  const scores = final.map((mark) => ({ student: knownId(studentOf(mark)), name: mark.name, score: mark.score ?? 0 }));
  const { id, entered, warnings } = await operate(
    command,
    "enterPaperMarks",
    { course },
    {
      id: column ?? (slugOf(manifest.id) || undefined),
      title: manifest.title,
      points: final[0]?.points ?? 0,
      marks: scores,
    },
  );
  warnAll(warnings);
  say(`${course} has ${plural(entered, "mark")} under ${id}. Its students can see theirs now.`);
}

/** Only a regrade or a grade section needs the bank. */
function markScripts(
  command: Command,
  manifest: Manifest,
  scripts: Script[],
  regrade: string[],
  { overrides, fullCredit }: Adjustments,
): Promise<Marked> {
  const limit = pLimit(STUDENTS_AT_ONCE);
  const work = async (client?: Client): Promise<Marked> => {
    const corrected = client
      ? await Promise.all(regrade.map((id) => correctedKeys(client, manifest, id, reporter)))
      : [];
    const markWith = (adjustments: Adjustments): Promise<StudentMark[]> =>
      Promise.all(
        scripts.map((script) => limit(markScript, script, { overrides, grade: client?.grade, ...adjustments })),
      );
    const keys = new Map(corrected.flat());
    const marks = await markWith({ keys, fullCredit });
    return { marks, keys, before: regrade.length > 0 || fullCredit?.size ? await markWith({}) : marks };
  };
  const hasGradeSection = manifest.papers.some(({ questions }) => questions.some(({ gradeSection }) => gradeSection));
  return regrade.length > 0 || hasGradeSection ? withClient(command, work) : work();
}

export function register(program: Command): void {
  const examples = [
    "grade midterm/manifest.json answers.csv > scores.csv",
    "grade midterm/manifest.json answers.csv --regrade Ab3x --format canvas",
  ];
  define(program, "grade <manifest> <answers>", "Mark a filled answer sheet, and print the scores as CSV.", ...examples)
    .option("--student <id>", "explain one student's marks")
    .option("--overrides <csv>", "marks given by hand, in the columns student, part and points")
    .option("--regrade <id>", "mark this exercise with its corrected solution; give it again for more", repeated)
    .option(
      "--full-credit <id>",
      "give everyone all the points for this exercise, question or part, such as 6b; give it again for more",
      repeated,
    )
    .option("--report <dir>", "also write the item analysis, and a page for each student")
    .option("--course <name>", "also put the final scores into this course's gradebook")
    .option("--column <id>", "their column there (default: from the exam's id)")
    .addOption(
      new Option("--format <format>", "canvas is for its gradebook import").choices(["csv", "canvas"]).default("csv"),
    )
    .addOption(networkOption())
    .addOption(serverOption())
    .action(async (manifestPath: string, answersPath: string, options, command) => {
      const { student, regrade = [], fullCredit = [], format } = options;
      const manifest = readManifest(manifestPath);
      const given = partsNamed(manifest, fullCredit);
      const scripts = readAnswers(answersPath, manifest);
      const overrides = options.overrides && readOverrides(options.overrides, scripts, { warn: reporter.warn });
      const { marks, before, keys } = await markScripts(command, manifest, scripts, regrade, {
        overrides,
        fullCredit: given,
      });
      if (options.report) {
        const pages = [...reportPages(manifest, scripts, marks, keys)];
        writeFiles(new Map(pages.map(([name, page]) => [join(options.report, name), page])), true);
        say(
          `The report is ${join(options.report, "index.html")}. Each page in students/ has solutions, and is for that student alone.`,
        );
      }
      if (options.course) await enterInCourse(command, manifest, marks);
      if (student !== undefined) {
        const matches = indexOfScripts(scripts).matches(student);
        if (matches.length > 1)
          throw new TestBankError("bad_request", `${ambiguity(student, matches)}. Give another of their ids.`);
        if (!matches[0]) throw new TestBankError("not_found", `${student} has no paper in this exam.`);
        const mark = marks[scripts.indexOf(matches[0].script)] as StudentMark;
        return result(command, mark, explanation(mark));
      }

      const moved = movedMarks(before, marks);
      const questions = questionMeans(manifest, marks);
      csvResult(
        command,
        { students: marks, questions, moved },
        format === "canvas" ? canvasCsv(manifest, marks, say) : scoresCsv(manifest, marks),
      );
      const open = marks.filter(({ status }) => status !== "ok").length;
      const lines = [
        ...marks.flatMap(noteLines),
        ...moved.map(
          (move) => `${move.student}: ${move.column} moved from ${move.from ?? "no score"} to ${move.to ?? "no score"}`,
        ),
        ...(regrade.length + fullCredit.length > 0 ? [`${plural(moved.length, "mark")} moved.`] : []),
        ...questions.map(meanText),
        ...(open > 0
          ? [`No final score yet for ${plural(open, "student")}. Mend the sheet, or give marks with --overrides.`]
          : []),
      ];
      say(lines.join("\n"));
    });
}
