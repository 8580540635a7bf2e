import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { packagePath } from "../core/package.ts";
import { type Confinement, confine, type Toolchain } from "./sandbox.ts";

/** What launch.py says first. */
const STARTED = "+";

export interface Job {
  command: string;
  files: Map<string, Uint8Array>;
  /** The file among them to give as standard input. */
  stdin?: string;
  seconds: number;
  outputBytes: number;
  /** Brings back the files that are left, if they come to no more than this. */
  keepBytes?: number;
}

export interface Finished {
  /** The limit that ended it, if one did. */
  stoppedBy?: "time" | "output" | "memory" | "files";
  status: number;
  stdout: string;
  stderr: string;
  /** Both, in the order that they arrived. */
  script: string;
  /** JSON from inside the sandbox, which the program can forge. */
  left: string;
}

/** The resident memory of a process and all below it. A limit on address space binds each process alone. */
function residentBytes(pid: string): number {
  try {
    const pages = Number(readFileSync(`/proc/${pid}/statm`, "utf8").split(" ")[1]);
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "),
    );
    return children.filter(Boolean).reduce((sum, child) => sum + residentBytes(child), pages * 4096);
  } catch {
    // It has just ended.
    return 0;
  }
}

/**
 * Runs a command in a new sandbox. Files go in and out through pipes, so no path of the host's is shared.
 * It rejects if the sandbox itself fails, which is no fault of the command's.
 */
export function runOnce(toolchain: Required<Toolchain>, confinement: Confinement, job: Job): Promise<Finished> {
  const launch = readFileSync(packagePath("src/sandbox/launch.py"), "utf8");
  const [program = "", ...args] = [...confine(toolchain, confinement), toolchain.python, "-I", "-S", "-c", launch];
  const child = spawn(program, args, { env: {}, cwd: "/", detached: true, stdio: ["pipe", "pipe", "pipe", "pipe"] });
  const finished: Finished = { status: 0, stdout: "", stderr: "", script: "", left: "" };
  const stop = (limit: Finished["stoppedBy"]): void => {
    finished.stoppedBy ??= limit;
    child.kill("SIGKILL");
  };
  let printed = 0;
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      printed += Buffer.byteLength(text);
      if (printed > job.outputBytes) return stop("output");
      finished[name] += text;
      finished.script += text;
    });
  }
  (child.stdio[3] as Readable).setEncoding("latin1").on("data", (text: string) => {
    if (finished.left.length + text.length > STARTED.length + 1.5 * (job.keepBytes ?? 0)) stop("files");
    else finished.left += text;
  });
  const files = Object.fromEntries(
    [...job.files].map(([name, content]) => [name, Buffer.from(content).toString("base64")]),
  );
  child.stdin
    .on("error", () => {})
    .end(JSON.stringify({ command: job.command, stdin: job.stdin, keepFiles: !!job.keepBytes, files }));

  const timer = setTimeout(() => stop("time"), job.seconds * 1000);
  const watch = setInterval(
    () => residentBytes(String(child.pid)) > confinement.limits.memoryBytes && stop("memory"),
    100,
  );
  return new Promise<Finished>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      const { left, stderr, stoppedBy } = finished;
      if (left.startsWith(STARTED)) resolve({ ...finished, left: left.slice(STARTED.length), status: status ?? 137 });
      else
        reject(new Error(stderr.trim().slice(-500) || `it ended with ${stoppedBy ?? status} before the command began`));
    });
  }).finally(() => {
    clearTimeout(timer);
    clearInterval(watch);
  });
}
