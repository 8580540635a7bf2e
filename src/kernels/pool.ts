import { TestBankError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import type { Language, Versions } from "../core/types.ts";
import { MIN_CORES } from "../sandbox/machine.ts";
import { Crew } from "./crew.ts";
import { librariesFor, libraryChanges } from "./environment/packages.ts";
import type { Host, Placement } from "./hosts/host.ts";
import { LANGUAGES } from "./languages.ts";
import type { Unit } from "./protocol.ts";
import { Scheduler, type Ticket } from "./scheduler.ts";

export interface PoolOptions {
  environment: string;
  language: Language;
  hosts: Host[];
  /** Kernels on each host. */
  size: number;
  limits: Limits;
  /** The libraries that a remote kernel must have to join. Without them, the first kernel's count. */
  libraries?: Versions;
  warn: (message: string) => void;
}

export interface PoolStatus {
  state: "ready" | "starting" | "stopped" | "unavailable";
  kernels: number;
  /** How many kernels it should have. */
  wanted: number;
  waiting: number;
  restarts: number;
}

/** The kernels of one language in one environment, on every host, all working from one queue. */
export class Pool {
  libraries: Versions | undefined;
  readonly #options: PoolOptions;
  readonly #scheduler: Scheduler;
  readonly #crews: Crew[];
  readonly #toldFailures = new Map<Crew, string | undefined>();
  #keeper: NodeJS.Timeout | undefined;
  #closed = false;
  #lastUsed = Date.now();

  constructor(options: PoolOptions) {
    const { environment, language, hosts, size, limits, warn } = options;
    this.#options = options;
    this.libraries = options.libraries;
    this.#scheduler = new Scheduler(limits, () => {
      for (const { sessions } of this.#crews) for (const session of sessions.keys()) session.wake();
    });
    this.#crews = hosts.map(
      (host, index) =>
        new Crew({
          language: LANGUAGES[language],
          size,
          outputBytes: limits.outputBytes,
          scheduler: this.#scheduler,
          where: host.where,
          launch: () => host.launch(environment, language),
          admit: (placement) => this.#admit(placement, index),
          onChange: () => this.#takeStock(),
          warn,
        }),
    );
  }

  get status(): PoolStatus {
    const sum = (count: (crew: Crew) => number): number => this.#crews.reduce((total, crew) => total + count(crew), 0);
    const kernels = sum(({ sessions }) => sessions.size);
    const idle = this.#crews.some(({ isStarting }) => isStarting) ? "starting" : "stopped";
    return {
      state: kernels > 0 ? "ready" : this.#failure ? "unavailable" : idle,
      kernels,
      wanted: this.#crews.length * this.#options.size,
      waiting: this.#scheduler.waiting,
      restarts: sum(({ restarts }) => restarts),
    };
  }

  get idleMs(): number {
    return this.#scheduler.isIdle ? Date.now() - this.#lastUsed : 0;
  }

  run(unit: Unit, seed: number, bulk: boolean): Ticket {
    this.#lastUsed = Date.now();
    this.#fill();
    const failure = this.#failure;
    // Where nobody else retries, this request may have begun a start, and waits to see how that ends.
    if (failure && (this.#keeper || !this.#crews.some(({ isStarting }) => isStarting))) throw failure;
    return this.#scheduler.add(unit, seed, bulk);
  }

  /**
   * Starts the kernels, and from then on retries those that fail without waiting for a request, since a load balancer
   * sends none to a server that is down. It resolves once each has been tried.
   */
  async keepUp(): Promise<void> {
    this.#keeper ??= setInterval(() => this.#fill(), 500).unref();
    this.#fill();
    await Promise.all(this.#crews.map((crew) => crew.settled()));
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#keeper);
    this.#takeStock();
    await Promise.all(this.#crews.map((crew) => crew.close()));
  }

  /** Why nothing can run, if every host has failed. */
  get #failure(): TestBankError | undefined {
    if (this.#closed) return new TestBankError("kernel_unavailable", "TestBank is stopping. Try again shortly.");
    return this.#crews.every(({ failure }) => failure) ? this.#crews[0]?.failure : undefined;
  }

  #fill(): void {
    for (const crew of this.#crews) crew.fill();
  }

  /** A question from one kernel and its solution from another would not match if their libraries differed. */
  async #admit({ libraries: all }: Placement, host: number): Promise<void> {
    if (!all) return;
    const libraries = librariesFor(this.#options.language, all);
    // The hosts' order decides, and not their speed, so that replicas agree.
    if (!this.libraries) await Promise.all(this.#crews.slice(0, host).map((crew) => crew.settled()));
    this.libraries ??= libraries;
    const changes = libraryChanges(this.libraries, libraries);
    if (changes.length > 0) throw new Error(`its libraries are not those in use (${changes.join(", ")})`);
  }

  #takeStock(): void {
    const machines = this.#crews.flatMap(({ sessions }) => [
      ...new Map([...sessions.values()].map(({ machine, cores }) => [machine, cores])).values(),
    ]);
    const cores = machines.reduce((sum, count) => sum + count, 0);
    this.#scheduler.cores = Math.max(MIN_CORES, cores);
    const failure = this.#failure;
    if (failure) this.#scheduler.failWaiting(failure);
    if (this.#keeper) for (const crew of this.#crews) this.#tellOfFailure(crew);
  }

  /** Once, and not at every retry. */
  #tellOfFailure(crew: Crew): void {
    const message = crew.failure?.message;
    if (message && message !== this.#toldFailures.get(crew)) this.#options.warn(message);
    this.#toldFailures.set(crew, message);
  }
}
