import { randomBytes } from "node:crypto";
import type { Kysely } from "kysely";
import type { Sql } from "./connection.ts";
import type { TableName } from "./keys.ts";
import { KEYS } from "./keys.ts";
import type { Flag, Tables } from "./tables.ts";

type AnySql = Kysely<Record<string, Record<string, unknown>>>;

/** Well under both engines' limits on the values of one statement. */
const ROWS_AT_ONCE = 500;

export const newRowId = (): string => randomBytes(12).toString("hex");

/** Runs a statement for each slice of the rows, and none for no rows. */
export async function inSlices<T>(rows: T[], run: (slice: T[]) => Promise<unknown>): Promise<void> {
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) await run(rows.slice(at, at + ROWS_AT_ONCE));
}

export const flagOf = (isSet: boolean): Flag => (isSet ? 1 : 0);

/** Inserts whole rows, or replaces those that have the same key. */
export function upsert<Table extends TableName>(sql: Sql, table: Table, rows: Tables[Table][]): Promise<void> {
  const key: string[] = KEYS[table] as string[];
  const others = Object.keys(rows[0] ?? {}).filter((column) => !key.includes(column));
  return inSlices(rows, (slice) =>
    (sql as unknown as AnySql)
      .insertInto(table as string)
      .values(slice as object[])
      .onConflict((conflict) =>
        conflict
          .columns(key)
          .doUpdateSet(({ ref }) => Object.fromEntries(others.map((column) => [column, ref(`excluded.${column}`)]))),
      )
      .execute(),
  );
}

/** Inserts the rows whose key is not there yet. */
export function insertMissing<Table extends TableName>(sql: Sql, table: Table, rows: Tables[Table][]): Promise<void> {
  return inSlices(rows, (slice) =>
    (sql as unknown as AnySql)
      .insertInto(table as string)
      .values(slice as object[])
      .onConflict((conflict) => conflict.doNothing())
      .execute(),
  );
}

/** No restore brings back a link, a member or a platform that is listed here. */
export const revoke = (sql: Sql, hashes: string[]): Promise<void> =>
  insertMissing(
    sql,
    "revoked",
    hashes.map((hash) => ({ hash })),
  );
