import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { template } from "../support/bank.ts";
import { workspace } from "../support/cli.ts";

const HEAD =
  "import json\r\nimport numpy as np\r\nseed = #< SEED >#\r\nnp.random.seed(seed)\r\nn = int(np.random.randint(99))";
const printed = (body) => `print(json.dumps({"id": "#< ID >#", "seed": 1234, "random": {}, ${body}}))`;
const ASK = printed('"context": f"Count to {n}.", "questions": ["a", "b"]');
const exercises = [
  {
    id: "0Y7x",
    language: "python",
    exercise: template(HEAD, ASK, printed('"solutions": [n, 1]')),
    tags: ["Counting", "old"],
  },
  {
    id: "nint",
    language: "python",
    exercise: template(`${HEAD}\nnp.int(n)`, ASK, printed('"solutions": n')),
    tags: ["old"],
  },
  { id: "nsol", language: "python", exercise: `${HEAD}\n#< #exercise >#\n${ASK}\n#< /exercise >#`, tags: [] },
  {
    id: "nsec",
    language: "r",
    exercise: 'library(jsonlite)\ntoJSON(list(id="x", seed=1, context="c", questions=c(), random=list()))',
  },
  {
    id: "many",
    language: "python",
    exercise: template(HEAD, ASK, printed('"solutions": [1, 2, 3]')),
    tags: "counting, old",
  },
  { id: "typo", language: "r", exercise: "x <- #< SEDD >#", tags: ["old"] },
  { id: "mine", language: "r", exercise: 'list(context = "from the old bank")', tags: [] },
];
const FILES = {
  "old/db.json": { exercises, last_updated: 1565000000 },
  "old/tags.json": { old: ["0Y7x"] },
  "old/auth.json": { auth: [{ key: "old-public-key" }] },
  "mine.py": '{"context": "my own"}',
};

test("import keeps every exercise, says what runs, and changes nothing the second time", async () => {
  const space = workspace(FILES);
  const server = await space.serve();
  await space.run("upsert", "mine.py", "mine", "--force");
  const { status, stdout } = await space.run("import", "old");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^0Y7x +python +replaced starter +yes$/m);
  expect(stdout).toMatch(/^nint +python +imported +NO +Line 6: .*testbank env add/m);
  expect(stdout).toMatch(/^typo +r +imported +NO +Line 1: .*#< SEED >#/m);
  expect(stdout).toMatch(/Its id was mine.*\n5 of 7 exercises run/);

  expect((await server.get("/0Y7x?seed=3")).body).toMatchObject({ seed: 3, context: "Count to 24." });
  expect(
    (await server.get("/api/exercises?tags=old")).body.exercises.map(({ id, access }) => `${id} ${access}`),
  ).toEqual(["0Y7x", "nint", "many", "typo"].map((id) => `${id} practice`));
  const statuses = [
    "/nint",
    "/typo",
    "/nsol?solution",
    "/nsec",
    "/many?solution",
    "/0Y7x?seed=2&solution&auth=old-public-key",
  ];
  expect(await Promise.all(statuses.map(async (path) => (await server.get(path)).status))).toEqual([
    500, 500, 404, 200, 200, 401,
  ]);
  expect((await server.get("/mine")).body.context).toBe("my own");

  const stored = () => readFileSync(join(space.bank, "db.json"), "utf8");
  const before = stored();
  const again = await space.json("import", "old/db.json", "--keys");
  expect([stored(), new Set(again.exercises.map(({ action }) => action))]).toEqual([before, new Set(["unchanged"])]);
  expect((await space.json("key", "list")).keys).toMatchObject([{ role: "grader" }]);
  expect((await server.get(statuses.at(-1))).status).toBe(200);

  const moved = await space.json("import", "old", "--kernel", "python3", "--keys");
  expect([moved.keys, moved.exercises[1].action, (await space.json("get", "nint")).kernel]).toEqual([
    0,
    "moved to kernel",
    "python3",
  ]);
  await space.run("remove", "many");
  const { total } = await space.json("list");
  expect((await space.run("import", "old")).stderr).toContain("many was removed");
  expect((await space.json("list")).total).toBe(total);
  await server.stop();
});

test("a file that is not the original's imports nothing", async () => {
  const space = workspace({
    "a.json": { exercises: [exercises[0], { id: "abcd", language: "julia", exercise: "1" }] },
    "b.json": [],
  });
  expect((await space.run("import", "a.json")).stderr).toContain("exercise 2 (abcd)");
  expect((await space.run("import", "b.json")).stderr).toContain('no list called "exercises"');
  expect((await space.json("list")).total).toBe(0);
});
