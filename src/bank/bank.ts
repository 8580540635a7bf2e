import { homedir } from "node:os";
import { resolve } from "node:path";
import { TestBankError } from "../core/errors.ts";
import { DEFAULT_LIMITS, type Limits } from "../core/limits.ts";
import type { Caller, Draft, ExerciseRecord, Listing, RecordView } from "../core/types.ts";
import { Environments } from "../kernels/environment/environments.ts";
import type { GatewayAddress } from "../kernels/hosts/gateway.ts";
import { Kernels } from "../kernels/kernels.ts";
import { CORES } from "../sandbox/machine.ts";
import type { Variables } from "../sandbox/programs.ts";
import { Store } from "../store/store.ts";
import { maySee, noSuchExercise, viewOf } from "./access.ts";
import { Generator } from "./instances/generator.ts";
import type { Prepared, Source } from "./instances/prepare.ts";
import { countTags, type Search, search } from "./search.ts";

export interface EngineOptions {
  /** Where the kernel environments live. */
  cacheFolder: string;
  /** The environment in which installers are found and run. Exercise code never sees it. */
  variables: Variables;
  limits?: Partial<Limits>;
  /** Jupyter servers or gateways to run exercises on, in place of this machine. */
  gateways?: GatewayAddress[];
  /** Kernels for each language, on each gateway if there are any. One kernel keeps several cores busy. */
  kernels?: number;
  allowNetwork?: boolean;
  /** How long a named environment's kernels stay up with nothing to do. */
  idleSeconds?: number;
  /** Takes warnings, and the progress of building an environment unless `progress` does. */
  report?: (message: string) => void;
  progress?: (message: string) => void;
}

export interface BankOptions extends EngineOptions {
  folder: string;
  /** Nothing is ever written to the folder. Changes that others make still show. */
  readOnly?: boolean;
}

/** All that it takes to run exercises, with no bank behind them. Nothing starts until it is needed. */
export class Engine {
  readonly limits: Limits;
  readonly report: (message: string) => void;
  readonly environments: Environments;
  readonly kernels: Kernels;
  readonly generator: Generator;

  constructor(options: EngineOptions, hidden: string[] = []) {
    const {
      cacheFolder,
      variables,
      report = () => {},
      allowNetwork = false,
      idleSeconds = 300,
      gateways = [],
    } = options;
    this.limits = { ...DEFAULT_LIMITS, ...options.limits };
    this.report = report;
    this.environments = new Environments(resolve(cacheFolder), { variables, report: options.progress ?? report });
    this.kernels = new Kernels({
      environments: this.environments,
      limits: this.limits,
      gateways,
      size: options.kernels ?? (gateways.length > 0 ? 1 : Math.min(4, Math.ceil(CORES / 4))),
      allowNetwork,
      hidden: [homedir(), ...hidden],
      idleSeconds,
      warn: report,
    });
    this.generator = new Generator(this.kernels, this.limits);
  }

  close(): Promise<void> {
    return this.kernels.close();
  }
}

function requireRevision(record: ExerciseRecord, rev: string): void {
  if (!record.revisions.includes(rev)) {
    throw new TestBankError("not_found", "This exercise never had that rev. Leave `rev` out for the current one.");
  }
}

/** A stored bank and the engine that runs it. The server and the command line both work through this. */
export class Bank extends Engine {
  readonly store: Store;

  private constructor(options: BankOptions, store: Store) {
    super(options, [store.folder]);
    this.store = store;
  }

  static async open(options: BankOptions): Promise<Bank> {
    return new Bank(options, await Store.open(resolve(options.folder), options.report, options.readOnly));
  }

  /** The record, if the caller may know that it exists. */
  find(caller: Caller, id: string): ExerciseRecord {
    const record = this.store.current.records.get(id);
    if (!record || !maySee(caller, record)) throw noSuchExercise();
    return record;
  }

  /** With `withData`, an author also gets the data files. */
  view(caller: Caller, id: string, withData = false): RecordView {
    const record = this.find(caller, id);
    if (!withData || caller !== "author") return viewOf(caller, record);
    const data = Object.entries(record.files).map(([name, hash]) => [
      name,
      this.store.blobs.readData(hash).toString("base64"),
    ]);
    return { ...viewOf(caller, record), data: Object.fromEntries(data) };
  }

  search(caller: Caller, wanted: Search = {}): Listing {
    return search(this.store.current, caller, wanted, this.limits);
  }

  tags(caller: Caller, among?: ReadonlySet<string>): Record<string, number> {
    return countTags(this.store.current, caller, among);
  }

  source(record: ExerciseRecord, rev = record.rev): Source {
    requireRevision(record, rev);
    const { id, timeout } = record;
    const { language, exercise, files, alt, kernel } = rev === record.rev ? record : this.store.blobs.readRevision(rev);
    return {
      id,
      rev,
      timeout,
      language,
      exercise,
      files,
      alt,
      kernel,
      readData: (hash) => this.store.blobs.readData(hash),
    };
  }

  /** A stored revision as it would be handed in again. */
  draft(record: ExerciseRecord, rev = record.rev): Draft {
    const { files, readData, ...source } = this.source(record, rev);
    return { ...record, ...source, data: new Map(Object.entries(files).map(([name, hash]) => [name, readData(hash)])) };
  }

  prepare(record: ExerciseRecord, rev = record.rev): Prepared {
    requireRevision(record, rev);
    return this.generator.prepareStored(`${record.id}:${rev}:${record.timeout}`, () => this.source(record, rev));
  }
}
