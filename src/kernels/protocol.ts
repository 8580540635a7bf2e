// What the pool and a hub say to each other. An exchange is one line each way. Its records are separated by U+001E
// and their fields by tabs, neither of which JSON or base64 can hold, so a hub forwards them unparsed.

import { patienceFor } from "../sandbox/stopwatch.ts";

/** One revision and section of an exercise: the widest scope in which a process is ever reused. */
export interface Unit {
  key: string;
  /** The same for both sections. */
  exercise: string;
  /** Joined with the seed, these are the code. */
  pieces: string[];
  libraryLayers: string[];
  /** Each data file's name and hash. */
  files: Record<string, string>;
  readData: (hash: string) => Uint8Array;
  timeout: number;
}

export interface RunFailure {
  /** `killed` may be no fault of the code's, so it is tried once more. `starved` waited too long for a processor. */
  kind: "exception" | "not_json" | "crash" | "killed" | "timeout" | "starved" | "output_limit";
  text: string;
  /** Lines of the rendered code, outermost call first. */
  lines: number[];
  /** Where the statement ends, if the fault is known only to be somewhere in it. */
  lastLine?: number;
}

export type Reply =
  /** `alive` is from a worker whose run is past its time by the clock, but only for want of a processor. */
  | { node: string; kind: "ready" | "done" | "gone" | "alive" }
  /** `outcome` is JSON: `{error}`, or `{value | printed, figures, ms}`, where numbers may be NaN or Infinity. */
  | { node: string; kind: "result"; seed: number; outcome: string };

/** For Jupyter, a kernel, a hub or a library to be ready. */
export const START_SECONDS = 120;
export const ROOT_NODE = "0";
/** A worker starts no further seed of a batch after this long, so that a slow exercise holds up little. */
export const BATCH_BUDGET_MS = 100;
const DATA_CHUNK_BYTES = 768 * 1024;

/** JSON in ASCII, which reads the same in every locale. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export const order = {
  fork: (parent: string, child: string, libraries: string): string => `fork\t${parent}\t${child}\t${libraries}`,
  kill: (node: string): string => `kill\t${node}`,
  run(node: string, { key, pieces, files, timeout }: Unit, seeds: number[], outputLimit: number): string {
    const batch = {
      unit: key,
      pieces,
      files,
      timeout,
      patience: patienceFor(timeout),
      seeds,
      outputLimit,
      budget: BATCH_BUDGET_MS / 1000,
    };
    return `run\t${node}\t${asciiJson(batch)}`;
  },
  data(node: string, hash: string, content: Uint8Array): string[] {
    return Array.from({ length: Math.ceil(content.length / DATA_CHUNK_BYTES) || 1 }, (_, index) => {
      const chunk = Buffer.from(content.subarray(index * DATA_CHUNK_BYTES, (index + 1) * DATA_CHUNK_BYTES));
      return `data\t${node}\t${hash}\t${chunk.toString("base64")}`;
    });
  },
};

export function writeRequest(waitMs: number, orders: string[]): string {
  return [waitMs, ...orders].join("\x1e");
}

export function readReplies(line: string): Reply[] {
  return (line ? line.split("\x1e") : []).map((record) => {
    const [head = "", node = "", kind, seed] = /^(\d+)\t(\w+)(?:\t(\d+)\t)?/.exec(record) ?? [];
    if (kind === "result") return { node, kind, seed: Number(seed), outcome: record.slice(head.length) };
    if (kind === "ready" || kind === "done" || kind === "gone" || kind === "alive") return { node, kind };
    throw new Error("the runner sent a malformed reply");
  });
}

export function failureOutcome(kind: RunFailure["kind"], text: string): string {
  return JSON.stringify({ error: { kind, text, lines: [] } });
}

export function isFailure(outcome: string, kind: RunFailure["kind"]): boolean {
  return outcome.startsWith(`{"error":{"kind":"${kind}"`);
}
