import { createHash } from "node:crypto";
import type { Draft, Revision } from "./types.ts";

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Papers and links hold revs, so what goes into this hash can never change. */
export function revOf({ language, exercise, files, kernel, alt }: Revision): string {
  const sortedFiles = Object.entries(files).sort(([a], [b]) => (a < b ? -1 : 1));
  return sha256(JSON.stringify([language, exercise, sortedFiles, kernel ?? null, alt])).slice(0, 16);
}

export function revisionOf({ language, exercise, data = new Map(), alt = [], kernel }: Draft): Revision {
  const files = Object.fromEntries([...data].map(([name, content]) => [name, sha256(content)]));
  return { language, exercise, files, alt, kernel };
}
