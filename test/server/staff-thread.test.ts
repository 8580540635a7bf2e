import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { createApp, StaffThread, TestBankError } from "../../src/index.ts";
import { listen } from "../../src/server/listen.ts";
import { openBank, template } from "../support/bank.ts";
import { callerOf, newCourse } from "../support/courses.ts";

const FORMULA = template(
  'power = int(open("power.txt").read())',
  '{"context": f"Differentiate x^{power}.", "parts": [{"type": "formula", "variables": ["x"]}]}',
  '{"solutions": f"{power}*x^{power - 1}"}',
);
const log = [];
let bank;
let staff;
let server;
let call;
let key;

beforeAll(async () => {
  bank = await openBank({ limits: { requestsPerSecond: 0 } });
  key = await bank.store.keys.add("author", "author");
  staff = new StaffThread(bank);
  const app = createApp({ bank, staffRequests: staff.forward, log: (entry) => log.push(entry) });
  server = await listen(app.fetch, "127.0.0.1", 0);
  call = callerOf(server.url, key);
  const files = { "power.txt": Buffer.from("3").toString("base64") };
  const json = { id: "Pow3", language: "python", exercise: FORMULA, access: "private", files };
  const added = await call("/api/exercises?force", { as: "author", json });
  expect(added.status, added.text).toBe(201);
});
afterAll(async () => {
  await server.close();
  await staff.close();
  await bank.close();
});

async function courseWith(rules = {}) {
  const course = await newCourse(call);
  expect((await course.assign({ questions: [{ id: "Pow3" }], ...rules })).status).toBe(200);
  return course;
}

test("the staff thread runs exercises and their data on the server's kernels, and makes instances ahead", async () => {
  await courseWith();
  const sql = await bank.database.reader();
  await expect
    .poll(() => sql.selectFrom("instances").select("solution").execute(), { timeout: 60_000 })
    .toHaveLength(2);
  expect(bank.kernels.status()).toMatchObject([{ language: "python", state: "ready" }]);
  expect(bank.generator.runs.misses).toBe(0);
  expect((await call("/Pow3?seed=1&solution", { as: "author" })).text).toContain("3*x^2");
});

test("a refusal on the staff thread reaches the client and the log, and a body is read only up to its limit", async () => {
  const course = await courseWith();
  expect((await course.staff("/roster", { csv: 7 })).status).toBe(400);
  expect(log.at(-1)).toMatchObject({ route: "/api/courses/{course}/roster", caller: "author", code: "bad_request" });

  const socket = connect(new URL(server.url).port, "127.0.0.1");
  const head = `POST /api/courses/${course.name}/roster HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${key}`;
  socket.write(`${head}\r\nContent-Length: 9000000000\r\n\r\n{`);
  expect(String(await once(socket, "data"))).toMatch(/^HTTP.1.1 413/);
  socket.destroy();
});

test("formulas are read and graded on grading threads, in the student's own turn", async () => {
  const course = await courseWith();
  const run = vi.spyOn(bank.gradingThreads, "run");
  expect((await course.answer("s1", 1, ["x^2*3"])).body).toMatchObject({ marked: true, score: 1 });
  const headers = { authorization: `Bearer ${course.tokens.s1}` };
  expect((await call(`/courses/${course.name}/assignments/hw`, { headers })).text).toMatch(
    /Read as <span class="katex/,
  );
  const read = await call("/api/read", { json: { part: { type: "formula", variables: ["x"] }, answer: "x^2" } });
  expect(read.body.read).toBe("x^{2}");

  const sql = await bank.database.reader();
  const { member } = await sql.selectFrom("attempts").select("member").executeTakeFirstOrThrow();
  expect(run.mock.calls.map(([client, job]) => [client, job])).toEqual([
    [member, "readAnswers"],
    [member, "gradeAnswers"],
    [member, "typesetReadings"],
    ["127.0.0.1", "typesetReadings"],
  ]);
  run.mockRestore();
});

test("an answer that is refused for waiting behind slow ones spends no attempt and is not kept", async () => {
  const course = await courseWith({ attempts: 2 });
  const threads = bank.gradingThreads;
  const run = vi.spyOn(threads, "run").mockResolvedValueOnce([{ value: "x" }]);
  run.mockRejectedValueOnce(new TestBankError("rate_limited", "Wait."));
  expect((await course.answer("s1", 1, ["x"])).status).toBe(429);
  run.mockRestore();
  const sql = await bank.database.reader();
  expect(await sql.selectFrom("attempts").select("id").where("grade", "is", null).execute()).toEqual([]);
  expect((await course.answer("s1", 1, ["x"])).body.attemptsLeft).toBe(1);
});

test("an answer that reaches a frozen server before the due time counts, and a later one does not", async () => {
  const course = await courseWith();
  const socket = connect(new URL(server.url).port, "127.0.0.1");
  await Promise.all([once(socket, "connect"), course.view("s1"), course.view("s2")]);
  const due = Date.now() + 2000;
  await bank.database.write({}, (writer) =>
    writer.updateTable("assignments").set({ due }).where("course", "=", course.name).execute(),
  );

  const body = JSON.stringify({ answers: ["3x^2"] });
  const path = `/api/courses/${course.name}/assignments/hw/questions/1/answers`;
  const headers = `Host: localhost\r\nConnection: close\r\nAuthorization: Bearer ${course.tokens.s1}`;
  socket.write(`POST ${path} HTTP/1.1\r\n${headers}\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  // The server shares this thread, so it cannot read the request until well after the due time.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, due + 500 - Date.now());
  expect(await text(socket)).toMatch(/^HTTP.1.1 200.*"score":1/s);

  await sleep(500);
  expect((await course.answer("s2", 1, ["3x^2"])).body.error.code).toBe("closed");
});
