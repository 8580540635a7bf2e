// test/fixtures/format-1 was written by the first release. Every later one has to open it whole, so never regenerate it.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { workspace } from "../support/cli.ts";
import { ROOT } from "../support/folders.ts";

function released() {
  const space = workspace();
  cpSync(join(ROOT, "test/fixtures/format-1"), space.cwd, { recursive: true });
  cpSync(join(space.cwd, "bank"), space.bank, { recursive: true });
  return space;
}

test("a bank opens with its revisions, data files, keys, baselines and secret", async () => {
  const space = released();
  const { revisions, access, tags } = await space.json("get", "Sum1");
  expect([revisions.length, access, tags]).toEqual([2, "private", ["régression"]]);
  const solve = async (rev) => (await space.json("run", "Sum1", "--seed", "4", "--solution", "--rev", rev)).solutions;
  expect([await solve(revisions[0]), await solve(revisions[1])]).toEqual([11, 12]);
  expect((await space.json("key", "list")).keys).toMatchObject([{ name: "old", role: "grader" }]);
  expect((await space.json("verify")).exercises.map(({ status }) => status)).toEqual(["ok"]);
  expect((await space.run("backup", "b.tar.gz")).status).toBe(0);

  await space.run("exam", "exam.yaml", "--versions", "1", "--format", "html", "--out", "again");
  expect((await space.json("grade", "again/manifest.json", "answers.csv")).students).toMatchObject([{ score: 2 }]);
});

test("an exam's manifest marks, and a receipt verifies", async () => {
  const space = released();
  expect((await space.json("grade", "manifest.json", "answers.csv")).students).toMatchObject([
    { student: "1", score: 2, status: "ok" },
  ]);
  const { receipts } = await space.json("receipts", "receipt.json", "--public-key", "public-key.pem");
  expect(receipts).toMatchObject([{ student: "s1", exercise: "Sum1", score: 1, flags: [] }]);
});
