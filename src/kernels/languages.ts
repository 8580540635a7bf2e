import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packagePath } from "../core/package.ts";
import type { Language } from "../core/types.ts";
import type { Environment } from "./environment/inspect.ts";
import { PYTHON_PRELOADED, pythonLayers, R_PRELOADED, rLayers } from "./library-layers.ts";
import type { Warmth } from "./tree.ts";

export interface LanguageSupport {
  label: string;
  /** The first is the one that TestBank writes. */
  extensions: string[];
  /** Files under runners/: what the kernel runs, what starts the hub, and the hub's modules in loading order. */
  relay: string;
  boot: string;
  modules: string[];
  /** The file under runners/ that moves the clock for the code below it. */
  laterClock: string;
  /** The file under runners/ by which a remote kernel describes itself, and the name of the stock kernel. */
  survey: string;
  kernelName: string;
  /** Libraries that every exercise has loaded. */
  preloaded: string[];
  warmth: Warmth;
  kernelCommand: (environment: Environment) => string[] | undefined;
  /** It depends on the code alone, so that what is loaded never depends on what ran earlier. */
  libraryLayers: (code: string) => string[];
  /** A program that runs the code once with no TestBank behind it. */
  standalone: (code: string, id: string, seed: number, libraries: string[]) => string;
}

export function runnerSource(file: string): string {
  return readFileSync(packagePath("src/kernels/runners", file), "utf8");
}

function pythonLiteral(code: string): string {
  const quotes = ["'''", '"""'].find((candidate) => !code.includes(candidate));
  return quotes ? `r${quotes}${code}\n${quotes}` : JSON.stringify(code);
}

function rLiteral(code: string): string {
  let dashes = "---";
  while (code.includes(`)${dashes}"`)) dashes += "-";
  return `r"${dashes}(${code}\n)${dashes}"`;
}

export const LANGUAGES: Record<Language, LanguageSupport> = {
  python: {
    label: "Python",
    extensions: [".py"],
    relay: "python/relay.py",
    boot: "python/boot.py",
    modules: ["notebook", "instance", "reuse", "child", "cleanup", "stopwatch", "worker", "hub"].map(
      (name) => `python/tb_${name}.py`,
    ),
    laterClock: "python/later.py",
    survey: "python/survey.py",
    kernelName: "python3",
    preloaded: PYTHON_PRELOADED,
    warmth: { workers: 44, runsWhileCrowded: 1000 },
    kernelCommand: ({ python }) =>
      python
        ? [python, "-s", "-m", "ipykernel_launcher", "--HistoryManager.enabled=False", "-f", "{connection_file}"]
        : undefined,
    libraryLayers: pythonLayers,
    standalone: (code, id, seed, libraries) =>
      `${runnerSource("python/tb_notebook.py")}\n\n${runnerSource("python/tb_instance.py").replace(/^from (__future__|tb_\w+) import .*\n/gm, "")}\n\nCODE = ${pythonLiteral(code)}\n` +
      `print_instance(CODE, ${JSON.stringify(id)}, ${seed}, ${JSON.stringify(libraries)})\n`,
  },
  r: {
    label: "R",
    extensions: [".r", ".R"],
    relay: "r/relay.R",
    boot: "r/boot.R",
    modules: ["instance", "reuse", "child", "cleanup", "stopwatch", "worker", "hub"].map((name) => `r/${name}.R`),
    laterClock: "r/later.R",
    survey: "r/survey.R",
    kernelName: "ir",
    preloaded: R_PRELOADED,
    // An R fork starts at about 12 MB of its own, and each run adds half a megabyte until it has 40.
    warmth: { workers: 32, runsWhileCrowded: 12 },
    kernelCommand: ({ rscript }) =>
      rscript
        ? [join(dirname(rscript), "R"), "--slave", "--vanilla", "-e", "IRkernel::main()", "--args", "{connection_file}"]
        : undefined,
    libraryLayers: rLayers,
    standalone: (code, id, seed, libraries) =>
      `local(envir = new.env(parent = baseenv()), {\n${runnerSource("r/instance.R")}\ncode <- ${rLiteral(code)}\n` +
      `print_instance(code, ${JSON.stringify(id)}, ${seed}L, c(${libraries.map((name) => `"${name}"`).join(", ")}))\n})\n`,
  },
};

export function languageOfFile(path: string): Language | undefined {
  const languages = Object.keys(LANGUAGES) as Language[];
  return languages.find((name) =>
    LANGUAGES[name].extensions.some((extension) => path.toLowerCase().endsWith(extension)),
  );
}
