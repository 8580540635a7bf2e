import { auditing, exams } from "./commands.ts";
import { documents } from "./documents.ts";
import { fairness, memory } from "./endurance.ts";
import { gradebook } from "./gradebook.ts";
import { homework } from "./homework.ts";
import { large } from "./large-bank.ts";
import { lti } from "./lti.ts";
import { marking } from "./marking.ts";
import { type Rig, withRig } from "./rig.ts";
import { scanning } from "./scanning.ts";
import { serving } from "./serving.ts";
import { submissions } from "./submissions.ts";

const PARTS: Record<string, (rig: Rig) => Promise<void>> = {
  serving,
  fairness,
  memory,
  large,
  auditing,
  marking,
  documents,
  submissions,
  exams,
  scanning,
  homework,
  gradebook,
  lti,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
await withRig(async (rig) => {
  for (const name of wanted) {
    const part = PARTS[name];
    if (!part) throw new Error(`The parts of the benchmark are ${Object.keys(PARTS).join(", ")}.`);
    await part(rig);
  }
});
