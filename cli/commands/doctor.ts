import type { Command } from "commander";
import { diagnose } from "../../src/doctor/diagnose.ts";
import { result, table } from "../output.ts";
import { bankOptions, define } from "../settings.ts";

export function register(program: Command): void {
  define(program, "doctor", "Say what works, and how to mend the rest.", "doctor --json").action(async (_, command) => {
    const diagnosis = await diagnose(bankOptions(command));
    result(
      command,
      diagnosis,
      table(diagnosis.checks.map(({ name, ok, message }) => [ok ? "ok" : "PROBLEM", name, message])),
    );
    if (!diagnosis.ok) process.exitCode = 1;
  });
}
