import { Hono } from "hono";
import { beforeAll, describe, expect, test } from "vitest";
import { createApp, ProgramRunner } from "../../src/index.ts";
import { authorizeCommand, authorizeRoute, ROUTE_NAMES } from "../../src/policy/entry-points.ts";
import { maySee, maySolve, sourceVisibility } from "../../src/policy/exercises.ts";
import { PRINCIPALS } from "../../src/policy/permissions.ts";
import { routeName } from "../../src/server/authorize.ts";
import { useBank } from "../support/bank.ts";

const [ALL, KEYS, AUTHOR] = [["anyone", "grader", "author"], ["grader", "author"], ["author"]];

/** Who gets past each route's door. It is written out apart from the policy, so that a change takes two edits. */
const TABLE = {
  "OPTIONS /*": ALL,
  "GET /": ALL,
  "GET /{id}": ALL,
  "GET /assets/*": ALL,
  "GET /status": ALL,
  "GET /metrics": ALL,
  "GET /openapi.json": ALL,
  "GET /api/exercises": ALL,
  "GET /api/tags": ALL,
  "GET /api/public-key": ALL,
  "GET /api/exercises/{id}": ALL,
  "GET /api/exercises/{id}/html": ALL,
  "GET /api/exercises/{id}/data.csv": ALL,
  "GET /api/exercises/{id}/checks.zip": ALL,
  "POST /api/exercises/{id}/instances": ALL,
  "POST /api/exercises/{id}/grade": ALL,
  "POST /api/exercises/{id}/submissions": ALL,
  "POST /api/read": ALL,
  "POST /upload": ALL,
  "POST /check": ALL,
  "POST /save": ALL,
  "GET /exercises/{id}": ALL,
  "GET /exercises/{id}/sample": ALL,
  "GET /practice/{id}": ALL,
  "POST /practice/{id}": ALL,
  "GET /practice/{id}/data.csv": ALL,
  "GET /homework": ALL,
  "POST /homework": ALL,
  "GET /author": ALL,
  "POST /author": ALL,
  "POST /author/leave": ALL,
  "POST /api/seeds": KEYS,
  "POST /run": KEYS,
  "GET /exercises/{id}/audit": AUTHOR,
  "POST /api/exercises": AUTHOR,
  "PUT /api/exercises/{id}": AUTHOR,
  "DELETE /api/exercises/{id}": AUTHOR,
  "POST /api/sync": AUTHOR,
  "POST /api/changes": AUTHOR,
};

const world = useBank();
let programRunner;
const newApp = () => createApp({ bank: world.bank, programRunner });
beforeAll(async () => {
  programRunner = await ProgramRunner.open(world.bank);
  world.app = newApp();
});

test("the table and the policy have every route of the app, and no other", () => {
  const routes = world.app.routes
    .filter(({ method }) => method !== "ALL")
    .map(({ method, path }) => `${method} ${routeName(path)}`);
  expect([...new Set(routes)].sort()).toEqual(Object.keys(TABLE).sort());
  expect(ROUTE_NAMES.filter((name) => !name.startsWith("SOCKET")).sort()).toEqual(Object.keys(TABLE).sort());
  expect(PRINCIPALS).toEqual(ALL);
});

describe.each(ALL)("%s", (principal) => {
  test.each(Object.entries(TABLE))("%s", async (route, granted) => {
    const [method, path] = route.replace("{id}", "zzzz").replace("*", "x").split(" ");
    const as = principal === "anyone" ? undefined : principal;
    const { status, text } = await world.call(path, { method, as });
    const isRefused = [401, 403].includes(status) && /This needs an? (author )?key|policy/.test(text);
    expect([isRefused, status < 500]).toEqual([!granted.includes(principal), true]);
  });
});

test("a route that the policy lacks is denied even to an author, and its handler does not run", async () => {
  let runs = 0;
  const app = newApp().get("/api/new", (c) => c.json(runs++));
  const response = await app.request("/api/new", { headers: { authorization: `Bearer ${world.keys.author}` } });
  expect([response.status, runs]).toEqual([403, 0]);
});

test("the policy holds where the app is mounted under a path", async () => {
  const outer = new Hono().route("/bank", newApp());
  const statuses = [await outer.request("/bank/api/tags"), await outer.request("/bank/api/seeds", { method: "POST" })];
  expect(statuses.map(({ status }) => status)).toEqual([200, 401]);
});

test.each(["student", "constructor", undefined])("the unknown principal %s is given nothing", (principal) => {
  const open = { access: "open" };
  for (const route of ROUTE_NAMES) expect(() => authorizeRoute(principal, route)).toThrow(/may not/);
  expect([maySee(principal, open), maySolve(principal, open, 1), sourceVisibility(principal, open, true)]).toEqual([
    false,
    false,
    "none",
  ]);
});

test("a command that the policy lacks is denied", () => {
  expect(() => authorizeCommand("author", "teleport")).toThrow(/does not grant teleport/);
});
