import { existsSync } from "node:fs";
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf, TestBankError } from "../core/errors.ts";
import type { ExerciseRecord } from "../core/types.ts";
import { damaged, FORMAT } from "./adapter.ts";
import { Baselines } from "./baselines.ts";
import { Blobs } from "./blobs.ts";
import { type Database, DatabaseCodec } from "./database.ts";
import { TEMPORARY_PREFIX } from "./files.ts";
import { Keys } from "./keys.ts";
import { LiveFile } from "./live-file.ts";
import { withBankLock } from "./lock.ts";
import { Sessions } from "./sessions.ts";
import { buildTagIndex, isTagFileStale, type TagIndex, writeTagFile } from "./tag-index.ts";

export interface Snapshot {
  removed: ReadonlySet<string>;
  records: ReadonlyMap<string, ExerciseRecord>;
  /** The same, in the order that `tags` counts them in. */
  list: readonly ExerciseRecord[];
  tags: TagIndex;
  lastUpdated: string;
}

/** The bank as a writer sees it under the lock. To change a record, replace it. */
export interface Transaction {
  records: Map<string, ExerciseRecord>;
  /** Ids that were once in use, and so are never generated again. */
  removed: Set<string>;
  /** Whether nothing was ever stored in this bank. */
  isNew: boolean;
}

const NEVER = new Date(0).toISOString();

/** A bank's folder. Any number of processes may have it open. */
export class Store {
  readonly folder: string;
  readonly isReadOnly: boolean;
  readonly blobs: Blobs;
  readonly keys: Keys;
  readonly sessions: Sessions;
  readonly baselines: Baselines;
  readonly #db: LiveFile<Database, Snapshot>;
  readonly #tagsPath: string;
  readonly #warn: (message: string) => void;

  private constructor(folder: string, warn: (message: string) => void, isReadOnly: boolean) {
    this.folder = folder;
    this.isReadOnly = isReadOnly;
    this.#warn = warn;
    this.#tagsPath = join(folder, "tags.json");
    this.#db = new LiveFile({
      path: join(folder, "db.json"),
      codec: new DatabaseCodec(),
      empty: (): Database => ({ format: FORMAT, exercises: [], removed: [], last_updated: NEVER }),
      view: (data) => this.#snapshotOf(data),
      warn,
    });
    this.blobs = new Blobs(folder);
    this.keys = new Keys(folder, warn, (work) => this.#withLock(work));
    this.sessions = new Sessions(this.keys);
    this.baselines = new Baselines(folder);
  }

  static async open(folder: string, warn: (message: string) => void = () => {}, isReadOnly = false): Promise<Store> {
    // tags.json is only ever written after db.json, so this is no new bank.
    if (existsSync(join(folder, "tags.json")) && !existsSync(join(folder, "db.json"))) {
      throw damaged(join(folder, "db.json"), "it is gone");
    }
    const store = new Store(folder, warn, isReadOnly);
    if (isReadOnly && store.isNew) {
      throw new TestBankError(
        "not_found",
        `There is no bank in ${folder}. Start one without --read-only, or restore one.`,
      );
    }
    // A new secret would change every exam's seeds.
    if (!store.isNew && !existsSync(join(folder, "keys.json"))) throw damaged(join(folder, "keys.json"), "it is gone");
    if (!store.isNew && isTagFileStale(store.#tagsPath, store.current) && !isReadOnly) {
      // A bank on a read-only disk still opens: queries use the index in memory.
      await store.change(async () => {}).catch((error) => warn(`tags.json was not rebuilt: ${messageOf(error)}`));
    }
    return store;
  }

  get current(): Snapshot {
    return this.#db.current;
  }

  get isNew(): boolean {
    return this.current.lastUpdated === NEVER;
  }

  /** Whether the files on disk are the ones in use. */
  get isSound(): boolean {
    return [this.#db, this.keys.file].every((file) => file.current && !file.problem);
  }

  requireWritable(): void {
    if (!this.isReadOnly) return;
    throw new TestBankError(
      "forbidden",
      "This server is read-only. Change the bank with the testbank command on its host.",
    );
  }

  /** Applies all of `change` or none of it. Renaming db.json into place is the moment it takes effect. */
  change<T>(change: (transaction: Transaction) => Promise<T>): Promise<T> {
    return this.#withLock(async (assertHeld) => {
      await this.#removeLeftovers();
      const tagsWereStale = isTagFileStale(this.#tagsPath, this.current);
      const before = this.current;
      const outcome = await this.#db.update(assertHeld, async (data) => {
        const records = new Map(data.exercises.map((record) => [record.id, record]));
        const transaction = { records, removed: new Set(data.removed), isNew: data.last_updated === NEVER };
        const result = await change(transaction);
        const exercises = [...records.values()];
        const changed =
          exercises.length !== data.exercises.length || exercises.some((record, at) => record !== data.exercises[at]);
        if (changed && !existsSync(join(this.folder, "keys.json"))) {
          await this.keys.file.update(assertHeld, async () => ({ result: undefined, changed: true }));
        }
        Object.assign(data, { exercises, removed: [...transaction.removed], last_updated: new Date().toISOString() });
        return { result, changed };
      });
      if (!this.isNew && (tagsWereStale || this.current !== before)) {
        // On a large bank each step takes a moment, so readers get their turn in between.
        await nextTurn();
        // The change has taken effect by now, and the next open rebuilds a stale index.
        await writeTagFile(this.#tagsPath, this.current).catch((error) => this.#warn(messageOf(error)));
      }
      return outcome;
    });
  }

  async #withLock<T>(work: (assertHeld: () => void) => Promise<T>): Promise<T> {
    this.requireWritable();
    return withBankLock(this.folder, work);
  }

  #snapshotOf({ exercises, removed, last_updated }: Database): Snapshot {
    const path = join(this.folder, "db.json");
    const records = new Map<string, ExerciseRecord>();
    for (const record of exercises) {
      if (records.has(record.id)) throw damaged(path, `the id ${record.id} is there twice`);
      records.set(record.id, record);
    }
    return {
      records,
      list: exercises,
      removed: new Set(removed),
      tags: buildTagIndex(exercises),
      lastUpdated: last_updated,
    };
  }

  /** A writer that was killed leaves its temporary file behind. */
  async #removeLeftovers(): Promise<void> {
    for (const name of await readdir(this.folder)) {
      if (name.startsWith(TEMPORARY_PREFIX)) await rm(join(this.folder, name), { force: true, recursive: true });
    }
  }
}
