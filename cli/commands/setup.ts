import type { Command } from "commander";
import { LANGUAGE_NAMES, LANGUAGES } from "../../src/runtime/languages/registry.ts";
import { result, say } from "../output.ts";
import { define, withEngine } from "../settings.ts";

export function register(program: Command): void {
  define(program, "setup", "Build the kernel environment, if it is not there yet.", "setup").action((_, command) =>
    withEngine(command, async ({ environments }) => {
      const { kind, prefix, python, rscript = null, remedies, versions } = await environments.ensureDefault(true);
      for (const language of LANGUAGE_NAMES)
        if (remedies[language])
          say(`warning: ${LANGUAGES[language].label} exercises will not run. ${remedies[language]}`);
      result(command, { kind, prefix, python, rscript, libraries: versions }, prefix);
    }),
  );
}
