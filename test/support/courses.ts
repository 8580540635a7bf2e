import { afterAll, expect } from "vitest";
import { startPostgres } from "../../bench/postgres.ts";
import { template } from "./bank.ts";
import { CACHE } from "./folders.ts";

let postgres;
afterAll(async () => (await postgres)?.remove());

/** One real PostgreSQL for a test file. */
export function sharedPostgres() {
  postgres ??= startPostgres(CACHE);
  return postgres;
}

export const ENGINES = ["SQLite", "PostgreSQL"];
export const databaseFor = async (engine) => (engine === "SQLite" ? undefined : (await sharedPostgres()).newDatabase());

/** A time this many hours from now. */
export const hours = (count) => new Date(Date.now() + count * 3_600_000).toISOString();

/** It asks for the sum of two numbers, and its key is off by `error`. */
export const sumCode = (error = 0, words = "Add") =>
  template(
    "import random\na, b = random.randint(1000, 9999), random.randint(1000, 9999)",
    `{"context": f"${words} {a} and {b}.", "parts": [{"type": "number"}], "random": {"a": a, "b": b}}`,
    `{"solutions": a + b + ${error}, "explanation": "Carry the ones.", "hints": ["Start on the right."]}`,
  );

export const sumOf = ({ context }) => context.match(/\d+/g).reduce((sum, number) => sum + Number(number), 0);

/** The words of a reply's notices, whether the change was made or waits for confirmation. */
export const noticesIn = ({ body }) => (body.error?.plan ?? body).notices.map(({ message }) => message).join("\n");

let count = 0;

/** A new course with these students, through the HTTP API. `call` is as `useBank` has it. */
export async function newCourse(call, ids = ["s1", "s2"], settings = {}) {
  const name = `c${++count}`;
  const root = `/api/courses/${name}`;
  /** It confirms whatever the plan is. `ask` does not, and so gives the plan of a change that does harm. */
  const staff = (path, json) => call(`${root}${path}${json ? "?confirm=yes" : ""}`, { as: "author", json });
  const ask = (path, json, confirm = "") => call(`${root}${path}?confirm=${confirm}`, { as: "author", json });
  const must = async (path, json) => {
    const { status, body } = await staff(path, json);
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  };
  await call("/api/courses", { as: "author", json: { name, timezone: "America/New_York", ...settings } });
  const course = {
    name,
    staff,
    ask,
    must,
    tokens: {},
    async enrol(csv, more = {}) {
      const change = await must("/roster", { csv, ...more });
      for (const { student, url } of (await must("/links", {})).links) course.tokens[student] = url.split("/").at(-1);
      return change;
    },
    assign: (file, send = staff) =>
      send("/assignments", { file: JSON.stringify({ id: "hw", title: "Homework", ...file }) }),
    as: (student, path, init = {}) =>
      call(root + path, { ...init, headers: { authorization: `Bearer ${course.tokens[student]}`, ...init.headers } }),
    view: async (student, id = "hw") => (await course.as(student, `/assignments/${id}`)).body,
    answer: (student, n, answers, headers) =>
      course.as(student, `/assignments/hw/questions/${n}/answers`, { json: { answers }, headers }),
    /** Answers a sum, off by `error`. */
    solve: async (student, n = 1, error = 0) =>
      course.answer(student, n, [sumOf((await course.view(student)).questions[n - 1]) + error]),
    marks: async (id = "hw") =>
      Object.fromEntries((await must("/gradebook")).students.map(({ student, scores }) => [student, scores[id]])),
  };
  if (ids.length > 0) await course.enrol(["id,name", ...ids.map((id) => `${id},Name ${id}`)].join("\n"));
  return course;
}

/** A `call` for a server that runs as a process. */
export const callerOf =
  (url, key) =>
  async (path, { as, json, headers, ...init } = {}) => {
    const response = await fetch(url + path, {
      ...(json !== undefined && { method: "POST", body: JSON.stringify(json) }),
      ...init,
      headers: { ...(as && { authorization: `Bearer ${key}` }), ...headers },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: /json/.test(response.headers.get("content-type")) ? JSON.parse(text) : undefined,
    };
  };
