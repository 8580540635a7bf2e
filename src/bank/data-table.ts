import { type Cell, writeCsv } from "../core/csv.ts";
import { TestBankError } from "../core/errors.ts";
import { isObject } from "../core/json.ts";
import type { Json, JsonObject } from "../core/types.ts";

type Column = [name: string, cells: Cell[]];

const isCell = (value: Json): value is Cell => typeof value !== "object" || value === null;
const isColumn = (entry: [string, Json]): entry is Column =>
  Array.isArray(entry[1]) && entry[1].length > 0 && entry[1].every(isCell);

/** A data frame, as columns or as the list of rows that jsonlite prints. */
function frameOf(value: Json): Column[] | undefined {
  if (
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((row) => isObject(row) && Object.values(row).every(isCell))
  ) {
    const rows = value as Record<string, Cell>[];
    const names = [...new Set(rows.flatMap(Object.keys))];
    return names.map((name) => [name, rows.map((row) => (Object.hasOwn(row, name) ? (row[name] ?? null) : null))]);
  }
  const entries = isObject(value) ? Object.entries(value) : [];
  return entries.length > 0 && entries.every(isColumn) && new Set(entries.map(([, cells]) => cells.length)).size === 1
    ? entries
    : undefined;
}

/** The named table or vector. By default, the first data frame or else the longest vectors side by side. */
function tableIn(random: JsonObject, name?: string): Column[] | undefined {
  const entries = Object.entries(random).filter(([key]) => name === undefined || key === name);
  const frame = entries.map(([, value]) => frameOf(value)).find(Boolean);
  const vectors = entries.filter(isColumn);
  const longest = Math.max(...vectors.map(([, cells]) => cells.length));
  return frame ?? (vectors.length > 0 ? vectors.filter(([, cells]) => cells.length === longest) : undefined);
}

/** The default table, and then by its name each other one, such as a second sample of another size. */
export function tablesIn(random: JsonObject): { name?: string; columns: Column[] }[] {
  const first = tableIn(random);
  if (!first) return [];
  const frame = Object.keys(random).find((key) => frameOf(random[key] ?? null));
  const covered = frame === undefined ? first.map(([name]) => name) : [frame];
  const others = Object.keys(random).flatMap((name) => {
    const columns = covered.includes(name) ? undefined : tableIn(random, name);
    return columns ? { name, columns } : [];
  });
  return [{ columns: first }, ...others];
}

export function dataCsv(random: JsonObject, name?: string): string {
  const columns = tableIn(random, name);
  if (!columns) {
    const remedy =
      name === undefined ? "Its author can put a data frame there." : "Leave `name` out for the first one.";
    throw new TestBankError("not_found", `This exercise has no such table in \`random\`. ${remedy}`);
  }
  // R and pandas both read NA as missing, in a column of any type.
  const rows = (columns[0]?.[1] ?? []).map((_, row) => columns.map(([, cells]) => cells[row] ?? "NA"));
  return writeCsv([columns.map(([header]) => header), ...rows]);
}
