import type { Command } from "commander";
import { plural } from "../../src/core/text.ts";
import { backUp } from "../../src/store/archive.ts";
import { result, say } from "../output.ts";
import { define, withBank } from "../settings.ts";

export function register(program: Command): void {
  define(program, "backup <file>", "Write the whole bank as one gzip archive.", "backup bank.tar.gz").action(
    async (file: string, _, command) => {
      const exercises = await withBank(command, ({ store }) => backUp(store, file));
      result(command, { file, exercises }, file);
      say(
        `Backed up ${plural(exercises, "exercise")}. The file holds solution code and the bank's secret, so keep it private.`,
      );
    },
  );
}
