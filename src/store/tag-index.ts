import { isDeepStrictEqual } from "node:util";
import { Low } from "lowdb";
import { fold } from "../core/text.ts";
import type { Summary } from "../core/types.ts";
import { BankFile, FORMAT, parseVersioned } from "./adapter.ts";
import { readIfPresent } from "./files.ts";
import type { TagQuery } from "./tag-query.ts";

/** The ids that carry each folded tag. */
export type TagIndex = Map<string, Set<string>>;

export function buildTagIndex(records: Iterable<Pick<Summary, "id" | "tags">>): TagIndex {
  const index: TagIndex = new Map();
  for (const { id, tags } of records) {
    for (const tag of tags.map(fold)) index.set(tag, (index.get(tag) ?? new Set<string>()).add(id));
  }
  return index;
}

/** The ids of `among` that match. */
export function matchTags(query: TagQuery, index: TagIndex, among: ReadonlySet<string>): ReadonlySet<string> {
  if ("tag" in query) return new Set([...(index.get(query.tag) ?? [])].filter((id) => among.has(id)));
  if ("and" in query) return query.and.reduce((left, term) => matchTags(term, index, left), among);
  if ("or" in query) return new Set(query.or.flatMap((term) => [...matchTags(term, index, among)]));
  const excluded = matchTags(query.not, index, among);
  return new Set([...among].filter((id) => !excluded.has(id)));
}

function toFile(index: TagIndex): object {
  return { format: FORMAT, tags: Object.fromEntries([...index].map(([tag, ids]) => [tag, [...ids]])) };
}

/** Throws for a file that is damaged or from a later release, which must not be overwritten. */
export function isTagFileStale(path: string, index: TagIndex): boolean {
  const bytes = readIfPresent(path);
  return !bytes || !isDeepStrictEqual(parseVersioned(path, bytes, "Delete it, and it is rebuilt."), toFile(index));
}

export function writeTagFile(path: string, index: TagIndex): Promise<void> {
  return new Low(new BankFile<object>(path, "tags"), toFile(index)).write();
}
