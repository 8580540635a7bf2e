import { Kysely, PostgresDialect, type PostgresPoolClient, sql } from "kysely";
import pg from "pg";
import { systemCode } from "../core/errors.ts";
import { sha256 } from "../core/revision.ts";
import { type Connection, type Scope, type Sql, storageFault, withoutNul } from "./connection.ts";

const BIGINT = 20;
const MAX_PREPARED = 500;
/** The classes of SQLSTATE that mean a fault in our own SQL. 42501 is a missing privilege. */
const OUR_FAULT = /^(2[123]|42(?!501))/;
const REASONS: Record<string, string> = {
  "28P01": "PostgreSQL refused the password",
  "28000": "PostgreSQL refused the user",
  "3D000": "PostgreSQL has no database of that name",
  "42501": "PostgreSQL's user may not make or change its tables",
  "53100": "the disk is full",
};

function rethrow(error: unknown): never {
  const code = systemCode(error) ?? "";
  throw OUR_FAULT.test(code) ? error : storageFault(REASONS[code] ?? "PostgreSQL is not answering", error);
}

function poolFor(url: string): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    // Connections are dear to open, and a lecture hall comes all at once.
    idleTimeoutMillis: 600_000,
    // A plan that was made while a table was empty would go on reading all of it.
    options: "-c enable_seqscan=off -c jit=off",
    // A process that hangs in a transaction must not keep a course locked.
    idle_in_transaction_session_timeout: 300_000,
    lock_timeout: 60_000,
    allowExitOnIdle: true,
    types: { getTypeParser: (oid: number) => (oid === BIGINT ? Number : pg.types.getTypeParser(oid)) },
  });
  // A lost connection also fails its next query, which is where it is handled.
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

const names = new Map<string, string>();

/** A statement with a name is planned once for each connection. Those of many rows are too various to keep. */
function nameOf(text: string, values: readonly unknown[]): string | undefined {
  if (values.length > 0 && values.length <= 20 && names.size < MAX_PREPARED && !names.has(text))
    names.set(text, sha256(text).slice(0, 20));
  return names.get(text);
}

const loans = new WeakMap<pg.Pool, number>();

/** The pool's timeout also ends a wait in its queue. While others are being served, that is a crowd and no outage. */
async function borrow(pool: pg.Pool): Promise<pg.PoolClient> {
  const before = loans.get(pool);
  try {
    const client = await pool.connect();
    loans.set(pool, (loans.get(pool) ?? 0) + 1);
    return client;
  } catch (error) {
    return systemCode(error) || loans.get(pool) === before ? rethrow(error) : borrow(pool);
  }
}

async function lend(pool: pg.Pool): Promise<PostgresPoolClient> {
  const client = await borrow(pool);
  let hasFailed = false;
  const query = (text: string, values: readonly unknown[]): Promise<unknown> =>
    client.query({ name: nameOf(text, values), text, values: values.map(withoutNul) }).catch((error) => {
      hasFailed = true;
      return rethrow(error);
    });
  return { query, release: () => client.release(hasFailed) } as PostgresPoolClient;
}

/** Always from the whole down to the member, so that no two writers wait for each other. */
function lock(transaction: Sql, { course, member }: Scope): Promise<unknown> {
  const scopes = ["testbank", course, course && member].filter((name) => name !== undefined);
  const locks = scopes.map((name, level) => {
    const take = level === scopes.length - 1 ? sql`pg_advisory_xact_lock` : sql`pg_advisory_xact_lock_shared`;
    return sql`${take}(${level}, hashtext(${name}))`;
  });
  return sql`select ${sql.join(locks)}`.execute(transaction);
}

export function openPostgres(url: string): Connection {
  const pool = poolFor(url);
  const reader: Sql = new Kysely({
    dialect: new PostgresDialect({ pool: { connect: () => lend(pool), end: () => pool.end() } }),
  });
  return {
    reader,
    write: (scope, work) =>
      reader.transaction().execute(async (transaction) => {
        await lock(transaction, scope);
        return work(transaction);
      }),
    snapshot: (work) => reader.transaction().setIsolationLevel("repeatable read").execute(work),
    checkpoint: async () => {},
    close: () => pool.end(),
  };
}
