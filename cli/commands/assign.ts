import type { Command } from "commander";
import { located } from "../../src/core/errors.ts";
import { plural } from "../../src/core/text.ts";
import { MAX_EXAM_BYTES } from "../../src/exams/exam-file.ts";
import { readText } from "../../src/files/read.ts";
import { defineRemote, movesText, operate, warnAll } from "../courses.ts";
import { result, say } from "../output.ts";

export function register(program: Command): void {
  defineRemote(
    program,
    "assign <course> <file>",
    "Add or update an assignment, and print its id.",
    "assign stats101 week3.yaml",
  )
    .option("--force", "take out questions even where students have marks for them")
    .action(async (course: string, path: string, { force }, command) => {
      const file = readText(path, "an assignment file", MAX_EXAM_BYTES);
      const assigned = await operate(command, "assign", { course }, { file, force }).catch((error) =>
        Promise.reject(error.code === "invalid_file" ? located(path, error) : error),
      );
      const { id, action, questions, points, moved, warnings } = assigned;
      warnAll(warnings);
      if (moved.length > 0) say(movesText(moved));
      say(
        `${action === "added" ? "Added" : "Updated"} ${plural(questions.length, "question")} for ${plural(points, "point")}.`,
      );
      result(command, assigned, id);
    });
}
