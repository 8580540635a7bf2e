// Reads one scanned page: finds its QR codes, straightens it and reads its fields.

import { extractExamCode } from "../exams/sheets/codes.ts";
import { type AnswerSheet, countSheetPages, type Point, QR_CODE_SIZE } from "../exams/sheets/geometry.ts";
import { explainFailure, type LoadedPage, loadPage, type ScanPage } from "./files.ts";
import { type FoundCode, findCodes, readCodes } from "./find-codes.ts";
import { locateSheet } from "./locate.ts";
import { isBlackAndWhite, isBlankPage } from "./page-kinds.ts";
import { distance, type Picture, toSharp } from "./picture.ts";
import { straighten } from "./projection.ts";
import { type Readings, readFields } from "./read-fields.ts";

/** Pixels on the longer side. The first is about 170 dpi, and the second is for photos in which the sheet is small. */
const RESOLUTIONS = [2000, 3200];
const MIN_PIXELS_PER_MM = 5;
/** No QR code can be read on a page whose shorter side has fewer pixels than this. */
const SHORTEST_SIDE = 200;

export type PageOutcome =
  | { kind: "sheet"; sheet: string; page: number; readings: Readings; blackAndWhite?: boolean }
  | { kind: "blank" }
  | { kind: "foreign"; why: string };

const countUnreadFields = (readings: Readings): number =>
  Object.values(readings).filter((cell) => cell === null).length;

function explainForeignPage(codes: FoundCode[], sheets: Map<string, AnswerSheet>): string | undefined {
  const [{ sheet, page }] = codes as [FoundCode];
  if (codes.some((other) => other.sheet !== sheet || other.page !== page))
    return "It shows more than one sheet. Scan one sheet at a time.";
  const own = sheets.get(sheet);
  if (own && page >= 1 && page <= countSheetPages(own)) return undefined;
  return [...sheets.keys()].some((code) => extractExamCode(code) === extractExamCode(sheet))
    ? "It is from another printing of this exam, or its student has left the roster."
    : "It is from another exam.";
}

type SheetOutcome = Extract<PageOutcome, { kind: "sheet" }> & { scan: LoadedPage; straight: Picture };

/** A black-and-white scan loses light pencil, so it cannot prove that an answer, or one row of it, was left blank. */
async function distrustBlanks(source: ScanPage, found: SheetOutcome): Promise<SheetOutcome> {
  const hasBlank = (cell: string | null): boolean => cell === "" || !!cell?.split("; ").includes("-");
  if (!Object.values(found.readings).some(hasBlank)) return found;
  const { scan } = found;
  const unsmoothed = scan.isScaled ? await loadPage(source, RESOLUTIONS[0] as number, { isSmoothed: false }) : scan;
  if (!isBlackAndWhite(unsmoothed)) return found;
  const readings = Object.entries(found.readings).map(([column, cell]) => [column, hasBlank(cell) ? null : cell]);
  return { ...found, readings: Object.fromEntries(readings), blackAndWhite: true };
}

async function readScan(
  source: ScanPage,
  sheets: Map<string, AnswerSheet>,
): Promise<SheetOutcome | Exclude<PageOutcome, { kind: "sheet" }>> {
  let best: SheetOutcome | undefined;
  for (const length of RESOLUTIONS) {
    const scan = await loadPage(source, length);
    if (Math.min(scan.width, scan.height) < SHORTEST_SIDE)
      return { kind: "foreign", why: "It is too small or too narrow to be a page." };
    const unfiltered = await readCodes(scan);
    // A blank page is recognised before the filters are tried, because they are slow.
    if (unfiltered.length === 0 && length === RESOLUTIONS[0] && (await isBlankPage(scan))) return { kind: "blank" };
    const canGrow = length !== RESOLUTIONS.at(-1) && scan.isScaled;
    for await (const codes of findCodes(scan, unfiltered)) {
      const why = explainForeignPage(codes, sheets);
      if (why) return { kind: "foreign", why };
      const [{ sheet: code, page, outline }] = codes as [FoundCode];
      if (canGrow && distance(outline[0] as Point, outline[1] as Point) < MIN_PIXELS_PER_MM * QR_CODE_SIZE) break;
      const sheet = sheets.get(code) as AnswerSheet;
      const straight = straighten(scan, locateSheet(scan, codes, sheet.size), sheet.size);
      const readings = readFields(straight, sheet, page);
      if (!best || countUnreadFields(readings) < countUnreadFields(best.readings))
        best = { kind: "sheet", sheet: code, page, readings, scan, straight };
      if (countUnreadFields(readings) === 0 || codes.length > 1) break;
    }
    if (!canGrow || (best && countUnreadFields(best.readings) === 0)) break;
  }
  return best
    ? distrustBlanks(source, best)
    : { kind: "foreign", why: "It has no QR code that can be read. If it is an answer sheet, scan it again." };
}

/**
 * Also saves a straightened image of a sheet at `imagePath`, for review. An unreadable page is reported, not thrown.
 */
export async function readPage(
  source: ScanPage,
  sheets: Map<string, AnswerSheet>,
  imagePath: string,
): Promise<PageOutcome> {
  const found = await readScan(source, sheets).catch((error) => ({
    kind: "foreign" as const,
    why: explainFailure(error),
  }));
  if (found.kind !== "sheet") return found;
  const { scan: _, straight, ...outcome } = found;
  await toSharp(straight).toColourspace("b-w").jpeg({ quality: 70, optimiseCoding: false }).toFile(imagePath);
  return outcome;
}
