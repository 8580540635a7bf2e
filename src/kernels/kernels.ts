import { dirname } from "node:path";
import { TestBankError } from "../core/errors.ts";
import type { Limits } from "../core/limits.ts";
import type { Language, Versions } from "../core/types.ts";
import { SYSTEM_PATH } from "../sandbox/programs.ts";
import { type Confinement, confine, type Toolchain, whyNotConfined } from "../sandbox/sandbox.ts";
import { DEFAULT_ENVIRONMENT, type Environments } from "./environment/environments.ts";
import type { Environment } from "./environment/inspect.ts";
import { JupyterServer } from "./jupyter.ts";
import { LANGUAGES } from "./languages.ts";
import { Pool, type PoolOptions, type PoolStatus } from "./pool.ts";

export interface KernelOptions {
  environments: Environments;
  limits: Limits;
  /** Kernels for each language. */
  size: number;
  allowNetwork: boolean;
  /** Folders that exercise code must not see, wherever they are. */
  hidden: string[];
  /** How long a named environment's kernels stay up with nothing to do. */
  idleSeconds: number;
  warn: (message: string) => void;
}

/** Everything that could make the same code give another result on another day or server. */
const STEADY_VARIABLES = {
  PYTHONHASHSEED: "0",
  PYTHONDONTWRITEBYTECODE: "1",
  PYTHONUTF8: "1",
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  MKL_NUM_THREADS: "1",
  MPLBACKEND: "agg",
  MPL_IGNORE_SYSTEM_FONTS: "1",
  LANG: process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8",
  TZ: "UTC",
};

function variablesFor({ prefix, rscript, rLibraries }: Environment): Record<string, string> {
  return {
    ...STEADY_VARIABLES,
    PATH: [`${prefix}/bin`, ...(rscript ? [dirname(rscript)] : []), SYSTEM_PATH].join(":"),
    ...(rLibraries && { R_LIBS: rLibraries.join(":") }),
  };
}

/** Owns the Jupyter server and one pool for each language and environment in use. */
export class Kernels {
  readonly #options: KernelOptions;
  readonly #pools = new Map<string, Pool>();
  readonly #sweeper: NodeJS.Timeout;
  #jupyter: JupyterServer | undefined;
  #unconfined: Promise<string | undefined> | undefined;
  #closed = false;

  constructor(options: KernelOptions) {
    this.#options = options;
    this.#sweeper = setInterval(() => this.#stopIdle(), 1000).unref();
  }

  pool(environment: string, language: Language): Pool {
    const key = `${environment}/${language}/${this.buildOf(environment)}`;
    let pool = this.#pools.get(key);
    if (!pool) {
      const { limits, size, warn } = this.#options;
      const launch: PoolOptions["launch"] = () => this.#launch(environment, language);
      pool = new Pool({ language: LANGUAGES[language], size, limits, launch, warn });
      this.#pools.set(key, pool);
    }
    return pool;
  }

  /** Changes when an environment is built again, so that nothing made with the old one is served from a cache. */
  buildOf(environment: string): string {
    return environment === DEFAULT_ENVIRONMENT ? "" : this.#options.environments.buildOf(environment);
  }

  /** The versions of the libraries that can change an instance in this language. */
  async libraries(name: string, language: Language): Promise<Versions> {
    const isShared = (library: string): boolean => /^(libopenblas|freetype)$/.test(library);
    const isForR = (library: string): boolean => /^(r-|cairo$)/.test(library);
    const all = Object.entries((await this.#options.environments.find(name))?.versions ?? {});
    return Object.fromEntries(all.filter(([library]) => isShared(library) || isForR(library) === (language === "r")));
  }

  /** Why exercise code is not confined here, or nothing if it is. */
  whyNotConfined(): Promise<string | undefined> {
    this.#unconfined ??= this.#options.environments
      .ensureDefault()
      .then((base) => whyNotConfined(this.#toolchain(base, base), this.#confinement(base)));
    return this.#unconfined;
  }

  status(): Record<string, PoolStatus> {
    return Object.fromEntries([...this.#pools].map(([key, pool]) => [key.split("/", 2).join("/"), pool.status]));
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#sweeper);
    const closing = [...this.#pools.values()].map((pool) => pool.close());
    await Promise.all([this.#jupyter?.stop(), ...closing]);
  }

  /** How code is confined in an environment. There is no `bwrap` where it cannot work. */
  async sandboxFor(
    name: string,
  ): Promise<{ environment: Environment; toolchain: Toolchain; confinement: Confinement }> {
    const base = await this.#options.environments.ensureDefault();
    const environment = name === DEFAULT_ENVIRONMENT ? base : await this.#options.environments.find(name);
    if (!environment) {
      const remedy = `Build it on the server with \`testbank env add ${name} SPEC...\`.`;
      throw new TestBankError("kernel_unavailable", `There is no environment called ${name}. ${remedy}`);
    }
    const toolchain = {
      ...this.#toolchain(base, environment),
      ...((await this.whyNotConfined()) && { bwrap: undefined }),
    };
    return { environment, toolchain, confinement: this.#confinement(environment) };
  }

  async #launch(name: string, language: Language): ReturnType<PoolOptions["launch"]> {
    const { environment, toolchain, confinement } = await this.sandboxFor(name);
    const command = LANGUAGES[language].kernelCommand(environment);
    if (!command) {
      const remedy =
        language === "r" ? environment.rRemedy : `Build it again with Python: \`testbank env add ${name} python\`.`;
      throw new TestBankError(
        "kernel_unavailable",
        `The ${name} environment has no ${LANGUAGES[language].label}. ${remedy}`,
      );
    }
    if (this.#closed) throw new Error("TestBank is stopping");
    if (!this.#jupyter?.isAlive) this.#jupyter = new JupyterServer(toolchain.python);
    const { folder } = this.#jupyter;
    const kernel = await this.#jupyter.startKernel(command, language, confinement.variables);
    const variables = { ...confinement.variables, HOME: folder, TMPDIR: folder };
    return { kernel, wrapper: confine(toolchain, { ...confinement, variables }) };
  }

  #toolchain(base: Environment, environment: Environment): Toolchain {
    return {
      python: base.python ?? "python3",
      bwrap: base.bwrap,
      readable: [...new Set([...base.readable, ...environment.readable])],
    };
  }

  #confinement(environment: Environment): Confinement {
    const { limits, hidden, allowNetwork } = this.#options;
    // A conda environment brings its fonts, and the system's would make R's figures differ between servers.
    const fonts = environment.kind === "conda" ? ["/usr/share/fonts"] : [];
    // R compiles loops on every run, and its default heap would be copied page by page into every fork.
    const lean = { R_ENABLE_JIT: "0", R_VSIZE: "16M" };
    return {
      limits,
      allowNetwork,
      hidden: [...hidden, ...fonts],
      variables: { ...variablesFor(environment), ...lean },
    };
  }

  #stopIdle(): void {
    for (const [key, pool] of this.#pools) {
      if (key.startsWith(`${DEFAULT_ENVIRONMENT}/`) || pool.idleMs <= this.#options.idleSeconds * 1000) continue;
      this.#pools.delete(key);
      void pool.close();
    }
  }
}
