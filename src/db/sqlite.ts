import { closeSync, openSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseSync } from "@photostructure/sqlite";
import { Kysely, type SqliteDatabase, SqliteDialect, type SqliteStatement } from "kysely";
import { LRUCache } from "lru-cache";
import pLimit from "p-limit";
import { type Connection, DAMAGED, type Sql, storageFault, withoutNul } from "./connection.ts";
import { SharedCommits } from "./shared-commits.ts";

type Handle = InstanceType<typeof DatabaseSync>;

const LOCK_WAIT_MS = 30_000;
const BUSY = 5;
/** By SQLite's result code. Any other is a fault in our own SQL. */
const OUTAGES: Record<number, string> = {
  [BUSY]: "another process is holding it",
  8: "it cannot be written",
  10: "the disk failed, or is full",
  11: DAMAGED,
  13: "the disk is full",
  14: "its file cannot be opened",
  26: DAMAGED,
};

const codeOf = (error: unknown): number => ((error as { errcode?: number }).errcode ?? 0) & 0xff;

function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    const why = OUTAGES[codeOf(error)];
    throw why ? storageFault(why, error) : error;
  }
}

/** Waits between tries, because SQLite's own busy timeout would stop the whole process. */
async function whenFree(handle: Handle, statement: string): Promise<void> {
  for (
    const deadline = performance.now() + LOCK_WAIT_MS;
    performance.now() < deadline;
    await sleep(1 + Math.random() * 5)
  ) {
    try {
      return handle.exec(statement);
    } catch (error) {
      if (codeOf(error) !== BUSY) break;
    }
  }
  guarded(() => handle.exec(statement));
}

/** Kysely's dialect expects better-sqlite3, which needs a compiler on some machines. */
function builderOn(handle: Handle): Sql {
  const prepare = (text: string): SqliteStatement => {
    const statement = guarded(() => handle.prepare(text));
    const bound = (values: readonly unknown[]): string[] => values.map(withoutNul) as string[];
    return {
      reader: statement.columns().length > 0,
      all: (values) => guarded(() => statement.all(...bound(values))),
      run: (values) => guarded(() => statement.run(...bound(values))),
      iterate: (values) => statement.iterate(...bound(values)),
    };
  };
  const statements = new LRUCache<string, SqliteStatement>({ max: 300, memoMethod: prepare });
  const database: SqliteDatabase = { prepare: (text) => statements.memo(text), close: () => {} };
  return new Kysely({ dialect: new SqliteDialect({ database }) });
}

async function transact<T>(handle: Handle, begin: string, work: () => Promise<T>): Promise<T> {
  await whenFree(handle, begin);
  try {
    const result = await work();
    guarded(() => handle.exec("commit"));
    return result;
  } finally {
    // A full disk ends the transaction by itself.
    if (handle.isTransaction) handle.exec("rollback");
  }
}

export async function openSqlite(path: string): Promise<Connection> {
  // SQLite gives its other files this one's permissions.
  closeSync(openSync(path, "a", 0o600));
  const open = (): Handle => guarded(() => new DatabaseSync(path, { enableForeignKeyConstraints: true }));
  const writing = open();
  await whenFree(writing, "pragma journal_mode = wal; pragma synchronous = full; pragma secure_delete = on").catch(
    (error) => {
      writing.close();
      throw error;
    },
  );
  const reading = open();
  // A reader waits only while another process recovers the log after a crash.
  reading.exec("pragma busy_timeout = 2000");
  const [writer, inTurn] = [builderOn(writing), pLimit(1)];
  const commits = new SharedCommits(
    (work) => inTurn(() => transact(writing, "begin immediate", work)),
    (statement) => guarded(() => writing.exec(statement)),
    () => writing.isTransaction,
  );
  return {
    reader: builderOn(reading),
    write: (_, work) => commits.add(() => work(writer)),
    async snapshot(work) {
      const own = open();
      return transact(own, "begin", () => work(builderOn(own))).finally(() => own.close());
    },
    checkpoint: () => inTurn(() => whenFree(writing, "pragma wal_checkpoint(truncate)")),
    async close() {
      await commits.idle;
      await inTurn(() => {
        reading.close();
        writing.close();
      });
    },
  };
}
