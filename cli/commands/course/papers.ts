import type { Command } from "commander";
import { defineRemote, operate } from "../../operations.ts";
import { result, say } from "../../output.ts";

export function registerPapers(group: Command): void {
  defineRemote(
    group,
    "publish <name> <assignment>",
    "Show students their paper exams and scores, or the solutions of an assignment that has no due time.",
    "course publish stats101 midterm",
  ).action(async (course: string, assignment: string, _, command) => {
    result(command, await operate(command, "publish", { course, assignment }), "");
    say(`Published ${assignment}.`);
  });
}
