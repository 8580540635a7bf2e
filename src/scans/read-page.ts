import { TestBankError } from "../core/errors.ts";
import { examOfCode } from "../exams/sheets/codes.ts";
import { CODE_SIZE, type Point, pageCount, type Sheet } from "../exams/sheets/geometry.ts";
import { loadPage, type ScanPage } from "./files.ts";
import { type FoundCode, findCodes } from "./find-codes.ts";
import { locateSheet } from "./locate.ts";
import { distance, editable, type Picture, pictureOf, quantile } from "./picture.ts";
import { straighten } from "./projection.ts";
import { type Readings, readFields } from "./read-fields.ts";

/** About 170 dots an inch for a scan, and then more for a photo in which the sheet is small. */
const LENGTHS = [2000, 3200];
const FEWEST_PIXELS_PER_MM = 5;

export type PageOutcome =
  | { kind: "sheet"; sheet: string; page: number; readings: Readings }
  | { kind: "blank" }
  | { kind: "foreign"; why: string };

/** Specks, and the dark edge that a copier leaves, do not count. */
async function isBlank(scan: Picture): Promise<boolean> {
  const [left, top] = [Math.round(0.06 * scan.width), Math.round(0.06 * scan.height)];
  const inner = editable(scan).extract({ left, top, width: scan.width - 2 * left, height: scan.height - 2 * top });
  const { data } = await pictureOf(editable(await pictureOf(inner.resize(500, 500, { fit: "fill" }))).median(3));
  const paper = quantile(data, 0.5);
  return paper > 100 && data.filter((grey) => grey < 0.86 * paper).length < 100;
}

const unseenIn = (readings: Readings): number => Object.values(readings).filter((cell) => cell === null).length;

function whyForeign(codes: FoundCode[], sheets: Map<string, Sheet>): string | undefined {
  const [{ sheet, page }] = codes as [FoundCode];
  if (codes.some((other) => other.sheet !== sheet || other.page !== page))
    return "It shows more than one sheet. Scan each by itself.";
  const own = sheets.get(sheet);
  if (own && page >= 1 && page <= pageCount(own)) return undefined;
  return [...sheets.keys()].some((code) => examOfCode(code) === examOfCode(sheet))
    ? "It is from another printing of this exam, or its student has left the roster."
    : "It is from another exam.";
}

async function readScan(source: ScanPage, sheets: Map<string, Sheet>, copy: string): Promise<PageOutcome> {
  let best: { sheet: string; page: number; readings: Readings; straight: Picture } | undefined;
  for (const length of LENGTHS) {
    const scan = await loadPage(source, length);
    const canGrow = length !== LENGTHS.at(-1) && Math.max(scan.width, scan.height) === length;
    for await (const codes of findCodes(scan)) {
      const why = whyForeign(codes, sheets);
      if (why) return { kind: "foreign", why };
      const [{ sheet: code, page, outline }] = codes as [FoundCode];
      if (canGrow && distance(outline[0] as Point, outline[1] as Point) < FEWEST_PIXELS_PER_MM * CODE_SIZE) break;
      const sheet = sheets.get(code) as Sheet;
      const straight = straighten(scan, locateSheet(scan, codes, sheet.size), sheet.size);
      const readings = await readFields(straight, sheet, page);
      if (!best || unseenIn(readings) < unseenIn(best.readings)) best = { sheet: code, page, readings, straight };
      if (unseenIn(readings) === 0 || codes.length > 1) break;
    }
    if (!best && length === LENGTHS[0] && (await isBlank(scan))) return { kind: "blank" };
    if (!canGrow || (best && unseenIn(best.readings) === 0)) break;
  }
  if (!best)
    return { kind: "foreign", why: "It has no code that can be read. If it is an answer sheet, scan it again." };
  const { straight, ...read } = best;
  await editable(straight).toColourspace("b-w").jpeg({ quality: 70, optimiseCoding: false }).toFile(copy);
  return { kind: "sheet", ...read };
}

/** A sheet is also saved at `copy`, straightened, for a person to look at. */
export function readPage(source: ScanPage, sheets: Map<string, Sheet>, copy: string): Promise<PageOutcome> {
  return readScan(source, sheets, copy).catch((error) =>
    error instanceof TestBankError ? { kind: "foreign", why: error.message } : Promise.reject(error),
  );
}
