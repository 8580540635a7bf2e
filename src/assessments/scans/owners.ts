// Works out which student each sheet belongs to, and which sheet counts when a student has several.

import { groupBy } from "../../common/core/json.ts";
import { type Manifest, type Paper, toPaperStudent } from "../exams/manifest.ts";
import { STUDENT_COLUMN } from "../exams/sheets/fields.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { getPreferredId, type Student, StudentIndex } from "../roster/students.ts";
import { groupPagesBySheet, mergeScannedCells, type RecordedPage, type ScanRecord } from "./record.ts";

/** A sheet that was scanned, or whose answers were typed in. */
export interface SubmittedSheet {
  code: string;
  paper: Paper;
  pages: RecordedPage[];
  /** `scanned` is what the scans say, and `cells` is the same with a person's corrections. */
  scanned: Record<string, string>;
  cells: Record<string, string>;
  /** The id under which its hand scores are stored. Until its student is known, this is the paper's own id. */
  student: string;
  /** The roster's entry for that student. */
  listed?: Student;
  isIdentified: boolean;
  isBlank: boolean;
  /**
   * Set if a person decided that it does not count. It is the code of the sheet that counts instead, or "" for none.
   */
  replacedBy?: string;
  /** The student's sheets that could count. Where there are several, a person has to choose. */
  candidates: SubmittedSheet[];
  /** Whether it is the one sheet that the student's score comes from. */
  counts: boolean;
}

export function indexRoster({ papers, versions }: Manifest): StudentIndex<Student> {
  return new StudentIndex(versions ? [] : papers.filter(({ spare }) => !spare).map(toPaperStudent));
}

/**
 * Returns the sheets that could count for one student. Identified sheets with answers are preferred, then other
 * identified sheets. A blank sheet that a person chose is treated as having answers. An unidentified sheet is a
 * candidate only if there is no other, since its paper's id may happen to be a student's id.
 */
function findCandidates(sheets: SubmittedSheet[]): SubmittedSheet[] {
  const identified = sheets.filter(({ isIdentified }) => isIdentified);
  const answered = identified.filter(
    ({ isBlank, code }) => !isBlank || sheets.some(({ replacedBy }) => replacedBy === code),
  );
  return [answered, identified].find(({ length }) => length > 0) ?? sheets;
}

export function listSubmittedSheets(manifest: Manifest, record: ScanRecord): SubmittedSheet[] {
  const bySheet = groupPagesBySheet(record);
  const roster = indexRoster(manifest);
  const sheets = manifest.papers.flatMap((paper): SubmittedSheet[] => {
    const { code = "", fields = [] } = paper.sheet ?? {};
    const pages = bySheet.get(code) ?? [];
    const scanned = mergeScannedCells(paper, pages);
    const cells = { ...scanned, ...record.corrected[code] };
    const isBlank = Object.entries(cells).every(([column, cell]) => column === STUDENT_COLUMN || cell === "");
    if (pages.length === 0 && isBlank) return [];
    const asksForId = fields.some(({ column }) => column === STUDENT_COLUMN);
    const typed = cells[STUDENT_COLUMN] === NEEDS_REVIEW ? "" : cells[STUDENT_COLUMN];
    const listed = asksForId ? roster.find(typed ?? "") : toPaperStudent(paper);
    const student = listed ? getPreferredId(listed) : typed || paper.student;
    const isIdentified = !asksForId || !!typed;
    const replacedBy = record.notCounted?.[code];
    return [
      {
        code,
        paper,
        pages,
        scanned,
        cells,
        student,
        listed,
        isIdentified,
        isBlank,
        replacedBy,
        candidates: [],
        counts: false,
      },
    ];
  });
  for (const studentSheets of groupBy(sheets, ({ student }) => student).values()) {
    const candidates = findCandidates(studentSheets);
    const remaining = candidates.filter(({ replacedBy }) => replacedBy === undefined);
    for (const sheet of studentSheets)
      Object.assign(sheet, { candidates, counts: remaining.length === 1 && remaining[0] === sheet });
  }
  return sheets;
}
