import { TestBankError } from "../core/errors.ts";
import type { Connection, Sql } from "./connection.ts";
import { addCourses } from "./migrations/1-courses.ts";
import { addLti } from "./migrations/2-lti.ts";
import { addEnrolments } from "./migrations/3-enrolments.ts";
import { addAssessments } from "./migrations/4-assessments.ts";
import { addPapers } from "./migrations/5-papers.ts";
import { createTable } from "./migrations/define.ts";

/** A released one is never edited. A database's version is how many it has had. */
export const MIGRATIONS = [addCourses, addLti, addEnrolments, addAssessments, addPapers];

export async function readSetting(sql: Sql, name: string): Promise<string | undefined> {
  return (await sql.selectFrom("settings").select("value").where("name", "=", name).executeTakeFirst())?.value;
}

export async function writeSetting(sql: Sql, name: string, value: string): Promise<void> {
  await sql
    .insertInto("settings")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

async function versionOf(sql: Sql): Promise<number> {
  const tables = await sql.introspection.getTables();
  if (!tables.some(({ name }) => name === "settings")) return 0;
  const version = Number(await readSetting(sql, "version"));
  if (version <= MIGRATIONS.length) return version;
  const problem = version
    ? "was written by a later TestBank. Upgrade this one"
    : "holds another program's tables. Give TestBank a database of its own";
  throw new TestBankError("conflict", `The courses' database ${problem}.`);
}

/** All in one transaction, which Kysely's own migrator does not give on SQLite. */
export async function migrate(connection: Connection, target = MIGRATIONS.length): Promise<void> {
  if ((await versionOf(connection.reader)) >= target) return;
  await connection.write({}, async (sql) => {
    const version = await versionOf(sql);
    if (version === 0) await createTable(sql, "settings", ["name"], { name: "text", value: "text" });
    for (const migration of MIGRATIONS.slice(version, target)) await migration(sql);
    await writeSetting(sql, "version", String(target));
  });
}
