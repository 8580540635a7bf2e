import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { bankOptions } from "../cli/settings.ts";
import { Engine } from "../src/index.ts";
import { auditing, exams } from "./commands.ts";
import { fairness, memory } from "./endurance.ts";
import { large } from "./large-bank.ts";
import type { Rig } from "./rig.ts";
import { serving } from "./serving.ts";
import { submissions } from "./submissions.ts";

const PARTS: Record<string, (rig: Rig) => Promise<void>> = {
  serving,
  fairness,
  memory,
  large,
  auditing,
  submissions,
  exams,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const options = bankOptions(new Command());
const engine = new Engine(options);
const environment = await engine.environments.ensureDefault();
const confined = (await engine.kernels.local.whyNotConfined()) ? "NOT confined" : "confined";
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}, ${confined}`);
const folder = mkdtempSync(join(tmpdir(), "testbank-bench-"));
try {
  for (const name of wanted) {
    const part = PARTS[name];
    if (!part) throw new Error(`The parts of the benchmark are ${Object.keys(PARTS).join(", ")}.`);
    await part({ environment, folder, options });
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
