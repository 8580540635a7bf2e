// Summarises what has been scanned so far: missing, repeated and skipped pages, and answers that need review.

import { groupBy } from "../../common/core/json.ts";
import { plural } from "../../common/core/text.ts";
import { getPaperId, type Manifest } from "../exams/manifest.ts";
import { countSheetPages } from "../exams/sheets/geometry.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { groupPagesBySheet, type ScanRecord } from "./record.ts";
import type { SkippedPages } from "./scan.ts";

interface ScanSummary extends SkippedPages {
  /** How many of the exam's pages have been read, over all runs. */
  read: number;
  missing: { student: string; page: number }[];
  repeated: { student: string; page: number; scans: string[] }[];
  /** Black-and-white scans, in which blank answers need review. */
  blackAndWhite: string[];
  doubtful: { student: string; column: string }[];
  written: { student: string; column: string }[];
}

export function summariseScans({ papers }: Manifest, record: ScanRecord, skipped: SkippedPages): ScanSummary {
  const blackAndWhite = record.pages.flatMap((page) => (page.blackAndWhite ? page.names : []));
  const summary: ScanSummary = {
    read: 0,
    missing: [],
    repeated: [],
    ...skipped,
    blackAndWhite,
    doubtful: [],
    written: [],
  };
  const bySheet = groupPagesBySheet(record);
  for (const paper of papers) {
    const { sheet, spare } = paper;
    const student = getPaperId(paper);
    const pages = groupBy(bySheet.get(sheet?.code ?? "") ?? [], ({ page }) => String(page));
    if (!sheet || (spare && pages.size === 0)) continue;
    summary.read += pages.size;
    for (let page = 1; page <= countSheetPages(sheet); page++) {
      const scans = pages.get(String(page))?.flatMap(({ names }) => names) ?? [];
      if (scans.length === 0) summary.missing.push({ student, page });
      if (scans.length > 1) summary.repeated.push({ student, page, scans });
    }
    for (const { column, kind, page } of sheet.fields)
      if (pages.has(String(page)) && record.written[sheet.code]?.[column] === NEEDS_REVIEW)
        summary[kind === "written" ? "written" : "doubtful"].push({ student, column });
  }
  return summary;
}

export function formatScanSummary({
  read,
  missing,
  repeated,
  blank,
  foreign,
  blackAndWhite,
  doubtful,
  written,
}: ScanSummary): string[] {
  const byStudent = <Row extends { student: string }>(
    what: string,
    rows: Row[],
    text: (row: Row) => string,
  ): string[] =>
    [...groupBy(rows, ({ student }) => student)].map(
      ([student, own]) => `${what}: ${student}, ${own.map(text).join(", ")}`,
    );
  return [
    ...byStudent("missing", missing, ({ page }) => `page ${page}`),
    ...repeated.map(({ student, page, scans }) => `repeated: ${student}, page ${page}, in ${scans.join(" and ")}`),
    ...blank.map((scan) => `blank: ${scan}`),
    ...foreign.map(({ scan, why }) => `foreign: ${scan}. ${why}`),
    ...(blackAndWhite.length > 0
      ? [
          `black and white: ${plural(blackAndWhite.length, "page")}. Light pencil may be lost, so blanks there are doubtful. Scan those pages again in greyscale.`,
        ]
      : []),
    ...byStudent("doubtful", doubtful, ({ column }) => column),
    `${plural(read, "page")} of ${read + missing.length} read, with ${plural(doubtful.length, "doubtful answer")} and ${plural(written.length, "written one")}.`,
  ];
}
