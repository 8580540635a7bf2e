import { parse } from "csv-parse/sync";
import { messageOf, TestBankError, within } from "../core/errors.ts";
import { checkSize, MB } from "../core/limits.ts";
import { fold } from "../core/text.ts";
import { readText } from "../files/read.ts";

export const MAX_TABLE_BYTES = 5 * MB;
const MAX_ROWS = 20_000;
const MAX_LINE = 100_000;
/** How far down a header is looked for. */
const HEADER_ROWS = 20;

export interface Spreadsheet {
  /** In lower case, with one space between words. */
  headers: string[];
  /** The rows below the header that hold anything, each with its line in the file. */
  rows: { line: number; cells: string[] }[];
}

const headerOf = (cell: string): string => fold(cell.replace(/[_-]/g, " ")).replace(/ ?[:.#]$/, "");

/** Undoes the ways in which a spreadsheet is told that a cell is text. */
const unguard = (cell: string): string =>
  cell
    .trim()
    .replace(/^="(.*)"$/, "$1")
    .replace(/^'(?=\s*[=+\-@0-9])/, "");

/** The first `count` rows that hold anything. */
function parseWith(text: string, delimiter: string, count: number): Spreadsheet["rows"] {
  const records = parse(text, {
    delimiter,
    to: count,
    info: true,
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    skip_records_with_empty_values: true,
    ltrim: delimiter !== "\t",
  });
  return (records as unknown as { record: string[]; info: { lines: number } }[])
    .map(({ record, info }) => ({ line: info.lines, cells: record.map(unguard) }))
    .filter(({ cells }) => cells.some(Boolean) && !/^```\w*$/.test(cells.join("")));
}

/** Reads a table as spreadsheets save it. Its header is the fullest of the first rows that `isHeader` accepts. */
export function parseSpreadsheet(text: string, isHeader: (headers: string[]) => boolean, needs: string): Spreadsheet {
  const fail = (problem: string, cause?: unknown): TestBankError =>
    new TestBankError("invalid_file", problem, { cause });
  checkSize("a table", text.length, MAX_TABLE_BYTES);
  if (text.split("\n").some(({ length }) => length > MAX_LINE))
    throw fail(`The limit for a line is ${MAX_LINE} characters.`);
  let fault: unknown;
  const read = (delimiter: string, count: number): Spreadsheet["rows"] | undefined => {
    try {
      return parseWith(text, delimiter, count);
    } catch (error) {
      fault = error;
      return undefined;
    }
  };
  const candidates = [",", ";", "\t", "|"].flatMap((delimiter) =>
    (read(delimiter, HEADER_ROWS) ?? []).map(({ cells }, at) => ({ delimiter, at, headers: cells.map(headerOf) })),
  );
  const width = (headers: string[]): number => new Set(headers.filter(Boolean)).size;
  const [best] = candidates
    .filter(({ headers }) => isHeader(headers))
    .sort((a, b) => width(b.headers) - width(a.headers));
  const rows = best && read(best.delimiter, HEADER_ROWS + MAX_ROWS + 1)?.slice(best.at + 1);
  if (!rows) throw fail(fault ? `${messageOf(fault).slice(0, 200)}.` : `It needs a header row with ${needs}.`, fault);
  if (rows.length > MAX_ROWS) throw fail(`The limit for a table is ${MAX_ROWS} rows.`);
  const { headers } = best;
  // Some exports repeat the header on each page.
  return { headers, rows: rows.filter(({ cells }) => cells.map(headerOf).join() !== headers.join()) };
}

export function requireCsv(name: string): void {
  if (/\.(xlsx?|ods|numbers)$/i.test(name)) throw new TestBankError("invalid_file", `${name}: Save it as CSV first.`);
}

export function readTableText(path: string): string {
  requireCsv(path);
  return readText(path, "a table", MAX_TABLE_BYTES);
}

export function readSpreadsheet(path: string, isHeader: (headers: string[]) => boolean, needs: string): Spreadsheet {
  const text = readTableText(path);
  return within(path, () => parseSpreadsheet(text, isHeader, needs));
}
