import { type Command, Option } from "commander";
import { defineRemote, operate, warnAll } from "../operations.ts";
import { csvResult } from "../output.ts";

export function register(program: Command): void {
  defineRemote(
    program,
    "gradebook <course>",
    "Print a course's marks as CSV.",
    "gradebook stats101 --format canvas > marks.csv",
  )
    .addOption(new Option("--format <lms>", "as this LMS imports them").choices(["canvas", "moodle"]))
    .action(async (course: string, { format }, command) => {
      const { csv, ...gradebook } = await operate(command, "getGradebook", { course }, { format });
      warnAll(gradebook.warnings);
      csvResult(command, gradebook, csv);
    });
}
