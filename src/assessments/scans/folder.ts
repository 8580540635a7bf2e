// The folder beside answers.csv that holds a straightened image of each page, and the record of what was read and
// corrected.

import { existsSync, mkdirSync } from "node:fs";
import { join, parse } from "node:path";
import { TestBankError, withErrorLocation } from "../../common/core/errors.ts";
import { groupBy } from "../../common/core/json.ts";
import { MB } from "../../common/core/limits.ts";
import { requireValid } from "../../common/core/schemas.ts";
import { readJson } from "../../common/files/read.ts";
import { watchForChanges, writeAtomic } from "../../storage/bank-files/files.ts";
import { withLock } from "../../storage/bank-files/lock.ts";
import type { Manifest } from "../exams/manifest.ts";
import { STUDENT_COLUMN } from "../exams/sheets/fields.ts";
import type { AnswerSheet } from "../exams/sheets/geometry.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { AnswersFile } from "./answers-file.ts";
import type { ScanPage } from "./files.ts";
import type { PageOutcome } from "./read-page.ts";
import { groupPagesBySheet, mergeScannedCells, RECORD_FORMAT, recordCorrection, type ScanRecord } from "./record.ts";

export class ScanFolder {
  readonly manifest: Manifest;
  readonly path: string;
  readonly sheets: Map<string, AnswerSheet>;
  /** The path of the answers file. */
  readonly answers: string;

  constructor(manifest: Manifest, answers: string) {
    this.manifest = manifest;
    this.answers = answers;
    this.path = join(parse(answers).dir, `${parse(answers).name}.pages`);
    this.sheets = new Map(manifest.papers.flatMap(({ sheet }) => (sheet ? [[sheet.code, sheet]] : [])));
    if (this.sheets.size === 0)
      throw new TestBankError("bad_request", "This exam has no answer sheets. Make them with `exam --sheets`.");
    // Check the answers file now, so that a wrong one is refused before any page is read.
    new AnswersFile(answers, manifest);
    mkdirSync(this.path, { recursive: true, mode: 0o700 });
  }

  imagePath(id: string): string {
    return join(this.path, `${id}.jpg`);
  }

  readRecord(): ScanRecord {
    const path = join(this.path, "record.json");
    if (!existsSync(path)) return { format: RECORD_FORMAT, pages: [], written: {}, corrected: {} };
    return withErrorLocation(path, () =>
      requireValid<ScanRecord>("scan-record", readJson(path, "a record of scans", 500 * MB), "invalid_file"),
    );
  }

  listKnownPages(): Set<string> {
    return new Set(
      this.readRecord().pages.flatMap(({ id, sheet }) =>
        this.sheets.has(sheet) && existsSync(this.imagePath(id)) ? id : [],
      ),
    );
  }

  addPages(pages: ScanPage[], outcomes: Map<string, PageOutcome>): Promise<ScanRecord> {
    return this.update((record) => {
      const known = new Map(record.pages.map((page) => [page.id, page]));
      for (const [id, copies] of groupBy(pages, (page) => page.id)) {
        const outcome = outcomes.get(id);
        const found = outcome?.kind === "sheet" ? outcome : known.get(id);
        if (!found) continue;
        const { sheet, page, readings, blackAndWhite } = found;
        // Another scan of a sheet that looked unused may show answers.
        if (!known.has(id) && record.notCounted?.[sheet] === "") delete record.notCounted[sheet];
        known.set(id, { id, names: copies.map(({ name }) => name), sheet, page, readings, blackAndWhite });
      }
      record.pages = [...known.values()];
    });
  }

  /**
   * Records the instructor's edits to the answers file, applies `change`, and writes the answers file and the record.
   */
  update(change: (record: ScanRecord) => void = () => {}): Promise<ScanRecord> {
    return withLock(this.path, async () => {
      const assertUnchanged = watchForChanges(this.answers);
      const record = this.readRecord();
      const file = new AnswersFile(this.answers, this.manifest);
      const papers = this.manifest.papers.flatMap((paper) => (paper.sheet ? { paper, code: paper.sheet.code } : []));
      for (const { paper, code } of papers)
        for (const [column, cell] of Object.entries(file.findCells(paper) ?? {})) {
          const written = record.written[code]?.[column];
          // A ? is never a correction. It may come from a spreadsheet that was open while the answer was being
          // reviewed.
          const isNew = cell !== NEEDS_REVIEW && cell !== (written ?? "");
          if (isNew) recordCorrection(record, code, column, cell);
        }
      change(record);
      // The sheet that was chosen to count may since have been removed from the exam.
      for (const [code, instead] of Object.entries(record.notCounted ?? {}))
        if (instead && !this.sheets.has(instead)) delete record.notCounted?.[code];
      const pages = groupPagesBySheet(record);
      for (const { paper, code } of papers) {
        const cells = { ...mergeScannedCells(paper, pages.get(code)), ...record.corrected[code] };
        if (cells[STUDENT_COLUMN] === "") cells[STUDENT_COLUMN] = NEEDS_REVIEW;
        const isCounted = record.notCounted?.[code] === undefined;
        // The row of a sheet that does not count is emptied. Its answers stay in the record.
        if (!isCounted) for (const column of Object.keys(cells)) if (column !== STUDENT_COLUMN) cells[column] = "";
        if (!isCounted && paper.spare && cells[STUDENT_COLUMN] === NEEDS_REVIEW) file.remove(paper);
        else if (Object.keys(cells).length > 0) file.fill(paper, cells);
        record.written[code] = cells;
      }
      await writeAtomic(this.answers, file.toString(), assertUnchanged);
      await writeAtomic(join(this.path, "record.json"), JSON.stringify(record));
      return record;
    });
  }
}
