// Draws answer sheets as typst source, and compiles them to PDFs.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../../common/core/package.ts";
import { getTranslator, type Translator } from "../../../common/translations/translator.ts";
import { drawPicture } from "../../../exercises/parts/graph/picture.ts";
import type { Input } from "../../../exercises/parts/inputs.ts";
import { usesDecimalComma } from "../../../exercises/parts/number/read.ts";
import { getPartInput } from "../../../exercises/parts/registry.ts";
import { listPaperParts, numberQuestions } from "../columns.ts";
import type { Reporter } from "../draw.ts";
import type { ExamFile } from "../exam-file.ts";
import type { Manifest, Paper } from "../manifest.ts";
import type { ToolPaths } from "../papers/tools.ts";
import { buildBundleJobs, type TypstJob, typesetPdfs } from "../papers/typeset.ts";
import { quoteTypst } from "../papers/typst-math.ts";
import { formatExamDate, formatPaperOwner, formatSection } from "../papers/wording.ts";
import { NONE_OPTION } from "../special-cells.ts";
import { buildPageCode, renderQrCode } from "./codes.ts";
import { STUDENT_COLUMN } from "./fields.ts";
import {
  type AnswerSheet,
  BUBBLE,
  CORNER_TARGET,
  countSheetPages,
  listBubbles,
  listCornerTargets,
  listQrCodePositions,
  locateChangedBubble,
  locateFirstBubble,
  locateFrame,
  NUMBER_CHARACTERS,
  PAGE_SIZES,
  QR_CODE_SIZE,
  type SheetField,
} from "./geometry.ts";

/** How wide the label of the "none" bubble may be, and that of the "changed" bubble, in millimetres. */
const NONE_WIDTH = 7;
const CHANGED_WIDTH = 13;

const draw = (name: string, ...args: (string | number)[]): string =>
  `#${name}(${args.map((arg) => (typeof arg === "number" ? arg.toFixed(2).replace(/\.00$/, "") : arg)).join(", ")})\n`;
const styleText = (text: string, style: string): string => `text(${style}, ${quoteTypst(text)})`;

/** On a shuffled paper, a question with only one part may have the column `3a`. Its label is then just `3`. */
function formatFieldLabel(paper: Paper, column: string): string {
  const alone = numberQuestions(paper).find(({ columns }) => columns.join() === column);
  return String(alone?.number ?? column);
}

const findFieldInput = (paper: Paper, { column }: SheetField): Input =>
  getPartInput(listPaperParts(paper).find((found) => found.column === column)?.part);

function formatFieldHint(paper: Paper, field: SheetField, t: Translator): string {
  const { kind } = field;
  const input = findFieldInput(paper, field);
  if (kind !== "number" && kind !== "written") return t(`sheet.hint.${kind}`);
  return input.kind === "line" && input.unit ? t("inputHint.inUnit", { unit: input.unit }) : "";
}

/** The label of a row of a number's grid, or of an option's bubble. The scanner reads positions, and never labels. */
function styleBubbleLabel({ kind }: SheetField, value: string, t: Translator): string {
  if (value === NONE_OPTION) return `fit(${NONE_WIDTH}, ${styleText(t("words.none"), "6.5pt")})`;
  if (kind !== "number" || /\d/.test(value)) return styleText(value, "9pt");
  if (value === "-") return styleText("−", "9pt");
  return usesDecimalComma(t.language) ? styleText(",", '18pt, weight: "bold", baseline: -5pt') : styleText("•", "9pt");
}

function drawField(paper: Paper, field: SheetField, t: Translator): string {
  const { column, kind, x, y, width, places = 1, values = NUMBER_CHARACTERS } = field;
  const title =
    column === STUDENT_COLUMN
      ? styleText(t("sheet.studentId"), "11pt")
      : `${styleText(formatFieldLabel(paper, column), '11pt, weight: "bold"')} + h(2mm) + ${styleText(formatFieldHint(paper, field, t), '8pt, style: "italic"')}`;
  if (kind === "written") {
    const frame = locateFrame(field);
    const area = [frame.left, frame.top, frame.width, frame.height];
    const input = findFieldInput(paper, field);
    const grid = input.kind === "graph" ? draw("picture", ...area, quoteTypst(drawPicture(input.grid))) : "";
    return draw("title", x, y, width, 5, title) + grid + draw("frame", ...area);
  }
  const [left, top] = locateFirstBubble(field);
  const [changedX, changedY] = locateChangedBubble(field);
  const { size, pitch } = BUBBLE;
  const placeIndexes = Array.from({ length: places }, (_, place) => place);
  const tag = (atX: number, atY: number, value: string): string =>
    draw("tag", atX, atY, styleBubbleLabel(field, value, t));
  const labels =
    kind === "number"
      ? [
          ...values.map((value, at) => tag(x + 1.7, top + at * pitch, value)),
          ...placeIndexes.map((place) => draw("rule", left + place * pitch - size / 2, top - 4, size)),
        ]
      : [
          ...values.map((value, at) => tag(left + at * pitch, top - 4.4, value)),
          ...(kind === "places"
            ? placeIndexes.map((place) => tag(x + 1.7, top + place * pitch, String(place + 1)))
            : []),
        ];
  return [
    draw("title", x, y, width - 21, 5, title),
    draw("title", changedX + 2.9, changedY - 2, CHANGED_WIDTH, 4, styleText(t("sheet.changed"), "7pt")),
    draw("boxes", changedX, changedY, 1, 1, size, pitch),
    draw("boxes", left, top, ...(kind === "number" ? [places, values.length] : [values.length, places]), size, pitch),
    ...labels,
  ].join("");
}

async function drawPage(
  exam: ExamFile,
  paper: Paper,
  sheet: AnswerSheet,
  owner: string,
  page: number,
): Promise<string> {
  const t = getTranslator(exam.language);
  const [width, height] = PAGE_SIZES[sheet.size];
  const targets = listCornerTargets(sheet.size).flatMap((centre) => [
    draw("disc", ...centre, CORNER_TARGET.ring, "black"),
    draw("disc", ...centre, CORNER_TARGET.gap, "white"),
    draw("disc", ...centre, CORNER_TARGET.dot, "black"),
  ]);
  const codes = listQrCodePositions(sheet.size).map(async (place, corner) =>
    draw("code", ...place, QR_CODE_SIZE, quoteTypst(await renderQrCode(buildPageCode(sheet.code, page, corner)))),
  );
  const details = [
    t("sheet.page", { page, pages: countSheetPages(sheet) }),
    formatSection(paper, t),
    formatExamDate(exam.date, t),
  ]
    .filter(Boolean)
    .join(" · ");
  return `#page[${[
    ...targets,
    ...(await Promise.all(codes)),
    draw("title", 23, 9, width - 72, 7, styleText(exam.title, '13pt, weight: "bold"')),
    draw("words", 23, 16, width - 72, 12, styleText(owner, "12pt")),
    draw("title", 23, 28, width - 72, 6, styleText(details, "10pt")),
    draw(
      "words",
      49,
      height - 27,
      width - 72,
      18,
      quoteTypst(t("sheet.instructions", { changed: t("sheet.changed") })),
    ),
    ...sheet.fields.filter((field) => field.page === page).map((field) => drawField(paper, field, t)),
  ].join("")}]\n`;
}

/** Writes `sheets/`, the combined PDFs for printing, and `boxes.json`, which lists the position of every bubble. */
export async function printSheets(
  tools: ToolPaths,
  exam: ExamFile,
  manifest: Manifest,
  root: string,
  reporter: Reporter,
): Promise<void> {
  const jobs: TypstJob[] = [];
  const boxes: string[] = [];
  for (const paper of manifest.papers) {
    const sheet = paper.sheet as AnswerSheet;
    const { student, section, file } = paper;
    let source = "";
    for (let page = 1; page <= countSheetPages(sheet); page++)
      source += await drawPage(
        exam,
        paper,
        sheet,
        formatPaperOwner(paper, manifest, getTranslator(exam.language)),
        page,
      );
    jobs.push({ folder: "sheets", stem: file, source, section });
    for (const field of sheet.fields)
      boxes.push(
        ...listBubbles(field).map((box) => JSON.stringify({ student, page: field.page, column: field.column, ...box })),
      );
  }
  writeFileSync(join(root, "boxes.json"), `[\n${boxes.join(",\n")}\n]\n`);
  mkdirSync(join(root, "sheets"));
  const [width, height] = PAGE_SIZES[exam.paper ?? "a4"];
  const style = `#set page(width: ${width}mm, height: ${height}mm, margin: 0mm)\n${readFileSync(packagePath("src/assessments/exams/sheets/sheet.typ"), "utf8")}`;
  await typesetPdfs(
    { tools, style, root },
    [...buildBundleJobs(jobs, "sheets", exam.duplex ?? true), ...jobs],
    reporter,
  );
}
