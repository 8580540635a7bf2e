import type { Command } from "commander";
import { result, say } from "../output.ts";
import { define, withEngine } from "../settings.ts";

export function register(program: Command): void {
  define(program, "setup", "Build the kernel environment, if it is not there yet.", "setup").action((_, command) =>
    withEngine(command, async ({ environments }) => {
      const { kind, prefix, python, rscript = null, rRemedy, versions } = await environments.ensureDefault(true);
      if (!rscript) say(`warning: R exercises will not run. ${rRemedy}`);
      result(command, { kind, prefix, python, rscript, libraries: versions }, prefix);
    }),
  );
}
