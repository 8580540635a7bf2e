// The permission that each way in needs. One that is not listed here is denied to everyone.
import { TestBankError } from "../core/errors.ts";
import type { Principal } from "../core/types.ts";
import { type Permission, requirePermission } from "./permissions.ts";

/** What a route gives of one exercise also depends on its access level: see exercises.ts. */
const ROUTES: Record<string, Permission> = {
  "OPTIONS /*": "browse",
  "GET /status": "browse",
  "GET /assets/*": "browse",
  "GET /metrics": "browse",
  "GET /openapi.json": "browse",
  "GET /": "browse",
  "GET /{id}": "browse",
  "GET /api/exercises": "browse",
  "GET /api/tags": "browse",
  "GET /api/public-key": "browse",
  "GET /api/exercises/{id}": "browse",
  "GET /api/exercises/{id}/html": "browse",
  "GET /api/exercises/{id}/data.csv": "browse",
  "GET /api/exercises/{id}/checks.zip": "browse",
  "POST /api/exercises/{id}/instances": "browse",
  "POST /api/exercises/{id}/grade": "browse",
  "POST /api/exercises/{id}/submissions": "browse",
  "POST /api/read": "browse",
  "POST /upload": "browse",
  "POST /check": "browse",
  "POST /save": "browse",
  "GET /exercises/{id}": "browse",
  "GET /exercises/{id}/sample": "browse",
  "GET /practice/{id}": "browse",
  "POST /practice/{id}": "browse",
  "GET /practice/{id}/data.csv": "browse",
  "GET /homework": "browse",
  "POST /homework": "browse",
  "GET /author": "browse",
  "POST /author": "browse",
  "POST /author/leave": "browse",
  "POST /api/seeds": "derive-seeds",
  "POST /run": "run-commands",
  "SOCKET run": "run-commands",
  "GET /exercises/{id}/audit": "read-source",
  "POST /api/exercises": "change-bank",
  "PUT /api/exercises/{id}": "change-bank",
  "DELETE /api/exercises/{id}": "change-bank",
  "POST /api/sync": "change-bank",
  "POST /api/changes": "change-bank",
};

/** With --server, that server's routes decide as well. */
const COMMANDS: Record<string, Permission> = {
  setup: "browse",
  doctor: "browse",
  env: "browse",
  new: "browse",
  submit: "browse",
  receipts: "browse",
  list: "see-private",
  grade: "see-any-solution",
  checks: "see-any-solution",
  exam: "derive-seeds",
  export: "derive-seeds",
  test: "read-source",
  run: "read-source",
  preview: "read-source",
  get: "read-source",
  backup: "read-source",
  serve: "change-bank",
  insert: "change-bank",
  sync: "change-bank",
  upsert: "change-bank",
  remove: "change-bank",
  import: "change-bank",
  verify: "change-bank",
  restore: "change-bank",
  key: "change-bank",
};

/** Whoever can open the bank's folder is its author. */
export const LOCAL_USER: Principal = "author";

export const ROUTE_NAMES = Object.keys(ROUTES);

function authorize(table: Record<string, Permission>, caller: Principal, name: string): void {
  const permission = Object.hasOwn(table, name) ? table[name] : undefined;
  if (!permission) throw new TestBankError("forbidden", `The access policy does not grant ${name} to anybody.`);
  requirePermission(caller, permission);
}

export const authorizeRoute = (caller: Principal, route: string): void => authorize(ROUTES, caller, route);
export const authorizeCommand = (caller: Principal, command: string): void => authorize(COMMANDS, caller, command);

export const isOpenToAnyone = (route: string): boolean => ROUTES[route] === "browse";
