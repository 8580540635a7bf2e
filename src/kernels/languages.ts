import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packagePath } from "../core/package.ts";
import type { Language } from "../core/types.ts";
import type { Environment } from "./environment/inspect.ts";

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
  /** Libraries that every exercise has loaded. */
  preloaded: string[];
  /** How many processes a kernel keeps warm. */
  warmWorkers: number;
  kernelCommand: (environment: Environment) => string[] | undefined;
  /**
   * The libraries to load before the code runs, in layers. Exercises that start with the same layers share their
   * memory. It depends on the code alone, so that what is loaded never depends on what ran earlier.
   */
  libraryLayers: (code: string) => string[];
  /** A program that runs the code once with no TestBank behind it. */
  standalone: (code: string, id: string, seed: number, libraries: string[]) => string;
}

export function runnerSource(file: string): string {
  return readFileSync(packagePath("src/kernels/runners", file), "utf8");
}

function layers(heavy: string[], found: string[], preloaded: string[]): string[] {
  const rest = [...new Set(found)].filter((name) => !heavy.includes(name) && !preloaded.includes(name));
  return [...heavy.filter((name) => found.includes(name)), ...(rest.length > 0 ? [rest.slice(0, 50).join(" ")] : [])];
}

const PYTHON_PRELOADED =
  "numpy numpy.random collections fractions functools itertools json math os random re statistics string sys time".split(
    " ",
  );
const PYTHON_HEAVY = ["scipy.stats", "pandas", "statsmodels.api", "matplotlib.pyplot", "sympy"];

function pythonImports(code: string): string[] {
  const found: string[] = [];
  for (const [, from, list = ""] of code.matchAll(/(?:^|;)[ \t]*(?:from +([\w.]+) +)?import +([\w., ]+|[(*])/gm)) {
    const names = list.split(",").flatMap((item) => /^ *([\w.]+)/.exec(item)?.[1] ?? []);
    if (!from) found.push(...names);
    else if (/^(scipy|matplotlib|statsmodels)$/.test(from)) found.push(...names.map((name) => `${from}.${name}`));
    else found.push(from);
  }
  const has = (pattern: RegExp): boolean => found.some((name) => pattern.test(name));
  if (has(/^scipy$/) && /\.stats\b/.test(code)) found.push("scipy.stats");
  if (has(/^statsmodels/)) found.push("scipy.stats", "pandas", "statsmodels.api");
  if (has(/^(matplotlib|pylab|seaborn)/) || /\.(plot|hist|boxplot)[(.]/.test(code)) found.push("matplotlib.pyplot");
  return found;
}

function rImports(code: string): string[] {
  const uses = code.matchAll(/\b(?:library|require)\( *["']?([A-Za-z][\w.]*)|(?<![\w.])([A-Za-z][\w.]{0,60})::/g);
  return [...uses].map(([, attached, named]) => attached ?? named ?? "");
}

const R_PRELOADED = ["jsonlite", "parallel", "tools", "base", "stats", "utils", "graphics", "grDevices"];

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
    modules: ["instance", "reuse", "child", "cleanup", "worker", "hub"].map((name) => `python/tb_${name}.py`),
    laterClock: "python/later.py",
    preloaded: PYTHON_PRELOADED,
    warmWorkers: 48,
    kernelCommand: ({ python }) =>
      python
        ? [python, "-s", "-m", "ipykernel_launcher", "--HistoryManager.enabled=False", "-f", "{connection_file}"]
        : undefined,
    libraryLayers: (code) => layers(PYTHON_HEAVY, pythonImports(code), PYTHON_PRELOADED),
    standalone: (code, id, seed, libraries) =>
      `${runnerSource("python/tb_instance.py")}\n\nCODE = ${pythonLiteral(code)}\n` +
      `print_instance(CODE, ${JSON.stringify(id)}, ${seed}, ${JSON.stringify(libraries)})\n`,
  },
  r: {
    label: "R",
    extensions: [".r", ".R"],
    relay: "r/relay.R",
    boot: "r/boot.R",
    modules: ["instance", "reuse", "child", "cleanup", "worker", "hub"].map((name) => `r/${name}.R`),
    laterClock: "r/later.R",
    preloaded: R_PRELOADED,
    warmWorkers: 8,
    kernelCommand: ({ rscript }) =>
      rscript
        ? [join(dirname(rscript), "R"), "--slave", "--vanilla", "-e", "IRkernel::main()", "--args", "{connection_file}"]
        : undefined,
    libraryLayers: (code) => layers(["dplyr", "tidyr", "ggplot2"], rImports(code), R_PRELOADED),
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
