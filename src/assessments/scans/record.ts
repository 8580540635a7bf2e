// record.json holds everything that has been read from an exam's sheets, and every correction, across all runs of
// `scan`.

import { groupBy } from "../../common/core/json.ts";
import type { Paper } from "../exams/manifest.ts";
import { STUDENT_COLUMN } from "../exams/sheets/fields.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import type { Readings } from "./read-fields.ts";

export const RECORD_FORMAT = 1;

export interface RecordedPage {
  id: string;
  /** The files and page numbers at which it was most recently found. */
  names: string[];
  sheet: string;
  page: number;
  readings: Readings;
  /** Set where blanks were left unread because the scan is in black and white. */
  blackAndWhite?: boolean;
}

/** By a sheet's code, and then by column. */
type CellsBySheet = Record<string, Record<string, string>>;

export interface ScanRecord {
  format: number;
  pages: RecordedPage[];
  /** What was last written to the answers file. A cell there that differs has been corrected since. */
  written: CellsBySheet;
  /** Corrections made by a person. Later scans never change them. */
  corrected: CellsBySheet;
  /** The sheets that a person excluded, each with the code of the sheet that counts instead, or "" for none. */
  notCounted?: Record<string, string>;
  /** Rows of overrides.csv, by sheet code. They are kept here while their sheet does not count. */
  heldPoints?: Record<string, Record<string, string>[]>;
}

export const groupPagesBySheet = ({ pages }: ScanRecord): Map<string, RecordedPage[]> =>
  groupBy(pages, ({ sheet }) => sheet);

/**
 * Combines a paper's scans into cells. A cell needs review if two scans disagree or its page is missing. A paper with
 * no scans has no cells.
 */
export function mergeScannedCells({ sheet }: Paper, pages: RecordedPage[] = []): Record<string, string> {
  const mergeColumn = (column: string): string => {
    const [first = NEEDS_REVIEW, second] = new Set(pages.flatMap(({ readings }) => readings[column] ?? []));
    return second === undefined ? first : NEEDS_REVIEW;
  };
  return Object.fromEntries(
    pages.length > 0 ? (sheet?.fields ?? []).map(({ column }) => [column, mergeColumn(column)]) : [],
  );
}

/**
 * Stores a person's correction of one cell. Any choice of which sheet counts is cleared if the correction could affect
 * it.
 */
export function recordCorrection(record: ScanRecord, code: string, column: string, cell: string): void {
  const isChanged = cell !== record.written[code]?.[column];
  record.corrected[code] = { ...record.corrected[code], [column]: cell };
  for (const [other, instead] of Object.entries(record.notCounted ?? {}))
    if (isChanged && (other === code || (instead === code && column === STUDENT_COLUMN)))
      delete record.notCounted?.[other];
}
