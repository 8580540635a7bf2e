import { parse } from "csv-parse/sync";
import { messageOf, TestBankError } from "../../core/errors.ts";
import { MB } from "../../core/limits.ts";
import { fold } from "../../core/text.ts";
import { readText } from "./read-json.ts";

export interface Sheet {
  /** In lower case, with one space between words. */
  headers: string[];
  /** The rows below the header that hold anything, each with its line in the file. */
  rows: { line: number; cells: string[] }[];
}

export const headerOf = (cell: string): string => fold(cell.replace(/[_-]/g, " ")).replace(/ ?[:.#]$/, "");

/** Undoes the ways in which a spreadsheet is told that a cell is text. */
const unguard = (cell: string): string =>
  cell
    .trim()
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'(?=\s*[=+\-@0-9])/, "");

function parseWith(text: string, delimiter: string): Sheet["rows"] {
  const records = parse(text, {
    delimiter,
    info: true,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== "\t",
  });
  return (records as unknown as { record: string[]; info: { lines: number } }[])
    .map(({ record, info }) => ({ line: info.lines, cells: record.map(unguard) }))
    .filter(({ cells }) => cells.some(Boolean) && !/^```\w*$/.test(cells.join("")));
}

/** Reads a table as spreadsheets save it. Its header is the fullest of the first rows that `isHeader` accepts. */
export function readSheet(path: string, isHeader: (headers: string[]) => boolean, needs: string): Sheet {
  if (/\.(xlsx?|ods|numbers)$/i.test(path))
    throw new TestBankError("invalid_exercise", `${path}: Save it as CSV first.`);
  const text = readText(path, "a table", 20 * MB);
  let fault: unknown;
  const readings = [",", ";", "\t", "|"].flatMap((delimiter) => {
    try {
      const rows = parseWith(text, delimiter);
      const candidates = rows
        .slice(0, 20)
        .map(({ cells }, at) => ({ headers: cells.map(headerOf), rows: rows.slice(at + 1) }));
      return candidates.filter(({ headers }) => isHeader(headers));
    } catch (error) {
      fault = error;
      return [];
    }
  });
  const width = ({ headers }: Sheet): number => new Set(headers.filter(Boolean)).size;
  const [best] = readings.sort((a, b) => width(b) - width(a));
  if (!best)
    throw new TestBankError(
      "invalid_exercise",
      `${path}: ${fault ? `${messageOf(fault)}.` : `It needs a header row with ${needs}.`}`,
    );
  // Some exports repeat the header on each page.
  return { ...best, rows: best.rows.filter(({ cells }) => cells.map(headerOf).join() !== best.headers.join()) };
}
