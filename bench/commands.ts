import { outputOf } from "../src/sandbox/programs.ts";
import { TESTBANK } from "./processes.ts";
import { heading, type Rig, round, row } from "./rig.ts";
import { WORKLOAD_FILES } from "./workloads.ts";

/** Seconds from the command's start to its end. */
export async function timeCommand({ options }: Rig, ...args: string[]): Promise<number> {
  const began = performance.now();
  await outputOf([process.execPath, TESTBANK, ...args], options.variables);
  return (performance.now() - began) / 1000;
}

export async function auditing(rig: Rig): Promise<void> {
  heading("Command", "Seconds");
  for (const language of ["python", "r"] as const) {
    row(
      `${language}: \`testbank test\` on 1,000 seeds`,
      round(await timeCommand(rig, "test", WORKLOAD_FILES[language], "--seeds", "1000")),
    );
  }
}
