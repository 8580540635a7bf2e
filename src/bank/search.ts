import { setImmediate as nextTurn } from "node:timers/promises";
import { TestBankError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import { fold, foldCase } from "../core/text.ts";
import type { Caller, ExerciseRecord, Listing } from "../core/types.ts";
import type { Snapshot } from "../store/store.ts";
import { matchTags } from "../store/tag-index.ts";
import { parseTagQuery } from "../store/tag-query.ts";
import { maySee, readableSource, summaryOf } from "./access.ts";

export interface Search {
  /** A tag query. */
  tags?: string;
  /** Words that must all occur in the id, the title, the tags or the source that the caller may read. */
  q?: string;
  language?: string;
  limit?: number;
  offset?: number;
}

const ALPHABET = new Intl.Collator("en");
const searchTexts = { author: new WeakMap<ExerciseRecord, string>(), other: new WeakMap<ExerciseRecord, string>() };

function searchText(caller: Caller, record: ExerciseRecord): string {
  const texts = caller === "author" ? searchTexts.author : searchTexts.other;
  let text = texts.get(record);
  if (text === undefined) {
    text = foldCase([record.id, record.title, ...record.tags, readableSource(caller, record) ?? ""].join(" "));
    texts.set(record, text);
  }
  return text;
}

export function search(snapshot: Snapshot, caller: Caller, wanted: Search, limits: Limits): Listing {
  const { tags = "", q = "", limit = Number.POSITIVE_INFINITY, offset = 0 } = wanted;
  const language = wanted.language?.toLowerCase();
  if (language && language !== "python" && language !== "r") {
    throw new TestBankError("bad_request", "The language is python or r.");
  }
  if (q.length > limits.queryLength) {
    throw new TestBankError("bad_request", `The limit for a search is ${limits.queryLength} characters. Shorten it.`);
  }
  const words = [...new Set(fold(q).split(" "))].filter(Boolean);
  if (words.length > limits.queryWords) {
    throw new TestBankError("bad_request", `The limit for a search is ${limits.queryWords} words. Use fewer.`);
  }
  const query = parseTagQuery(tags, limits);
  const tagged = query && matchTags(query, snapshot.tags, snapshot.list.length);
  const found = snapshot.list.filter(
    (record, at) =>
      maySee(caller, record) &&
      (!language || record.language === language) &&
      (!tagged || tagged[at]) &&
      words.every((word) => searchText(caller, record).includes(word)),
  );
  const exercises = found.slice(offset, offset + limit).map(summaryOf);
  return { exercises, total: found.length, last_updated: snapshot.lastUpdated };
}

/** Does ahead of time, and a little at a time, what the first search of a large bank would make everyone wait for. */
export async function prepareSearch({ list }: Snapshot): Promise<void> {
  for (const [at, record] of list.entries()) {
    for (const caller of ["anyone", "author"] as const) searchText(caller, record);
    if (at % 50 === 0) await nextTurn();
  }
}

/** Tags that differ only by case count as one, under the spelling of the oldest exercise that the caller may see. */
export function countTags(
  { list, tags }: Snapshot,
  caller: Caller,
  among?: ReadonlySet<string>,
): Record<string, number> {
  const counted = list.map((record) => maySee(caller, record) && (among?.has(record.id) ?? true));
  const counts: [string, number][] = [];
  for (const [folded, places] of tags) {
    const visible = places.filter((at) => counted[at]);
    const spelling = list[visible[0] ?? -1]?.tags.find((tag) => fold(tag) === folded);
    if (spelling !== undefined) counts.push([spelling, visible.length]);
  }
  return Object.fromEntries(counts.sort(([a], [b]) => ALPHABET.compare(a, b)));
}
