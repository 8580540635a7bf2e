import type { Command } from "commander";
import { operate } from "../operations.ts";
import { result, say } from "../output.ts";
import { define, serverOption } from "../settings.ts";

export function register(program: Command): void {
  define(
    program,
    "remove <id>",
    "Remove an exercise. Exams and links that name a revision keep working.",
    "remove Ab3x",
  )
    .addOption(serverOption())
    .action(async (id: string, _, command) => {
      await operate(command, "remove", { id });
      result(command, { id, action: "removed" }, "");
      say(`Removed ${id}.`);
    });
}
