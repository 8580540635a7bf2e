import type { Command } from "commander";
import { plural } from "../../src/core/text.ts";
import { defineRemote, movesText, operate, warnAll } from "../courses.ts";
import { result, say } from "../output.ts";

export function register(program: Command): void {
  const description = "Mark the stored answers with the corrected solution, and list every mark that moved.";
  defineRemote(
    program,
    "regrade <course> <assignment>",
    description,
    "regrade stats101 week3 --exercise 0Y7x --dry-run",
  )
    .option("--exercise <id>", "only this exercise")
    .option("--full-credit <id>", "give everyone this exercise's points")
    .option("--reworded", "also take an exercise whose wording was mended")
    .option("--dry-run", "only show what would move")
    .action(async (course: string, assignment: string, { server: _, ...wanted }, command) => {
      const regraded = await operate(command, "regrade", { course, assignment }, wanted);
      const { moved, warnings, dryRun } = regraded;
      warnAll(warnings);
      result(command, regraded, movesText(moved));
      say(
        dryRun
          ? `This would move ${plural(moved.length, "mark")}. Nothing was changed.`
          : `Moved ${plural(moved.length, "mark")}.`,
      );
    });
}
