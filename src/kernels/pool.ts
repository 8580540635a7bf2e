import { basename, extname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, TestBankError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import type { StartedKernel } from "./jupyter.ts";
import { type LanguageSupport, runnerSource } from "./languages.ts";
import { KernelLink } from "./link.ts";
import { asciiJson, type Unit } from "./protocol.ts";
import { Scheduler, type Ticket } from "./scheduler.ts";
import { Session } from "./session.ts";

const MAX_BACKOFF_SECONDS = 30;

export interface PoolOptions {
  language: LanguageSupport;
  size: number;
  limits: Limits;
  /** Starts a kernel, and gives the words that confine its hub. */
  launch: () => Promise<{ kernel: StartedKernel; wrapper: string[] }>;
  warn: (message: string) => void;
}

export interface PoolStatus {
  state: "ready" | "starting" | "stopped" | "unavailable";
  kernels: number;
  waiting: number;
  restarts: number;
}

/** The kernels of one language in one environment. They start when needed and are replaced when they die. */
export class Pool {
  readonly #options: PoolOptions;
  readonly #scheduler: Scheduler;
  readonly #sessions = new Set<Session>();
  readonly #links = new Set<KernelLink>();
  readonly #starting = new Set<Promise<void>>();
  #failure: { error: TestBankError; until: number } | undefined;
  #failuresInARow = 0;
  #restarts = 0;
  #closed = false;
  #lastUsed = Date.now();

  constructor(options: PoolOptions) {
    this.#options = options;
    this.#scheduler = new Scheduler(options.limits, () => {
      for (const session of this.#sessions) session.wake();
    });
  }

  get status(): PoolStatus {
    const down = this.#failure ? "unavailable" : this.#starting.size > 0 ? "starting" : "stopped";
    const kernels = this.#sessions.size;
    return { state: kernels > 0 ? "ready" : down, kernels, waiting: this.#scheduler.waiting, restarts: this.#restarts };
  }

  get idleMs(): number {
    return this.#scheduler.isIdle ? Date.now() - this.#lastUsed : 0;
  }

  run(unit: Unit, seed: number, bulk: boolean): Ticket {
    this.#lastUsed = Date.now();
    this.#fill();
    if (this.#sessions.size + this.#starting.size === 0 && this.#failure) throw this.#failure.error;
    return this.#scheduler.add(unit, seed, bulk);
  }

  /** Resolves once the kernels are up, and rejects with the cause if none is. */
  async start(): Promise<void> {
    this.#fill();
    while (this.#starting.size > 0) await Promise.all(this.#starting);
    if (this.#sessions.size === 0 && this.#failure) throw this.#failure.error;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#failure = {
      error: new TestBankError("kernel_unavailable", "TestBank is stopping. Try again shortly."),
      until: 0,
    };
    this.#scheduler.failWaiting(this.#failure.error);
    await Promise.all([...this.#links].map((link) => link.close()));
  }

  #fill(): void {
    if (this.#closed || (this.#failure && Date.now() < this.#failure.until)) return;
    while (this.#sessions.size + this.#starting.size < this.#options.size) {
      const starting: Promise<void> = this.#startWithRetry().then(
        () => void this.#starting.delete(starting),
        (error) => {
          this.#starting.delete(starting);
          this.#noteFailure(error);
        },
      );
      this.#starting.add(starting);
    }
  }

  /** A start may only have met a Jupyter server that was going down, which takes a moment to notice. */
  #startWithRetry(): Promise<void> {
    return this.#startSession().catch(async (error) => {
      if (error instanceof TestBankError || this.#closed || this.#failure) throw error;
      await sleep(300);
      await this.#startSession();
    });
  }

  async #startSession(): Promise<void> {
    const { language, limits, launch } = this.#options;
    const { kernel, wrapper } = await launch();
    const link = new KernelLink(kernel);
    const session = new Session(link, this.#scheduler, language.warmth, limits.outputBytes);
    this.#links.add(link);
    try {
      if (this.#closed) throw new Error("the pool is closed");
      await link.open(runnerSource(language.relay), { wrapper, boot: runnerSource(language.boot) });
      const sources = Object.fromEntries(
        language.modules.map((file) => [basename(file, extname(file)), runnerSource(file)]),
      );
      await session.boot(asciiJson({ sources, libraries: language.preloaded }));
    } catch (error) {
      this.#discard(link);
      throw error;
    }
    this.#failure = undefined;
    this.#failuresInARow = 0;
    this.#sessions.add(session);
    void session.run().then((cause) => this.#replace(session, link, cause));
  }

  #replace(session: Session, link: KernelLink, cause: Error): void {
    this.#sessions.delete(session);
    this.#discard(link);
    if (this.#closed) {
      this.#scheduler.failWaiting(new TestBankError("kernel_unavailable", "TestBank is stopping. Try again shortly."));
      return;
    }
    this.#restarts++;
    this.#options.warn(`Replacing a kernel for ${this.#options.language.label}, because ${cause.message}`);
    this.#fill();
  }

  #discard(link: KernelLink): void {
    this.#links.delete(link);
    void link.close();
  }

  #noteFailure(cause: unknown): void {
    if (this.#closed) return;
    const isKnown = cause instanceof TestBankError;
    const retryAfter = isKnown ? 1 : Math.min(MAX_BACKOFF_SECONDS, 2 ** ++this.#failuresInARow);
    const message = isKnown
      ? cause.message
      : `The ${this.#options.language.label} kernel cannot start, because ${messageOf(cause)}. Run \`testbank doctor\` on the server.`;
    this.#failure = {
      error: new TestBankError("kernel_unavailable", message, { retryAfter }),
      until: Date.now() + retryAfter * 1000,
    };
    if (this.#sessions.size + this.#starting.size === 0) this.#scheduler.failWaiting(this.#failure.error);
  }
}
