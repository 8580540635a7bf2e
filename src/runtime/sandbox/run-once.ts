// Runs a student's program in a new sandbox, within limits on time, memory and output.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { packagePath } from "../../common/core/package.ts";
import { buildSandboxCommand, type Confinement, type Toolchain } from "./sandbox.ts";
import { computeWallClockLimit, readProcessUsage, Stopwatch } from "./stopwatch.ts";

/** launch.py writes STARTED once, and WAITING each time that the command waits for input. */
const STARTED = "+";
const WAITING = "?";
const POLL_MS = 100;

/** What a person at a terminal can send to a command. */
export type Keystrokes = { stdin: string } | "EOF" | "SIGINT";

/** The user's side of an interactive command. */
export interface Terminal {
  /** The wall-clock limit for the whole session. The command's own time limit restarts with each input. */
  seconds: number;
  /** Called once, with the function that sends input to the command. */
  connect: (send: (keys: Keystrokes) => void) => void;
  print: (stream: "stdout" | "stderr", text: string) => void;
  prompt: () => void;
}

export interface ProgramRun {
  command: string;
  files: Map<string, Uint8Array>;
  /** The name of the file to use as standard input. */
  stdin?: string;
  terminal?: Terminal;
  seconds: number;
  outputBytes: number;
  /** If set, the files that remain after the run are returned, up to this total size. */
  keepBytes?: number;
  /** Registers a function that stops the command if the caller stops waiting. */
  onLeave?: (leave: () => void) => () => void;
}

export interface ProgramResult {
  /**
   * Why it was stopped, if it was. `starved` (the server was too busy) and `left` (the caller left) are not caused by
   * the command.
   */
  stoppedBy?: "time" | "session" | "output" | "input" | "memory" | "files" | "starved" | "left";
  status: number;
  stdout: string;
  stderr: string;
  /** A transcript of both outputs and the typed input, in order. */
  script: string;
  /** The remaining files as JSON. It comes from inside the sandbox, so the program can forge it. */
  left: string;
}

/**
 * Runs a command in a new sandbox. Files go in and out through pipes, so no host folder is shared.
 * It rejects only if the sandbox itself fails.
 */
export function runOnce(
  toolchain: Required<Toolchain>,
  confinement: Confinement,
  run: ProgramRun,
): Promise<ProgramResult> {
  const { command, stdin, terminal, seconds, outputBytes, keepBytes = 0 } = run;
  const launch = readFileSync(packagePath("src/runtime/sandbox/launch.py"), "utf8");
  const [program = "", ...args] = buildSandboxCommand(toolchain, confinement).concat("-c", launch);
  const child = spawn(program, args, { env: {}, cwd: "/", detached: true, stdio: ["pipe", "pipe", "pipe", "pipe"] });
  const result: ProgramResult = { status: 0, stdout: "", stderr: "", script: "", left: "" };
  const stopwatch = new Stopwatch();
  let printedBytes = 0;
  let typedBytes = 0;
  let hasStarted = false;
  const stop = (cause: ProgramResult["stoppedBy"]): void => {
    result.stoppedBy ??= cause;
    child.kill("SIGKILL");
  };

  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      printedBytes += Buffer.byteLength(text);
      if (printedBytes > outputBytes) return stop("output");
      result[name] += text;
      result.script += text;
      terminal?.print(name, text);
    });
  }
  (child.stdio[3] as Readable).setEncoding("latin1").on("data", (text: string) => {
    const signs = result.left ? "" : (/^[+?]*/.exec(text)?.[0] ?? "");
    hasStarted ||= signs.includes(STARTED);
    // This is deferred, so that a prompt which was just printed is sent first.
    if (signs.includes(WAITING)) setImmediate(() => result.stoppedBy || terminal?.prompt());
    if (result.left.length + text.length - signs.length > 1.5 * keepBytes) stop("files");
    else result.left += text.slice(signs.length);
  });

  const files = Object.fromEntries(
    [...run.files].map(([name, content]) => [name, Buffer.from(content).toString("base64")]),
  );
  const sendMessage = (message: unknown): unknown => child.stdin.write(`${JSON.stringify(message)}\n`);
  child.stdin.on("error", () => {});
  sendMessage({ command, stdin, isInteractive: !!terminal, keepFiles: keepBytes > 0, files });
  if (!terminal) child.stdin.end();
  terminal?.connect((keys) => {
    const text = typeof keys === "string" ? "" : keys.stdin;
    typedBytes += Buffer.byteLength(text) || 1;
    if (typedBytes > outputBytes) return stop("input");
    result.script += text;
    if (text) stopwatch.charged = 0;
    sendMessage(keys);
  });

  const undo = run.onLeave?.(() => stop("left"));
  // A limit on address space applies to each process separately, so their total memory is checked here.
  const watch = setInterval(() => {
    const usage = readProcessUsage(child.pid ?? 0);
    if (usage.residentBytes > confinement.limits.memoryBytes) stop("memory");
    if (stopwatch.read(usage) > seconds) stop("time");
    if (stopwatch.elapsed > (terminal?.seconds ?? computeWallClockLimit(seconds)))
      stop(terminal ? "session" : "starved");
  }, POLL_MS);
  return new Promise<ProgramResult>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      const { stderr, stoppedBy } = result;
      if (hasStarted || stoppedBy === "left") resolve({ ...result, status: status ?? 137 });
      else
        reject(new Error(stderr.trim().slice(-500) || `it ended with ${stoppedBy ?? status} before the command began`));
    });
  }).finally(() => {
    clearInterval(watch);
    undo?.();
  });
}
