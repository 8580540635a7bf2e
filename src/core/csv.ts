export type Cell = string | number | boolean | null;

function writeCell(cell: Cell): string {
  if (typeof cell !== "string")
    return cell === null ? "" : String(cell).replace(/^(true|false)$/, (word) => word.toUpperCase());
  // A spreadsheet would run this as a formula, and the apostrophe makes it text.
  const isFormula = /^\s*[=+\-@]./s.test(cell) && !Number.isFinite(Number(cell));
  const text = isFormula ? `'${cell}` : cell;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function writeCsv(rows: Cell[][]): string {
  // A row of one empty cell is quoted, since readers skip an empty line.
  return rows.map((row) => `${row.map(writeCell).join(",") || '""'}\r\n`).join("");
}
