import { withRemedy } from "./errors.ts";

function utf16Order(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return undefined;
}

// Some Node versions decode windows-1252 as Latin-1, which differs in these 32 places.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function decode(bytes: Uint8Array): string {
  try {
    return new TextDecoder(utf16Order(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    const latin1 = Buffer.from(bytes).toString("latin1");
    return latin1.replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  }
}

export function cleanText(text: string): string {
  return text.replace(/^\uFEFF+/, "").replace(/\r\n?/g, "\n");
}

/** Reads a file as editors save it: UTF-8, UTF-16 or Windows-1252, with any byte-order mark and line ending. */
export function decodeText(bytes: Uint8Array): string {
  const text = cleanText(decode(bytes));
  if (text.includes("\0")) throw withRemedy("invalid_file", "This is not a text file.", "Save it as UTF-8.");
  return text;
}

export function foldCase(text: string): string {
  return (/[^\0-\x7f]/.test(text) ? text.normalize("NFKC").toUpperCase() : text).toLowerCase();
}

/** The form in which tags and search words are compared. */
export function fold(text: string): string {
  return foldCase(text).replace(/\s+/g, " ").trim();
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Quotes a word for a POSIX shell, where it needs it. */
export function shellQuote(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((row[j] ?? 0) + (a[i] === b[j] ? 0 : 1), (row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

/** The known word that `typed` was probably meant to be. */
export function closest(typed: string, known: readonly string[]): string | undefined {
  const distances = known.map((word) => editDistance(typed.slice(0, 40).toLowerCase(), word.toLowerCase()));
  const best = Math.min(...distances);
  return best <= (typed.length > 3 ? 2 : 1) ? known[distances.indexOf(best)] : undefined;
}

/** Text as part of a file's name, on any file system. */
export function safeName(text: string, length = 40): string {
  const cleaned = text.normalize("NFC").replace(/[^\p{L}\p{N}\p{M}]+/gu, "-");
  return [...cleaned].slice(0, length).join("").replace(/^-|-$/g, "");
}

export const letterOf = (index: number): string => (index < 26 ? String.fromCharCode(97 + index) : String(index + 1));

/** Gives each name as it is or with a number, so that they differ even on a file system that ignores case. */
export function uniqueNames(used: string[] = []): (wanted: string) => string {
  const taken = new Set(used.map((name) => name.toLowerCase()));
  return (wanted) => {
    let name = wanted;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}-${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
