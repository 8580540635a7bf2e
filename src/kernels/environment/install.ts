import { spawn } from "node:child_process";
import { join } from "node:path";
import { TestBankError } from "../../core/errors.ts";
import { findProgram, isProgram, outputOf, type Variables } from "../../sandbox/programs.ts";
import { pipSpecs } from "./packages.ts";

export interface Installer {
  /** The user's environment, which holds PATH and any proxy or mirror settings. */
  variables: Variables;
  report: (message: string) => void;
}

export function findConda({ PATH, MAMBA_EXE, CONDA_EXE }: Variables): string | undefined {
  const onPath = ["micromamba", "mamba", "conda"].map((name) => findProgram(name, PATH));
  return [...onPath, MAMBA_EXE, CONDA_EXE].find((path) => path && isProgram(path));
}

/** Runs a long command, says every few seconds that it is alive, and shows its output only if it fails. */
function runStep(title: string, command: string[], { variables, report }: Installer): Promise<void> {
  report(`${title}...`);
  const began = Date.now();
  let output = "";
  // The sandbox runs as another user, who has to be able to read the result.
  const child = spawn("/bin/sh", ["-c", 'umask 022; exec "$@"', "sh", ...command], {
    env: variables,
    stdio: ["ignore", "pipe", "pipe"],
  });
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output = (output + chunk).slice(-3000);
    });
  }
  const ticker = setInterval(() => {
    const latest = output.split(/[\r\n]+/).findLast((line) => /\w/.test(line)) ?? "working";
    report(`  ${Math.round((Date.now() - began) / 1000)} s: ${latest.trim().replace(/\s+/g, " ").slice(0, 70)}`);
  }, 5000);
  return new Promise<void>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (status) => {
      if (status === 0) return resolve();
      reject(
        new TestBankError("kernel_unavailable", `${title} failed. Mend the cause and run it again.\n${output.trim()}`),
      );
    });
  }).finally(() => clearInterval(ticker));
}

export function installWithConda(conda: string, prefix: string, specs: string[], installer: Installer): Promise<void> {
  const create = [conda, "create", "--yes", "--prefix", prefix, "--override-channels", "--channel", "conda-forge"];
  return runStep(`Installing ${specs.length} packages from conda-forge`, [...create, ...specs], installer);
}

async function findPython(variables: Variables): Promise<{ python: string; minor: number }> {
  for (const name of ["python3.13", "python3.14", "python3.12", "python3", "python3.11", "python3.10"]) {
    const path = findProgram(name, variables.PATH);
    const probe = "import sys, ensurepip; print(sys.version_info[1], sys.executable)";
    const [, minor, python] =
      /^(\d+) (.+)$/.exec(path ? await outputOf([path, "-c", probe], variables).catch(() => "") : "") ?? [];
    if (python && Number(minor) >= 10) return { python, minor: Number(minor) };
  }
  throw new TestBankError(
    "kernel_unavailable",
    "Found neither a conda tool nor Python 3.10 or later with venv. Install micromamba, then run `testbank setup`.",
  );
}

export async function installWithPip(prefix: string, installer: Installer): Promise<void> {
  const { python, minor } = await findPython(installer.variables);
  await runStep(
    `No micromamba, mamba or conda was found. Making a venv with ${python}`,
    [python, "-m", "venv", prefix],
    installer,
  );
  const install = [join(prefix, "bin/python"), "-m", "pip", "install", "--no-input", "--prefer-binary"];
  await runStep("Installing the Python libraries with pip", [...install, ...pipSpecs(minor)], installer);
}
