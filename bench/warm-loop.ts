import { availableParallelism } from "node:os";
import type { Draft } from "../src/core/types.ts";
import { parseSource } from "../src/formats/registry.ts";
import type { Environment } from "../src/runtime/environment/inspect.ts";
import { outputOf } from "../src/sandbox/programs.ts";

const SECONDS = 3;

const LOOPS = {
  python: (code: string): string => `
import os, sys, time
code, sys.stdout, runs = compile(${JSON.stringify(code)}, "", "exec"), open(os.devnull, "w"), 0
exec(code, {"n": 1})
end = time.time() + ${SECONDS}
while time.time() < end:
    runs += 1
    exec(code, {"n": runs})
print(runs, file=sys.__stdout__)`,
  r: (code: string): string =>
    `code <- parse(text = rawToChar(as.raw(c(${[...Buffer.from(code)]})))); sink(nullfile()); n <- 1; eval(code); ` +
    `end <- proc.time()[[3]] + ${SECONDS}; while (proc.time()[[3]] < end) { n <- n + 1; eval(code) }; sink(); cat(n - 1)`,
};

/** Runs a second of the code alone, compiled once, with a loop on every core. */
export async function warmLoopRate(
  { python = "", rscript = "" }: Environment,
  { language, exercise }: Draft,
): Promise<number> {
  const loop = LOOPS[language](parseSource({ exercise, language }).code("exercise", "0000").pieces.join("n"));
  const command = language === "r" ? [rscript, "-e", loop] : [python, "-c", loop];
  const variables = { PATH: "/usr/bin:/bin", OPENBLAS_NUM_THREADS: "1" };
  const counts = await Promise.all(Array.from({ length: availableParallelism() }, () => outputOf(command, variables)));
  return counts.reduce((sum, count) => sum + Number(count), 0) / SECONDS;
}
