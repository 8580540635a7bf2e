import pLimit from "p-limit";
import { messageOf, TestBankError } from "../core/errors.ts";
import type { Sql } from "../db/connection.ts";
import { upsert } from "../db/rows.ts";
import type { OutboxRow, Platform } from "../db/tables.ts";
import { type Column, findColumn, forgetColumn, knownColumns, largestFirst } from "./columns.ts";
import { platformOf } from "./contexts.ts";
import { contextsOf } from "./enrolments.ts";
import { PlatformError } from "./http.ts";
import { subIn } from "./people.ts";
import { postScore } from "./scores.ts";
import type { LtiTool } from "./tool.ts";

const LOT = 64;
const AT_ONCE = 8;
/** No second server takes a row meanwhile. Should one all the same, the timestamps keep the marks in order. */
const LEASE_MS = 45_000;
const MAX_BACKOFF_SECONDS = 120;
const UNLINKED =
  "The LMS has no column for this assignment yet. Add its link there, or send the marks again to make one.";

type Claimed = OutboxRow & { subject: string };
type Destination = { platform: Platform; columns: Column[] };
type Delivery = Pick<OutboxRow, "state" | "problem"> &
  Partial<Pick<OutboxRow, "tries" | "stamp" | "stampedVersion">> & { wait?: number };

function dueRows(sql: Sql, now: number): Promise<Claimed[]> {
  return sql
    .selectFrom("outbox")
    .innerJoin("members", "members.id", "outbox.member")
    .selectAll("outbox")
    .select("subject")
    .where("state", "=", "waiting")
    .where("nextTry", "<=", now)
    .where("leasedUntil", "<", now)
    .where("subject", "is not", null)
    .orderBy("nextTry")
    .limit(LOT)
    .$narrowType<{ subject: string }>()
    .execute();
}

const rowOf = ({ member, assignment }: OutboxRow): Pick<OutboxRow, "member" | "assignment"> => ({ member, assignment });

const statusOf = (error: unknown): number => (error instanceof PlatformError ? (error.status ?? 503) : 400);

/** Trying again would change nothing. A redirect is most likely to a page that says the LMS is down. */
function isRefusal(error: unknown): boolean {
  const status = statusOf(error);
  return status >= 400 && status < 500 && ![401, 408, 429].includes(status) && !/rate limit/i.test(messageOf(error));
}

function shared<T>(answers: Map<string, T>, key: string[], find: () => T): T {
  const answer = answers.get(key.join()) ?? find();
  answers.set(key.join(), answer);
  return answer;
}

/** Sends waiting marks, until none is due. Any number of servers may do so at once. */
export class Courier {
  readonly #tool: LtiTool;
  readonly #signal: AbortSignal | undefined;
  /** These two last for one lot of rows, since a launch may name a new column at any time. */
  readonly #lookUps = new Map<string, Promise<Column | undefined>>();
  readonly #destinations = new Map<string, Promise<Destination | undefined>>();
  /** The platforms that have failed as a whole in this round, and are not called again in it. */
  readonly #down = new Map<string, PlatformError>();

  constructor(tool: LtiTool, signal?: AbortSignal) {
    this.#tool = tool;
    this.#signal = signal;
  }

  async deliver(): Promise<void> {
    const [reader, began] = [await this.#tool.bank.database.reader(), Date.now()];
    while (!this.#signal?.aborted && (await dueRows(reader, began)).length > 0) {
      const rows = await this.#claim(began);
      for (const answers of [this.#lookUps, this.#destinations]) answers.clear();
      const [inTurn, lastStart] = [pLimit(AT_ONCE), Date.now() + LEASE_MS / 4];
      const send = (row: Claimed): Promise<Delivery> | undefined =>
        Date.now() < lastStart && !this.#signal?.aborted ? this.#send(row) : undefined;
      const deliveries = await Promise.all(rows.map((row) => inTurn(send, row)));
      await this.#write(async (sql) => {
        for (const [at, row] of rows.entries()) await this.#settle(sql, row, deliveries[at]);
      });
    }
  }

  /** It has the whole database for a moment, so that it cannot wait for rows in another order than a regrade does. */
  #write<T>(work: (sql: Sql) => Promise<T>): Promise<T> {
    return this.#tool.bank.database.write({}, work);
  }

  #claim(began: number): Promise<Claimed[]> {
    return this.#write(async (sql) => {
      const rows = (await dueRows(sql, began)).map((row) => ({
        ...row,
        leasedUntil: Date.now() + LEASE_MS,
        // Moodle wants a later whole second than it has. A mark that is sent again keeps its time.
        stamp: row.stampedVersion === row.version ? row.stamp : Math.max(row.time, row.stamp + 1000),
        stampedVersion: row.version,
        tries: row.tries + 1,
      }));
      await upsert(
        sql,
        "outbox",
        rows.map(({ subject: _, ...row }) => row),
      );
      return rows;
    });
  }

  async #settle(sql: Sql, row: Claimed, delivery: Delivery | undefined): Promise<void> {
    const own = sql.updateTable("outbox").where((columns) => columns.and(rowOf(row)));
    const { wait = 0, ...outcome } = delivery ?? {};
    // Some platforms date a mark by when they got it.
    const freed = { leasedUntil: 0, ...(delivery?.state === "sent" && { stamp: Math.max(row.stamp, Date.now()) }) };
    const settled = own
      .set({ ...freed, ...outcome, nextTry: Date.now() + 1000 * wait })
      .where("version", "=", row.version);
    // A newer total has taken the row meanwhile, and waits on.
    if ((await settled.returning("member").execute()).length === 0) await own.set(freed).execute();
  }

  async #send(row: Claimed): Promise<Delivery> {
    try {
      const destination = await this.#destinationOf(row);
      if (!destination) return { state: "waiting", problem: UNLINKED, wait: 5 * MAX_BACKOFF_SECONDS };
      await this.#post(row, destination);
      return { state: "sent", problem: null };
    } catch (error) {
      if (!(error instanceof TestBankError) || error.code === "storage_unavailable") throw error;
      // An earlier try may have arrived after all, with only its answer lost. One more, with a new time, will tell.
      if (statusOf(error) === 409 && row.tries > 1)
        return {
          state: "waiting",
          problem: error.message,
          tries: 0,
          stampedVersion: 0,
          stamp: Math.max(row.stamp, Date.now()),
        };
      if (isRefusal(error)) return { state: "refused", problem: error.message };
      const backoff = Math.min(MAX_BACKOFF_SECONDS, 2 ** row.tries) * (0.5 + Math.random() / 2);
      return {
        state: "waiting",
        problem: error.message,
        wait: Math.max(backoff, Math.min(3600, error.extras.retryAfter ?? 0)),
      };
    }
  }

  async #unlessDown<T>({ id }: Platform, call: () => Promise<T>): Promise<T> {
    if (this.#down.has(id)) throw this.#down.get(id);
    return call().catch((error) => {
      if (error instanceof PlatformError && [429, 502, 503, 504].includes(error.status ?? 503))
        this.#down.set(id, error);
      throw error;
    });
  }

  async #destinationOf({ member, assignment }: Claimed): Promise<Destination | undefined> {
    const sql = await this.#tool.bank.database.reader();
    const ids = await contextsOf(sql, member);
    return shared(this.#destinations, [assignment, ...ids], async () => {
      const [contexts, columns] = [await largestFirst(sql, ids), await knownColumns(sql, ids, assignment)];
      if (!contexts[0]) return undefined;
      const platform = await platformOf(sql, contexts[0]);
      if (columns.length > 0) return { platform, columns };
      for (const context of contexts) {
        const found = await shared(this.#lookUps, [assignment, context.id], () =>
          this.#unlessDown(platform, () => findColumn(this.#tool, platform, context, assignment)),
        );
        if (found) return { platform, columns: [found] };
      }
      return undefined;
    });
  }

  /** One column's failure keeps the mark from no other. A deleted one is forgotten, as long as another takes the mark. */
  async #post(row: Claimed, { platform, columns }: Destination): Promise<void> {
    const failed = new Map<Column, unknown>();
    for (const column of columns)
      await this.#unlessDown(platform, () =>
        postScore(this.#tool, platform, column.url, subIn(row.subject), row),
      ).catch((error) => failed.set(column, error));
    const errors = [...failed.values()];
    const worst = errors.find((error) => !isRefusal(error)) ?? errors.find((error) => statusOf(error) !== 404);
    if (worst || failed.size === columns.length) throw worst ?? errors[0];
    for (const column of failed.keys()) await this.#write((sql) => forgetColumn(sql, column));
  }
}
