import { existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Versions } from "../../core/types.ts";
import { findProgram, isProgram, outputOf, SYSTEM_PATH, type Variables } from "../../sandbox/programs.ts";
import { condaNameOf, PINNED } from "./packages.ts";

/** What was built, as the cache's index stores it. */
export interface Built {
  name: string;
  kind: "conda" | "venv";
  prefix: string;
  specs: string[];
}

export interface Environment extends Built {
  python?: string;
  rscript?: string;
  /** How to get R, where there is none. */
  rRemedy?: string;
  /** Where the system's R keeps its packages. */
  rLibraries?: string[];
  bwrap?: string;
  /** Every folder that its interpreters need to read. */
  readable: string[];
  versions: Versions;
}

const list = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);
const ifProgram = (path: string): string | undefined => (isProgram(path) ? path : undefined);

export function specName(spec: string): string {
  return (/^[\w.-]+/.exec(spec)?.[0] ?? spec).toLowerCase();
}

/** The versions that a bank records, from the files of a conda-meta folder and from what a language lists itself. */
export function pinnedVersions(condaFiles: string[], listed: string[][], specs: string[] = []): Versions {
  const wanted = new Set([...PINNED, ...specs.map(specName)]);
  const conda = condaFiles.map((file) => /^(.+)-([^-]+)-[^-]+\.json$/.exec(file)?.slice(1) ?? []);
  const found = [...conda, ...listed].map(([name = "", version = ""]) => [condaNameOf(name), version] as const);
  // What the language itself finds goes last, and so wins over conda's record.
  const versions = new Map(found.filter(([name]) => wanted.has(name)));
  return Object.fromEntries([...versions].sort());
}

/** Read from the folders each time, so that a package changed by hand shows too. */
function installedVersions({ prefix, specs }: Built): Versions {
  const pip = list(join(prefix, "lib"))
    .filter((name) => /^python3\.\d+$/.test(name))
    .flatMap((name) => list(join(prefix, "lib", name, "site-packages")))
    .map((file) => /^(.+)-([^-]+)\.dist-info$/.exec(file)?.slice(1) ?? []);
  return pinnedVersions(list(join(prefix, "conda-meta")), pip, specs);
}

const R_PROBE = `
  v <- installed.packages()[, "Version"]
  cat(R.home(), paste(.libPaths(), collapse = ":"), paste0("base=", getRversion()), paste0(names(v), "=", v), sep = "\\n")`;

async function systemR(variables: Variables): Promise<Partial<Environment>> {
  const rscript = findProgram("Rscript", variables.PATH);
  const printed =
    rscript && (await outputOf([rscript, "-e", R_PROBE.replace(/\n */g, ";").slice(1)], variables).catch(() => ""));
  if (!printed)
    return {
      rRemedy: "Install R with its IRkernel package, or run `testbank setup` where conda-forge can be reached.",
    };
  const [home = "", libraries = "", ...packages] = printed.split("\n");
  const installed = Object.fromEntries(packages.reverse().map((line) => `r-${line.toLowerCase()}`.split("=")));
  if (!installed["r-irkernel"])
    return { rRemedy: 'In R, run install.packages("IRkernel"), and then restart TestBank.' };
  return {
    rscript: join(home, "bin/Rscript"),
    rLibraries: libraries.split(":"),
    readable: [home, ...libraries.split(":")],
    versions: Object.fromEntries(Object.entries(installed as Versions).filter(([name]) => PINNED.includes(name))),
  };
}

export async function inspect(built: Built, variables: Variables): Promise<Environment> {
  const { name, prefix } = built;
  const python = ifProgram(join(prefix, "bin/python"));
  const bwrap = findProgram("bwrap", `${prefix}/bin:${variables.PATH ?? SYSTEM_PATH}`);
  const own = { ...built, python, bwrap, readable: [prefix], versions: installedVersions(built) };
  if (built.kind === "conda") {
    const rRemedy = `Build it again with R: \`testbank env add ${name} r-base\`.`;
    return { ...own, rscript: ifProgram(join(prefix, "bin/Rscript")), rRemedy };
  }
  const r = await systemR(variables);
  const basePrefix = python ? dirname(dirname(realpathSync(python))) : prefix;
  const pythonVersion = python ? (await outputOf([python, "--version"], {})).replace("Python ", "") : "";
  return {
    ...own,
    ...r,
    readable: [prefix, basePrefix, ...(r.readable ?? [])],
    versions: { python: pythonVersion, ...own.versions, ...r.versions },
  };
}
