export type ErrorCode =
  | "bad_request"
  | "unauthorized"
  | "forbidden"
  | "not_found"
  | "no_solution"
  | "conflict"
  | "too_large"
  | "rate_limited"
  | "invalid_exercise"
  | "not_gradable"
  | "exercise_failed"
  | "invalid_output"
  | "internal"
  | "overloaded"
  | "kernel_unavailable"
  | "timeout";

/** What only an author may see, because it can quote solution code, an answer or a path on the server. */
export interface AuthorDetail {
  exception?: string;
  traceback?: string[];
  /** A line of the author's own file. */
  line?: number;
  findings?: unknown[];
}

/** What is wrong with an exercise's result, for the audit to put in its own words. */
export interface Fault {
  problem: string;
  kind?: "count" | "not_an_option" | "limit";
  /** Counted from 0. */
  part?: number;
}

export interface ErrorExtras {
  fault?: Fault;
  detail?: AuthorDetail;
  /** The message for the exercise's author, where the usual one says to tell them. */
  forAuthor?: string;
  /** Where in a query the fault is, counted from 0. */
  position?: number;
  /** Seconds after which it makes sense to ask again. */
  retryAfter?: number;
  refusedSolution?: boolean;
}

/** An expected failure. Its message is fit for anyone to read and says what to do next. */
export class TestBankError extends Error {
  override readonly name = "TestBankError";
  readonly code: ErrorCode;
  readonly extras: ErrorExtras;

  constructor(code: ErrorCode, message: string, extras: ErrorExtras = {}) {
    super(message);
    this.code = code;
    this.extras = extras;
  }
}

/** A fault of an exercise's own. Students are told what they can do, and its author only what happened. */
export function exerciseFault(code: ErrorCode, happened: string, advice: string, extras: ErrorExtras): TestBankError {
  return new TestBankError(code, `${happened} ${advice}`, { ...extras, forAuthor: happened });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function systemCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Puts `where` (a file, say) in front of the message of an expected failure. */
export function located(where: string, error: unknown): unknown {
  if (!(error instanceof TestBankError)) return error;
  const { code, message, extras } = error;
  return new TestBankError(code, `${where}: ${message}`, {
    ...extras,
    forAuthor: extras.forAuthor && `${where}: ${extras.forAuthor}`,
  });
}

export function within<T>(where: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw located(where, error);
  }
}
