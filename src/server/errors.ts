import { type AuthorDetail, type ErrorCode, TestBankError } from "../core/errors.ts";
import type { Principal } from "../core/types.ts";
import { may } from "../policy/permissions.ts";
import { trouble } from "../web/fragments.ts";
import type { Html } from "../web/layout.ts";
import { problemPage } from "../web/pages/problem.ts";
import { type AppContext, callerOf } from "./context.ts";
import { isForPage, replyPage } from "./page-replies.ts";
import { replyJson } from "./replies.ts";

export const STATUS: Record<Exclude<ErrorCode, "invalid_file">, number> = {
  bad_request: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  no_solution: 404,
  conflict: 409,
  too_large: 413,
  invalid_exercise: 422,
  not_gradable: 422,
  rate_limited: 429,
  exercise_failed: 500,
  invalid_output: 500,
  internal: 500,
  overloaded: 503,
  kernel_unavailable: 503,
  timeout: 504,
};

const statusOf = (code: ErrorCode): number => (code === "invalid_file" ? STATUS.internal : STATUS[code]);

const INTERNAL = "The server has a fault of its own. Try again, and tell whoever runs it.";

export function errorBody(
  { code, message, extras }: TestBankError,
  caller: Principal,
): { error: { code: ErrorCode; message: string; position?: number } & AuthorDetail } {
  const { detail, forAuthor, position, refusedSolution } = extras;
  // The message of an internal error names files on the server.
  const shown = may(caller, "read-source")
    ? { message: forAuthor ?? message, ...detail }
    : { message: code === "internal" ? INTERNAL : message };
  return { error: { code, ...shown, position }, ...(refusedSolution && { solutions: "unauthorized" }) };
}

/** What a page shows in place of an exercise that could not be made. */
export function faultOf(error: unknown, caller: Principal): Html {
  if (!(error instanceof TestBankError) || error.code === "internal") throw error;
  const { message, ...detail } = errorBody(error, caller).error;
  return trouble(message, detail);
}

function replyProblem(c: AppContext, error: TestBankError, headers: Record<string, string>): Promise<Response> {
  const { code, message, ...detail } = errorBody(error, callerOf(c)).error;
  const again = new URL(c.req.url);
  if (statusOf(code) !== 429 && statusOf(code) !== 503) again.searchParams.delete("seed");
  return replyPage(c, problemPage(code, message, detail, again.search || "?"), statusOf(code), headers);
}

export function asTestBankError(thrown: unknown): TestBankError {
  return thrown instanceof TestBankError ? thrown : new TestBankError("internal", INTERNAL, { cause: thrown });
}

/** The one place where an error becomes a status. `note` is told of each one as it was thrown. */
export function errorBoundary(
  note: (thrown: unknown, c: AppContext) => void,
): (thrown: unknown, c: AppContext) => Response | Promise<Response> {
  return (thrown, c) => {
    note(thrown, c);
    const error = asTestBankError(thrown);
    const status = statusOf(error.code);
    const headers: Record<string, string> = {};
    if (status === 401) headers["www-authenticate"] = "Bearer";
    if (status === 429 || status === 503) {
      headers["retry-after"] = String(error.extras.retryAfter ?? 1);
      headers["access-control-expose-headers"] = "retry-after";
    }
    if (isForPage(c)) return replyProblem(c, error, headers);
    return replyJson(c, "error", errorBody(error, callerOf(c)), status, headers);
  };
}
