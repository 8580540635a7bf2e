import { TestBankError } from "../core/errors.ts";
import type { Methods } from "./channel.ts";
import { Thread } from "./thread.ts";

/** A thread whose job has run for this long no longer counts towards the pool's size, and another can start. */
const OVERDUE_MS = 200;

export interface ThreadPoolOptions {
  /** It offers `ready` beside its jobs. */
  script: string;
  /** How many threads it keeps once it is in use. */
  size: number;
  /** How many it may have while some are overdue. */
  maxSize: number;
  hasLowPriority?: boolean;
  /** A job that runs for this long is stopped, and fails with `tooLong`. */
  maxSeconds: number;
  tooLong: Error;
}

export interface Finished {
  result: unknown;
  /** How long the job ran, without its wait for a thread. */
  ms: number;
}

interface Job {
  name: string;
  args: unknown[];
  resolve: (finished: Finished) => void;
  reject: (error: unknown) => void;
}

type State = "starting" | "idle" | "busy" | "overdue";

/** Runs jobs on worker threads, in the order in which they came. No thread starts before the first job. */
export class ThreadPool {
  readonly #options: ThreadPoolOptions;
  readonly #threads = new Map<Thread<Methods>, State>();
  readonly #waiting: Job[] = [];
  #closedBy: Error | undefined;

  constructor(options: ThreadPoolOptions) {
    this.#options = options;
  }

  run(name: string, args: unknown[]): Promise<Finished> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) throw this.#closedBy;
      this.#waiting.push({ name, args, resolve, reject });
      this.#assignJobs();
    });
  }

  async close(): Promise<void> {
    const error = new TestBankError("overloaded", "TestBank is stopping. Try again shortly.");
    this.#closedBy = error;
    for (const { reject } of this.#waiting.splice(0)) reject(error);
    await Promise.all([...this.#threads.keys()].map((thread) => this.#stop(thread, error)));
  }

  get #timelyThreads(): number {
    return [...this.#threads.values()].filter((state) => state !== "overdue").length;
  }

  #assignJobs(): void {
    const { size, maxSize } = this.#options;
    while (this.#waiting.length > 0 && this.#timelyThreads < size && this.#threads.size < maxSize) void this.#start();
    for (const [thread, state] of this.#threads) {
      const job = state === "idle" && this.#waiting.shift();
      if (job) void this.#runOn(thread, job);
    }
  }

  async #start(): Promise<void> {
    const { script, hasLowPriority } = this.#options;
    const thread = new Thread<Methods>(script, { hasLowPriority });
    this.#threads.set(thread, "starting");
    void thread.ended.then(() => this.#threads.delete(thread) && this.#assignJobs());
    try {
      await thread.call("ready");
      this.#release(thread);
    } catch (error) {
      // Without this, a script that cannot load would be started again for ever.
      if (this.#threads.size === 1) for (const { reject } of this.#waiting.splice(0)) reject(error);
      this.#threads.delete(thread);
    }
  }

  async #runOn(thread: Thread<Methods>, { name, args, resolve, reject }: Job): Promise<void> {
    const { maxSeconds, tooLong } = this.#options;
    this.#threads.set(thread, "busy");
    const began = performance.now();
    // These timers also keep the process alive, which an idle thread must not do.
    const timers = [
      setTimeout(() => this.#setState(thread, "overdue"), OVERDUE_MS),
      setTimeout(() => this.#stop(thread, tooLong), maxSeconds * 1000),
    ];
    await thread
      .call(name, ...(args as never[]))
      .then((result) => resolve({ result, ms: performance.now() - began }), reject);
    for (const timer of timers) clearTimeout(timer);
    this.#release(thread);
  }

  #release(thread: Thread<Methods>): void {
    thread.worker.unref();
    const isReplaced = this.#threads.get(thread) === "overdue" && this.#timelyThreads >= this.#options.size;
    if (isReplaced) void this.#stop(thread, new Error("The thread is no longer needed."));
    else this.#setState(thread, "idle");
  }

  #setState(thread: Thread<Methods>, state: State): void {
    if (this.#threads.has(thread)) this.#threads.set(thread, state);
    this.#assignJobs();
  }

  async #stop(thread: Thread<Methods>, error: Error): Promise<void> {
    this.#threads.delete(thread);
    thread.close(error);
    await thread.worker.terminate();
  }
}
