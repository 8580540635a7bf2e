import { TestBankError } from "../core/errors.ts";
import { isPracticeSeed } from "../core/seeds.ts";
import type { Caller, ExerciseRecord, RecordView, Summary } from "../core/types.ts";
import { parseTemplate } from "../template/parse.ts";
import { publicSource } from "../template/public-source.ts";

export function maySee(caller: Caller, { access }: Summary): boolean {
  return access !== "private" || caller !== "anyone";
}

export function maySolve(caller: Caller, { access }: Summary, seed: number): boolean {
  return caller !== "anyone" || access === "open" || (access === "practice" && isPracticeSeed(seed));
}

export function requireSolution(caller: Caller, record: Summary, seed: number): void {
  if (maySolve(caller, record, seed)) return;
  const message =
    record.access === "practice"
      ? "Solutions for even seeds need a valid key. Use an odd seed to practise."
      : "This exercise is graded, so its solutions need a valid key. Ask your instructor.";
  throw new TestBankError("unauthorized", message, { refusedSolution: true });
}

export function requireKey(caller: Caller): void {
  if (caller === "anyone")
    throw new TestBankError("unauthorized", "This needs a key. Send it as `Authorization: Bearer KEY`.");
}

export function requireAuthor(caller: Caller): void {
  if (caller === "grader") throw new TestBankError("forbidden", "This needs an author key, and yours is a grader key.");
  if (caller === "anyone") {
    throw new TestBankError("unauthorized", "This needs an author key. Send it as `Authorization: Bearer KEY`.");
  }
}

/** The same for a private exercise as for an unused id, so that it does not tell them apart. */
export function noSuchExercise(): TestBankError {
  return new TestBankError(
    "not_found",
    "There is no exercise with this id. Ids are case-sensitive: check it in the list of exercises.",
  );
}

export function readableSource(caller: Caller, record: ExerciseRecord): string | undefined {
  if (caller === "author") return record.exercise;
  if (record.access !== "open") return undefined;
  try {
    return publicSource(parseTemplate(record.exercise));
  } catch {
    // In a template that does not parse, there is no telling which code is the solution's.
    return undefined;
  }
}

export function summaryOf({ id, rev, title, language, tags, access }: Summary): Summary {
  return { id, rev, title, language, tags, access };
}

export function viewOf(caller: Caller, record: ExerciseRecord): RecordView {
  const { files, alt, kernel, timeout, check, allow, revisions } = record;
  const view = { ...summaryOf(record), exercise: readableSource(caller, record) };
  return caller === "author" ? { ...view, files, alt, kernel, timeout, check, allow, revisions } : view;
}
