import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { writeFiles } from "../../src/bank/files/save.ts";
import { TestBankError } from "../../src/core/errors.ts";
import { packagePath } from "../../src/core/package.ts";
import { shellQuote } from "../../src/core/text.ts";
import type { Language } from "../../src/core/types.ts";
import { LANGUAGES, languageOfFile } from "../../src/kernels/languages.ts";
import { result, say } from "../output.ts";
import { define } from "../settings.ts";

function parseLanguage(text: string): string {
  if (Object.hasOwn(LANGUAGES, text.toLowerCase())) return text.toLowerCase();
  throw new InvalidArgumentError("It must be python or r.");
}

export function register(program: Command): void {
  define(program, "new <name>", "Write a small exercise to start from.", "new sample-mean --language r")
    .option("--language <language>", "python (the default) or r", parseLanguage)
    .option("--force", "overwrite files that are there")
    .action((name: string, options, command) => {
      const language: Language = options.language ?? languageOfFile(name) ?? "python";
      const stem = name.replace(/\.(py|r|json)$/i, "");
      if (/(^|\/)\.*$/.test(stem))
        throw new TestBankError("bad_request", "Give a name for the exercise's files, such as sample-mean.");
      const [extension] = LANGUAGES[language].extensions;
      const meta = { code: basename(stem) + extension, title: basename(stem).replace(/[-_]+/g, " "), tags: [] };
      const code = readFileSync(packagePath(`examples/new/sample-mean${extension}`));
      const files = new Map<string, string | Buffer>([
        [stem + extension, code],
        [`${stem}.json`, `${JSON.stringify(meta, null, 2)}\n`],
      ]);
      const written = writeFiles(files, options.force);
      result(command, { files: written }, written.join("\n"));
      say(`Edit the code, and then run: testbank test ${shellQuote(`${stem}.json`)}`);
    });
}
