import type { LogEntry } from "../src/server/observe.ts";
import { printable } from "./output.ts";

export const LEVELS = ["info", "warn", "error"] as const;
export const FORMATS = ["json", "text"] as const;
type Level = (typeof LEVELS)[number];
type Entry = LogEntry | { level: Level; message: string };

const FLUSH_MS = 50;
/** A reader that has stopped must neither hold up the server nor fill its memory. */
const MAX_UNREAD = 4_000_000;

function asText(entry: Entry): string {
  if (!("route" in entry)) return printable(entry.level === "info" ? entry.message : `warning: ${entry.message}`);
  const { method, route, exercise = "{id}", status, ms, code, message, stack, requestId } = entry;
  const line = [method, route.replace("{id}", exercise), status, code, `${ms} ms`, message && `[${requestId}]`];
  return printable([...line, stack ?? message].filter(Boolean).join(" "));
}

/** The server's log, on standard error. Requests are written in lots, since a write costs as much as a cached reply. */
export class Log {
  readonly #isJson: boolean;
  readonly #levels: readonly Level[];
  #pending = "";
  #dropped = 0;
  #clock = { ms: 0, text: "" };

  constructor(format: (typeof FORMATS)[number], least: Level) {
    this.#isJson = format === "json";
    this.#levels = LEVELS.slice(LEVELS.indexOf(least));
    // Whoever reads the log may go away, and the students are still there.
    process.stderr.on("error", () => {});
  }

  readonly info = (message: string): void => this.write({ level: "info", message });
  readonly warn = (message: string): void => this.write({ level: "warn", message });

  readonly write = (entry: Entry): void => {
    if (!this.#levels.includes(entry.level)) return;
    if (process.stderr.writableLength > MAX_UNREAD) {
      this.#dropped++;
      return;
    }
    if (!this.#pending) setTimeout(() => this.#flush(), FLUSH_MS);
    if (this.#dropped > 0) {
      this.#add({
        level: "warn",
        message: `${this.#dropped} entries were dropped, because the log was not being read.`,
      });
      this.#dropped = 0;
    }
    this.#add(entry);
    if (!("route" in entry)) this.#flush();
  };

  #add(entry: Entry): void {
    const ms = Date.now();
    if (ms !== this.#clock.ms) this.#clock = { ms, text: new Date(ms).toISOString() };
    this.#pending += this.#isJson
      ? `{"time":"${this.#clock.text}",${JSON.stringify(entry).slice(1)}\n`
      : `${asText(entry)}\n`;
  }

  #flush(): void {
    if (this.#pending) process.stderr.write(this.#pending);
    this.#pending = "";
  }
}
