// Runs pandoc and typst.

import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { TestBankError } from "../../../common/core/errors.ts";
import { DEFAULT_LANGUAGE } from "../../../common/translations/translator.ts";
import { QUICK_START } from "../../../runtime/hosts/variables.ts";
import { findProgram } from "../../../runtime/sandbox/programs.ts";

/** Where pandoc, typst and their fonts are. */
export interface ToolPaths {
  prefix: string;
  path: string | undefined;
}

/** Settings for the writers of each format. The templates are paths that pandoc reads. */
export interface WriterOptions {
  tools: ToolPaths;
  paper: "a4" | "letter";
  texTemplate?: string;
  wordTemplate?: string;
}

interface ToolOutput {
  stdout: Buffer;
  stderr: Buffer;
}

export function runTool(
  { prefix, path }: ToolPaths,
  name: "pandoc" | "typst",
  args: string[],
  input: string,
  cwd = "/",
): Promise<ToolOutput> {
  const program = findProgram(name, `${prefix}/bin:${path}`);
  if (!program)
    throw new TestBankError("kernel_unavailable", `Papers need ${name}. Install it, or run \`testbank setup\`.`);
  const running = promisify(execFile)(program, args, {
    cwd,
    env: { ...QUICK_START, LANG: "C.UTF-8", SOURCE_DATE_EPOCH: "946684800" },
    encoding: "buffer",
    maxBuffer: 2 ** 31 - 1,
    timeout: 600_000,
  });
  // A program that fails early closes its input. Its exit code reports that failure.
  running.child.stdin?.on("error", () => {}).end(input);
  return running.catch((error) => {
    const reason = error.stderr.toString().trim().slice(0, 1000) || error.message;
    throw new TestBankError("invalid_output", `${name} failed: ${reason}`, { cause: error });
  });
}

/** Converts HTML. `--sandbox` stops pandoc from reading any file or URL that the HTML refers to. */
export function runPandoc(tools: ToolPaths, to: string[], html: string): Promise<ToolOutput> {
  return runTool(
    tools,
    "pandoc",
    ["--sandbox", "--from=html-auto_identifiers-native_divs-native_spans", "--wrap=none", ...to],
    html,
  );
}

/** The pandoc option for a document's hyphenation and spell check. English is pandoc's default, and needs no package. */
export const listLanguageOptions = (language: string): string[] =>
  language === DEFAULT_LANGUAGE ? [] : [`--metadata=lang:${language}`];
