import { order, ROOT_NODE, type Unit } from "./protocol.ts";
import type { Batch } from "./scheduler.ts";

const MAX_WORKERS = 64;
const MAX_RUNS = 2000;
const MAX_TEMPLATES = 16;
const CROWD_IDLE_MS = 3000;
const WORKER_IDLE_MS = 60_000;
const TEMPLATE_IDLE_MS = 30 * 60_000;

export interface Warmth {
  /** How many workers a kernel keeps, each with its child ready for another seed. */
  workers: number;
  runsWhileCrowded: number;
}

/** A process under a hub: a template, which holds loaded libraries and only forks, or a worker. */
export interface TreeNode {
  name: string;
  parent?: TreeNode;
  /** The library layers that a template holds. A worker has none of its own. */
  layers?: string[];
  ready: boolean;
  /** When it was last given something to do, or last answered. */
  since: number;
  runs: number;
  unit?: string;
  batch?: Batch;
  /** Whether its batch began with a new child. */
  isCold?: boolean;
  /** Hashes of the data files that a worker holds. */
  data: Set<string>;
}

/** The pool's picture of the processes under one hub, and the orders that change it. */
export class Tree {
  readonly #root: TreeNode = { name: ROOT_NODE, layers: [], ready: false, runs: 0, since: Date.now(), data: new Set() };
  readonly nodes = new Map([[ROOT_NODE, this.#root]]);
  readonly orders: string[] = [];
  readonly #warmth: Warmth;
  readonly #cores: number;
  /** More workers than this are a crowd, whose members are not kept for long. */
  readonly #crowd: number;
  #named = 0;

  constructor(warmth: Warmth, cores: number) {
    this.#warmth = warmth;
    this.#cores = cores;
    this.#crowd = 3 * cores;
  }

  /** An idle worker for the unit, perhaps one that is still starting, or nothing if the unit has to wait. */
  workerFor(unit: Unit, isFirst: boolean): TreeNode | undefined {
    const template = this.#template(unit.libraryLayers);
    if (!template) return undefined;
    const workers = this.#workers();
    const idle = workers.filter((node) => !node.batch).sort((a, b) => a.since - b.since);
    // Half of the workers are kept for units that have none.
    if (workers.length - idle.length >= (isFirst ? MAX_WORKERS : MAX_WORKERS / 2)) return undefined;
    const warm = idle.findLast((node) => node.unit === unit.key);
    if (warm) return Object.assign(warm, { isCold: false });
    // A new process costs as much as dozens of warm runs, and many at once would only slow each other down.
    const active = workers.filter(({ batch }) => batch && !batch.slow);
    if (isFirst ? active.filter(({ isCold }) => isCold).length >= this.#crowd : active.length >= this.#cores)
      return undefined;
    const isStale = Date.now() - (idle[0]?.since ?? 0) > CROWD_IDLE_MS;
    // In a busy crowd, a second process for one unit would soon cost another unit its only one.
    if (workers.length > this.#crowd && !isStale && active.some(({ batch }) => batch?.lane.unit.key === unit.key))
      return undefined;
    // While all are in use, giving up the one used longest ago would in turn cost each unit its process.
    const given = workers.length < this.#warmth.workers ? undefined : isStale ? idle[0] : idle.at(-1);
    if (given && given.parent !== template) this.kill(given);
    return Object.assign(given?.parent === template ? given : this.#fork(template), { isCold: true });
  }

  /** A worker has finished its batch. A fork grows as it runs, so each is replaced in time, and early in a crowd. */
  release(worker: TreeNode): void {
    worker.batch = undefined;
    if (worker.runs >= (this.#workers().length > this.#crowd ? this.#warmth.runsWhileCrowded : MAX_RUNS))
      this.kill(worker);
  }

  kill(node: TreeNode): void {
    this.nodes.delete(node.name);
    this.orders.push(order.kill(node.name));
  }

  /** Gives back the memory of processes that have had nothing to do for a while. */
  prune(): void {
    const nodes = [...this.nodes.values()];
    const parents = new Set(nodes.map((node) => node.parent));
    let surplus = this.#workers().length - this.#crowd;
    for (const node of nodes) {
      if (!node.ready || node.batch || parents.has(node) || node === this.#root) continue;
      const idleMs = Date.now() - node.since;
      if (
        node.layers ? idleMs > TEMPLATE_IDLE_MS : idleMs > WORKER_IDLE_MS || (idleMs > CROWD_IDLE_MS && surplus-- > 0)
      ) {
        this.kill(node);
      }
    }
  }

  #workers(): TreeNode[] {
    return [...this.nodes.values()].filter((node) => !node.layers);
  }

  #template(layers: string[]): TreeNode | undefined {
    let node = this.#root;
    for (const [depth, layer] of layers.entries()) {
      if (!node.ready) return undefined;
      const parent = node;
      parent.since = Date.now();
      const existing = [...this.nodes.values()].find(
        (child) => child.parent === parent && child.layers?.[depth] === layer,
      );
      if (!existing) this.#makeRoomForTemplate();
      node = existing ?? this.#fork(parent, layers.slice(0, depth + 1));
    }
    node.since = node.ready ? Date.now() : node.since;
    return node.ready ? node : undefined;
  }

  #makeRoomForTemplate(): void {
    const nodes = [...this.nodes.values()];
    const templates = nodes.filter((node) => node.layers).sort((a, b) => a.since - b.since);
    if (templates.length < MAX_TEMPLATES) return;
    const childrenOf = (parent: TreeNode): TreeNode[] => nodes.filter((node) => node.parent === parent);
    const unused = templates.find(
      (node) =>
        node.ready &&
        Date.now() - node.since > 1000 &&
        childrenOf(node).every((child) => !child.layers && !child.batch),
    );
    if (unused && unused !== this.#root) for (const node of [...childrenOf(unused), unused]) this.kill(node);
  }

  #fork(parent: TreeNode, layers?: string[]): TreeNode {
    const node = {
      name: String(++this.#named),
      parent,
      layers,
      ready: false,
      runs: 0,
      since: Date.now(),
      data: new Set<string>(),
    };
    this.nodes.set(node.name, node);
    this.orders.push(order.fork(parent.name, node.name, layers?.at(-1) ?? ""));
    return node;
  }
}
