import { TestBankError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import { MIN_CORES } from "../sandbox/machine.ts";
import { failureOutcome, isFailure, type Unit } from "./protocol.ts";

const MAX_BATCH = 64;
/** Below this much work, a second process costs more than it saves. */
const WORTH_SPLITTING_MS = 4;
/** A job that has gone down with its process this often is taken to be the cause. */
const MAX_LOSSES = 4;
const SUSPECT_LOSSES = 2;

export interface Job {
  seed: number;
  /** Part of a batch or an audit, and so behind anyone who is waiting for one instance. */
  bulk: boolean;
  queuedAt: number;
  losses: number;
  settled: boolean;
  resolve: (outcome: string) => void;
  reject: (error: unknown) => void;
}

interface Lane {
  unit: Unit;
  single: Job[];
  bulk: Job[];
  timeoutsInARow: number;
  meanMs: number;
  servedAt: number;
}

export interface Batch {
  lane: Lane;
  /** The jobs not yet answered, in the order that they run. */
  jobs: Job[];
  /** Whether its current seed has run so long that the others were handed out again. */
  slow: boolean;
}

/** A run that was asked for. `cancel` frees its place. */
export interface Ticket {
  outcome: Promise<string>;
  cancel: () => void;
}

function newLane(unit: Unit): Lane {
  return { unit, single: [], bulk: [], timeoutsInARow: 0, meanMs: WORTH_SPLITTING_MS, servedAt: performance.now() };
}

/** A fuller lane goes sooner, since starting a process for it serves more requests. Waiting makes up for that. */
function urgency({ single, bulk, servedAt }: Lane, now: number): number {
  return Math.min(single.length + bulk.length, 4) ** 2 * (now - servedAt);
}

/** Decides what runs next. Each unit has a lane, lanes take turns, and no exercise gets more than a few processes. */
export class Scheduler {
  readonly #lanes = new Map<string, Lane>();
  readonly #running = new Set<Batch>();
  readonly #limits: Pick<Limits, "queue" | "queuePerExercise">;
  readonly #onWork: () => void;
  waiting = 0;
  /** Of all the machines that the kernels are on. */
  cores = MIN_CORES;

  constructor(limits: Pick<Limits, "queue" | "queuePerExercise">, onWork: () => void) {
    this.#limits = limits;
    this.#onWork = onWork;
  }

  get isIdle(): boolean {
    return this.waiting === 0 && this.#running.size === 0;
  }

  add(unit: Unit, seed: number, bulk: boolean): Ticket {
    const key = `${unit.key}:${unit.timeout}`;
    const lane = this.#lanes.get(key) ?? newLane(unit);
    const { queue, queuePerExercise } = this.#limits;
    if (this.waiting >= queue || lane.single.length + lane.bulk.length >= queuePerExercise) {
      const bound = this.waiting >= queue ? `${queue} runs` : `${queuePerExercise} runs of one exercise`;
      throw new TestBankError("overloaded", `The queue is at its limit of ${bound}. Try again in a moment.`);
    }
    this.#lanes.set(key, lane);
    let job!: Job;
    const outcome = new Promise<string>((resolve, reject) => {
      job = { seed, bulk, queuedAt: Date.now(), losses: 0, settled: false, resolve, reject };
    });
    (bulk ? lane.bulk : lane.single).push(job);
    this.waiting++;
    this.#onWork();
    const cancel = (): void => {
      this.#remove(lane, (other) => other === job);
      this.#fail(job, new TestBankError("overloaded", "The request was called off."));
    };
    return { outcome, cancel };
  }

  /** Offers the next batch of each lane in turn. `accept` says whether there is a process for the unit right now. */
  *take<T>(accept: (unit: Unit, isFirst: boolean) => T | undefined): Generator<[Batch, T]> {
    const now = performance.now();
    for (const [key, lane] of [...this.#lanes].sort(([, a], [, b]) => urgency(b, now) - urgency(a, now))) {
      for (let size = this.#nextSize(lane); size > 0; size = this.#nextSize(lane)) {
        const place = accept(lane.unit, this.#batchesOf(lane).length === 0);
        if (place === undefined) break;
        const jobs = lane.single.splice(0, size);
        if (this.#hasRoomForBulk(lane)) jobs.push(...lane.bulk.splice(0, size - jobs.length));
        this.waiting -= jobs.length;
        const batch = { lane, jobs, slow: false };
        this.#running.add(batch);
        lane.servedAt = now;
        yield [batch, place];
      }
      if (lane.single.length + lane.bulk.length === 0 && this.#batchesOf(lane).length === 0) this.#lanes.delete(key);
    }
  }

  answer(batch: Batch, seed: number, outcome: string): void {
    const job = batch.jobs[0];
    if (job?.seed !== seed) return;
    batch.jobs.shift();
    const { lane } = batch;
    if (isFailure(outcome, "killed") && job.losses++ === 0) {
      this.#requeue(lane, [job]);
      return;
    }
    lane.meanMs += (Number(/"ms":([\d.]+)}$/.exec(outcome.slice(-24))?.[1] ?? lane.meanMs) - lane.meanMs) / 4;
    lane.timeoutsInARow = isFailure(outcome, "timeout") ? lane.timeoutsInARow + 1 : 0;
    if (lane.timeoutsInARow > this.cores) this.#shed(lane);
    this.#settle(job, outcome);
  }

  /** The batch's current seed is slow, so the seeds behind it go to other processes. */
  markSlow(batch: Batch): void {
    batch.slow = true;
    this.#requeue(batch.lane, batch.jobs.splice(1));
  }

  finish(batch: Batch): void {
    this.#running.delete(batch);
    this.#requeue(batch.lane, batch.jobs);
  }

  /** The batch's process is gone. Its jobs run again, since an instance does not depend on where it is made. */
  lose(batch: Batch): void {
    for (const job of batch.jobs) this.#blame(job);
    this.finish(batch);
  }

  /** The process that was loading these libraries is gone. */
  loseLibraries(layers: string[]): void {
    for (const lane of this.#lanes.values()) {
      if (!layers.every((layer, index) => lane.unit.libraryLayers[index] === layer)) continue;
      for (const job of [...lane.single, ...lane.bulk]) this.#blame(job);
      this.#remove(lane, (job) => job.settled);
    }
  }

  failWaiting(error: TestBankError): void {
    for (const lane of this.#lanes.values()) for (const job of this.#remove(lane, () => true)) this.#fail(job, error);
  }

  #nextSize(lane: Lane): number {
    if (lane.single.length + lane.bulk.length === 0) return 0;
    const waiting = lane.single.length + (this.#hasRoomForBulk(lane) ? lane.bulk.length : 0);
    const free = this.cores - this.#batchesOf(lane).filter(({ slow }) => !slow).length;
    // Two processes beyond the cores are kept for single requests, so that seeds which hang do not block the rest.
    if (waiting === 0 || free <= 0 || this.#sameExercise(lane).length >= this.cores + 2) return 0;
    // Suspects run one at a time, so that code which kills its whole kernel cannot keep taking others along.
    const isSuspect = (job: Job | undefined): boolean => (job?.losses ?? 0) >= SUSPECT_LOSSES;
    const next = [...lane.single.slice(0, MAX_BATCH), ...lane.bulk.slice(0, MAX_BATCH)];
    const suspectAt = next.findIndex(isSuspect);
    if (suspectAt === 0) return [...this.#running].some(({ jobs }) => jobs.some(isSuspect)) ? 0 : 1;
    const worthSplitting = waiting * Math.max(lane.meanMs, 0.25) >= WORTH_SPLITTING_MS;
    return Math.min(
      MAX_BATCH,
      suspectAt < 0 ? waiting : suspectAt,
      worthSplitting ? Math.ceil(waiting / free) : waiting,
    );
  }

  #batchesOf(lane: Lane): Batch[] {
    return [...this.#running].filter((batch) => batch.lane === lane);
  }

  #sameExercise({ unit }: Lane): Batch[] {
    return [...this.#running].filter(({ lane }) => lane.unit.exercise === unit.exercise);
  }

  #hasRoomForBulk(lane: Lane): boolean {
    return lane.bulk.length > 0 && this.#sameExercise(lane).length < this.cores;
  }

  /** Whoever has waited a whole timeout behind runs that all timed out is told so, and not kept waiting. */
  #shed(lane: Lane): void {
    const error = new TestBankError("overloaded", "This exercise keeps running into its time limit. Tell its author.", {
      retryAfter: Math.ceil(lane.unit.timeout),
    });
    const cutoff = Date.now() - lane.unit.timeout * 900;
    for (const job of this.#remove(lane, ({ bulk, queuedAt }) => !bulk && queuedAt < cutoff)) this.#fail(job, error);
  }

  #blame(job: Job): void {
    if (++job.losses >= MAX_LOSSES) this.#settle(job, failureOutcome("crash", "The code keeps ending its kernel"));
  }

  #requeue(lane: Lane, jobs: Job[]): void {
    for (const job of jobs.filter(({ settled }) => !settled).reverse()) {
      (job.bulk ? lane.bulk : lane.single).unshift(job);
      this.waiting++;
    }
    if (this.waiting > 0) this.#onWork();
  }

  #remove(lane: Lane, unwanted: (job: Job) => boolean): Job[] {
    const removed = [...lane.single, ...lane.bulk].filter(unwanted);
    lane.single = lane.single.filter((job) => !unwanted(job));
    lane.bulk = lane.bulk.filter((job) => !unwanted(job));
    this.waiting -= removed.length;
    return removed;
  }

  #settle(job: Job, outcome: string): void {
    job.settled = true;
    job.resolve(outcome);
  }

  #fail(job: Job, error: TestBankError): void {
    job.settled = true;
    job.reject(error);
  }
}
