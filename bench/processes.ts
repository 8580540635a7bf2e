import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, readdirSync, readFileSync } from "node:fs";
import type { Readable } from "node:stream";
import { packagePath } from "../src/core/package.ts";

export const TESTBANK = packagePath("dist/cli/main.js");

export interface Server {
  port: number;
  pid: number;
  stop: () => Promise<unknown>;
}

/** Starts a Node program that prints its URL, and sends its log to a file. */
export async function startServer(log: string, ...args: string[]): Promise<Server> {
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", openSync(log, "a")] });
  const exited = once(child, "exit");
  const [printed] = await Promise.race([once(child.stdout as Readable, "data"), exited]);
  if (!String(printed).startsWith("http")) throw new Error(`The server did not start: ${readFileSync(log, "utf8")}`);
  const stop = (): Promise<unknown> => {
    child.kill("SIGTERM");
    return exited;
  };
  return { port: Number(new URL(String(printed).trim()).port), pid: child.pid ?? 0, stop };
}

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    // The process has ended.
    return "";
  }
}

/** The proportional set size, in MB, of a process and everything below it. Linux only. */
export function memoryOf(pid: number): number {
  const parents = readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((name) => ({ pid: Number(name), parent: Number(/\) \S (\d+)/.exec(readProc(`${name}/stat`))?.[1]) }));
  const total = (root: number): number =>
    parents.filter(({ parent }) => parent === root).reduce((sum, child) => sum + total(child.pid), ownMemoryOf(root));
  return total(pid);
}

/** The same for one process alone. */
export function ownMemoryOf(pid: number): number {
  return Number(/^Pss: +(\d+)/m.exec(readProc(`${pid}/smaps_rollup`))?.[1] ?? 0) / 1024;
}
