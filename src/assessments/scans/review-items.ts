// Lists what a person must review before every student who submitted a sheet has a score.

import { gradePart } from "../../exercises/grading/grade.ts";
import type { KeyedPart } from "../../exercises/parts/part-type.ts";
import { getPartKind, isGradedByHandOnPaper } from "../../exercises/parts/registry.ts";
import { listPaperColumns, listPaperParts, nameColumns } from "../exams/columns.ts";
import { STUDENT_COLUMN } from "../exams/sheets/fields.ts";
import type { SheetField } from "../exams/sheets/geometry.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import type { SubmittedSheet } from "./owners.ts";
import type { RecordedPage } from "./record.ts";

interface Item {
  id: string;
  /** Items in one group are shown one after another, so that similar answers are judged consistently. */
  group: string;
  order: number;
  sheet: SubmittedSheet;
  scans: RecordedPage[];
  /** The current answer or decision. */
  answer: string;
  isOpen: boolean;
}

/** An unclear, handwritten or unreadable answer, or the student id on a sheet that has no name printed on it. */
export interface FieldItem extends Item {
  kind: "field";
  field: SheetField;
  part?: KeyedPart;
  points?: number;
  /** Why the answer cannot be graded until it is corrected. */
  problem?: string;
}

/** A `blank` item is resolved with ABSENT or ZERO, and a `duplicate` item with the code of the sheet that counts. */
export interface SheetItem extends Item {
  kind: "blank" | "duplicate";
}

export type ReviewItem = FieldItem | SheetItem;

export const ABSENT = "absent";
export const ZERO = "zero";
const ORDER = { blank: -3, who: -2, duplicate: -1 };

/** Why `grade` would leave this answer without a score. */
export async function findAnswerProblem(part: KeyedPart, answer: string): Promise<string | undefined> {
  const type = getPartKind(part);
  if (!answer || answer === NEEDS_REVIEW || isGradedByHandOnPaper(part) || type.meansNone?.(answer, part))
    return undefined;
  const { result, message } = await gradePart(part, answer);
  return result === "unreadable" ? message : undefined;
}

function listSheetItems(sheet: SubmittedSheet, points: Map<string, number> | undefined): ReviewItem[] {
  const { code, paper, pages, candidates } = sheet;
  const isUnused = sheet.replacedBy === "";
  const items: ReviewItem[] = [];
  if (sheet.isBlank && (sheet.counts || isUnused)) {
    const answerIfUsed = listPaperColumns(paper).every((column) => points?.has(column)) ? ZERO : "";
    const answer = isUnused ? ABSENT : answerIfUsed;
    const heading = { id: `${code}-blank`, group: "Blank sheets", order: ORDER.blank };
    items.push({ kind: "blank", ...heading, sheet, scans: pages, answer, isOpen: !answer });
  }
  const field = paper.sheet?.fields.find(({ column }) => column === STUDENT_COLUMN);
  if (field && (sheet.isIdentified || !isUnused)) {
    const heading = { id: `${code}-${STUDENT_COLUMN}`, group: "Whose sheet", order: ORDER.who };
    const scans = pages.filter(({ page }) => page === field.page);
    const answer = (sheet.isIdentified && sheet.cells[STUDENT_COLUMN]) || "";
    items.push({ kind: "field", ...heading, sheet, field, scans, answer, isOpen: !answer });
  }
  if (candidates.length > 1 && candidates[0] === sheet) {
    const heading = { id: `${code}-duplicate`, group: "Which sheet counts", order: ORDER.duplicate };
    const answer = candidates.find(({ counts }) => counts)?.code ?? "";
    const scans = candidates.flatMap((candidate) => candidate.pages);
    items.push({ kind: "duplicate", ...heading, sheet, scans, answer, isOpen: !answer });
  }
  return items;
}

async function listAnswerItems(sheet: SubmittedSheet, byHand: Map<string, number> | undefined): Promise<FieldItem[]> {
  const { code, paper, pages, scanned, cells } = sheet;

  const items: FieldItem[] = [];
  for (const [order, { column, index, at, question, part }] of listPaperParts(paper).entries()) {
    const field = paper.sheet?.fields.find((found) => found.column === column);
    if (!field) continue;
    const answer = cells[column] ?? "";
    const problem = await findAnswerProblem(part, answer);
    const isPlainlyRead = field.kind !== "written" && answer !== NEEDS_REVIEW && answer === (scanned[column] ?? "");
    if (isPlainlyRead && !problem) continue;
    const points = byHand?.get(column);
    const needsPoints = isGradedByHandOnPaper(part) || answer === NEEDS_REVIEW || !!problem;
    // Giving points is not enough here, because the grade section may need this answer to grade the other parts.
    const needsAnswer = answer === NEEDS_REVIEW && !!question.gradeSection && !isGradedByHandOnPaper(part);
    const isOpen = needsAnswer || (needsPoints && points === undefined);
    // Groups use the numbers of the exam file, because each shuffled paper has its own.
    const label = nameColumns(index + 1, question.key.length)[at];
    const heading = { id: `${code}-${column}`, group: `Question ${label} (${question.id})`, order };
    const scans = pages.filter(({ page }) => page === field.page);
    items.push({ kind: "field", ...heading, sheet, field, part, scans, answer, points, problem, isOpen });
  }
  return items;
}

/** Items about whole sheets come first, followed by the answers to each question in turn. */
export async function listReviewItems(
  sheets: SubmittedSheet[],
  points: Map<SubmittedSheet, Map<string, number> | undefined>,
): Promise<ReviewItem[]> {
  const items: ReviewItem[] = [];
  for (const sheet of sheets) {
    items.push(...listSheetItems(sheet, points.get(sheet)));
    if (sheet.counts) items.push(...(await listAnswerItems(sheet, points.get(sheet))));
  }
  return items.sort((a, b) => a.order - b.order);
}
