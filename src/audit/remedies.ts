import type { Language } from "../core/types.ts";
import { LANGUAGES } from "../runtime/languages/registry.ts";

/** What to do about an exception. An environment starts empty, so its command names all that the code uses. */
export function remedyFor(
  language: Language,
  exception: string,
  code: string,
): { remedy: string; isMissingLibrary: boolean } {
  const { name, specs, otherwise } = LANGUAGES[language].environmentFor(exception, code) ?? {};
  if (name) {
    const build = `\`testbank env add ${name} ${[...new Set(specs)].join(" ")}\`, and put "kernel": "${name}" in the meta file.`;
    return { remedy: otherwise ? `${otherwise}, or run ${build}` : `Run ${build}`, isMissingLibrary: !otherwise };
  }
  const remedies: [boolean, string][] = [
    [
      /urlopen|name resolution|resolve host|Network is unreachable|cannot open (the connection to|URL)/.test(exception),
      'Exercise code has no network. Store the data with the exercise under "files", or serve with --allow-network.',
    ],
    [
      /FileNotFoundError|cannot open (the connection|file)/.test(exception),
      'List each data file under "files" in the meta file, and read it by that name.',
    ],
    [/Read-only file system/.test(exception), "Write files only in the working folder."],
    [/works only in a notebook/.test(exception), "Take this line out."],
    [/^Syntax ?[eE]rror|^IndentationError/.test(exception), "Mend the syntax at this line."],
  ];
  const fallback = "Mend the code. If only some seeds fail, draw the values so that this case cannot come up.";
  return { remedy: remedies.find(([applies]) => applies)?.[1] ?? fallback, isMissingLibrary: false };
}
