// What a student has done with one instance, as their browser keeps it.
import { recall, remember } from "./page.ts";

/** A result, with the answer that it is for. */
export interface Checked {
  typed: string[];
  result: string;
  text: string;
  /** The server's own, where the text has maths in it. */
  html?: string;
  score: number;
}

export interface Progress {
  rev: string;
  /** A hash of the numbers and options, which an edit of the wording leaves as it is. */
  asked: string;
  points: number;
  /** For each part, what its inputs hold. */
  typed: string[][];
  checked: (Checked | null)[];
}

export function progressOf(id: string, seed: string): Progress | undefined {
  try {
    return JSON.parse(recall(`progress:${id}:${seed}`) ?? "");
  } catch {
    return undefined;
  }
}

export function keepProgress(id: string, seed: string, progress: Progress): void {
  remember(`progress:${id}:${seed}`, JSON.stringify(progress));
}

/** A part's result, while the part holds the answer that was checked. */
export function resultOf({ typed, checked }: Progress, index: number): Checked | undefined {
  const last = checked[index];
  return last && JSON.stringify(last.typed) === JSON.stringify(typed[index]) ? last : undefined;
}

export function scoreOf(progress: Progress): number {
  return Number(progress.typed.reduce((sum, _, index) => sum + (resultOf(progress, index)?.score ?? 0), 0).toFixed(6));
}
