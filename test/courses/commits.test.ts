import { join } from "node:path";
import { expect, test } from "vitest";
import { migrate, writeSetting } from "../../src/db/migrate.ts";
import { openSqlite } from "../../src/db/sqlite.ts";
import { folderWith } from "../support/folders.ts";

test("of writes that share a commit, one that fails leaves nothing and takes no other with it", async () => {
  const connection = await openSqlite(join(folderWith(), "courses.sqlite"));
  await migrate(connection);
  const stored = async () =>
    (await connection.reader.selectFrom("settings").select("name").where("value", "=", "x").execute()).map(
      ({ name }) => name,
    );
  const write = async (name) => {
    await connection.write({}, async (sql) => {
      await writeSetting(sql, name, "x");
      if (name === "b") throw new Error("refused");
    });
    return stored();
  };
  const outcomes = await Promise.allSettled(["a", "b", "c"].map(write));
  expect(outcomes.map(({ value, reason }) => value ?? reason.message)).toEqual([["a", "c"], "refused", ["a", "c"]]);
  await connection.close();
});
