// The lines of a Meta-information section.

import { parse } from "yaml";
import type { TestBankError } from "../../core/errors.ts";
import { lineAt } from "../../core/text.ts";
import type { JsonObject } from "../../core/types.ts";
import { wovenFault } from "./faults.ts";

export class MetaLines {
  readonly #entries: { key: string; index?: string; value: string }[];
  readonly #source: string;

  /** `source` is the author's file, in which a key's line is looked up. */
  constructor(text: string, source: string) {
    this.#source = source;
    this.#entries = [...text.matchAll(/^[ \t]*(ex[a-z]+)(?:\[([^\]\n]*)\])?[ \t]*:(.*)$/gm)].map(
      ([, key = "", index, value = ""]) => ({ key, index, value: value.trim() }),
    );
  }

  /** Each line of this key for a gap, counted from 1. Without an index a line is for the first. */
  all(key: string, gap = 1): string[] {
    return this.#entries
      .filter((entry) => entry.key === key && (entry.index ?? "1").trim() === String(gap))
      .map(({ value }) => value);
  }

  get(key: string): string {
    return this.all(key)[0] ?? "";
  }

  list(key: string): string[] {
    return this.get(key)
      ? this.get(key)
          .split("|")
          .map((item) => item.trim())
      : [];
  }

  numbers(key: string): number[] {
    const numbers = this.list(key).map((item) => (item === "" || item === "NA" ? 0 : Number(item)));
    if (!numbers.every((number) => Number.isFinite(number) && number >= 0))
      throw this.fault(
        key,
        `${key} is not a number of 0 or more`,
        "Give one, or one for each gap with | between them.",
      );
    return numbers;
  }

  isExtra(name: string): boolean {
    return this.#entries.some(
      ({ key, index, value }) => key === "exextra" && index?.split(",")[0]?.trim() === name && /^T(RUE)?$/i.test(value),
    );
  }

  /** A gap's further options, such as `expart: {variables: [x]}`. */
  options(gap: number): JsonObject {
    try {
      return Object.assign(
        {},
        ...this.all("expart", gap).map((text) =>
          parse(text.startsWith("{") ? text : `{${text}}`, { logLevel: "error" }),
        ),
      );
    } catch {
      throw this.fault("expart", "expart is not a list of options", "Write it as {variables: [x], upTo: constant}.");
    }
  }

  fault(key: string, problem: string, remedy: string): TestBankError {
    const at = this.#source.search(new RegExp(`^[ \\t]*${key}\\b`, "m"));
    return wovenFault(at < 0 ? undefined : lineAt(this.#source, at), problem, remedy);
  }
}
