import { TestBankError } from "../../core/errors.ts";
import { formatBytes } from "../../core/limits.ts";
import type { Section } from "../../core/types.ts";
import type { RunFailure } from "../../kernels/protocol.ts";
import { invalidOutput, noSolution } from "./body.ts";
import type { Prepared } from "./prepare.ts";

export function tooMuchOutput(limit: number): TestBankError {
  return invalidOutput(`its output passes the limit of ${formatBytes(limit)}`);
}

/** The exception's text can quote solution code or an answer, so it goes into the author's detail alone. */
export function errorOf(
  failure: RunFailure,
  prepared: Prepared,
  section: Section,
  seed: number,
  outputLimit: number,
): TestBankError {
  const { lines, unit } = prepared.sections[section];
  if (failure.kind === "output_limit") return tooMuchOutput(outputLimit);
  if (failure.kind === "not_json") return invalidOutput(failure.text);
  if (failure.kind === "timeout") {
    return new TestBankError(
      "timeout",
      `The exercise passed its time limit of ${unit.timeout} s on seed ${seed}. Try another seed, and tell its author.`,
      { fault: { problem: `did not finish within ${unit.timeout} s` } },
    );
  }
  // Shared code that needs the exercise section fails when it is run for a solution that was never written.
  if (section === "solution" && prepared.hasSections && !prepared.hasSolutionCode) return noSolution();
  const ownLines = failure.lines.flatMap((line) => lines[Math.min(line, lines.length) - 1] ?? []);
  const text = prepared.source.exercise.split("\n");
  const traceback = ownLines.map((line) => `line ${line}: ${text[line - 1]?.trim().slice(0, 200)}`);
  return new TestBankError(
    "exercise_failed",
    `The exercise's code failed on seed ${seed}. Try another seed, and tell its author.`,
    {
      detail: { exception: failure.text, traceback, line: ownLines.at(-1) },
    },
  );
}
