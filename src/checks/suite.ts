import { readFileSync } from "node:fs";
import { extname } from "node:path";
import type { Bank } from "../bank/bank.ts";
import type { OnLeave } from "../bank/instances/shared-runs.ts";
import { TestBankError } from "../core/errors.ts";
import { packagePath } from "../core/package.ts";
import type { Caller, CheckSettings } from "../core/types.ts";
import { asciiJson } from "../kernels/protocol.ts";
import { checkedParts, drawCases } from "./cases.ts";
import { programOf } from "./program.ts";

export const MAX_FROZEN = 100;
export const SAMPLED_SEEDS = 8;

/** A live suite fetches from `url`, and a frozen one has `frozen` instances built in. */
export type SuiteOptions = Pick<CheckSettings, "file" | "command"> & { rev?: string; onLeave?: OnLeave } & (
    | { url: string }
    | { frozen: number }
  );

/** check50 cannot import a second file, so the two modules become one. */
function suiteSource(settings: object): string {
  const read = (name: string): string => readFileSync(packagePath("src/checks/suite", name), "utf8");
  // A JSON string in ASCII is also a Python string, so nothing in an exercise can become code.
  const checks = read("checks.py")
    .replace(/^from (__future__|marking) import .*\n/gm, "")
    .replace('json.loads("{}")', () => `json.loads(${JSON.stringify(asciiJson(settings))})`);
  return `# Written by \`testbank checks\`.\n${read("marking.py")}\n\n${checks}`;
}

/** The files of a check50 suite. Students can read a suite, so it holds only what anyone may fetch. */
export async function buildSuite(
  bank: Bank,
  caller: Caller,
  id: string,
  options: SuiteOptions,
): Promise<Map<string, string>> {
  const current = bank.find(caller, id);
  const record = { ...current, ...bank.source(current, options.rev) };
  if (record.access === "graded" || record.access === "private") {
    const remedy =
      "For marks, give it a `check`, run `testbank serve --submissions`, and have students use `testbank submit`.";
    throw new TestBankError(
      "forbidden",
      `A suite would give away the solutions of this ${record.access} exercise. ${remedy}`,
    );
  }
  const program = programOf(record, options);
  const cases = await drawCases(
    bank,
    record,
    "odd",
    "frozen" in options ? options.frozen : SAMPLED_SEEDS,
    options.onLeave,
  );
  const source =
    "frozen" in options
      ? {
          cases: cases
            .slice(0, options.frozen)
            .map(({ exercise, solution: { solutions } }) => ({ exercise, solutions })),
        }
      : { url: options.url };
  const settings = {
    id,
    rev: record.rev,
    ...program,
    outputBytes: bank.limits.programOutputBytes,
    parts: checkedParts(cases),
    ...source,
  };
  // Included and not required, so that a missing file fails the first check and does not stop check50.
  const patterns = [program.file, ...(extname(program.file) ? [`*${extname(program.file)}`] : []), "*.csv"];
  const rules = ['!exclude "*"', ...patterns.map((pattern) => `!include ${asciiJson(pattern)}`)];
  return new Map([
    [".cs50.yml", `check50:\n  files:\n${rules.map((rule) => `    - ${rule}\n`).join("")}`],
    ["__init__.py", suiteSource(settings)],
  ]);
}
