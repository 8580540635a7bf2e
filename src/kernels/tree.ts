import { order, ROOT_NODE, type Unit } from "./protocol.ts";
import type { Batch } from "./scheduler.ts";

const MAX_WORKERS = 64;
const MAX_TEMPLATES = 16;
const WORKER_IDLE_MS = 60_000;
const TEMPLATE_IDLE_MS = 30 * 60_000;

/** A process under a hub: a template, which holds loaded libraries and only forks, or a worker. */
export interface TreeNode {
  name: string;
  parent?: TreeNode;
  /** The library layers that a template holds. A worker has none of its own. */
  layers?: string[];
  ready: boolean;
  /** When it was last given something to do, or last answered. */
  since: number;
  unit?: string;
  batch?: Batch;
  /** Hashes of the data files that a worker holds. */
  data: Set<string>;
}

/** The pool's picture of the processes under one hub, and the orders that change it. */
export class Tree {
  readonly #root: TreeNode = { name: ROOT_NODE, layers: [], ready: false, since: Date.now(), data: new Set() };
  readonly nodes = new Map([[ROOT_NODE, this.#root]]);
  readonly orders: string[] = [];
  readonly #warmWorkers: number;
  #named = 0;

  constructor(warmWorkers: number) {
    this.#warmWorkers = warmWorkers;
  }

  /** An idle worker for the unit, perhaps one that is still starting. Nothing while its libraries are loading. */
  workerFor(unit: Unit, isFirst: boolean): TreeNode | undefined {
    const template = this.#template(unit.libraryLayers);
    if (!template) return undefined;
    const workers = [...this.nodes.values()].filter((node) => !node.layers);
    const idle = workers.filter((node) => !node.batch).sort((a, b) => a.since - b.since);
    // Half of the workers are kept for units that have none.
    if (workers.length - idle.length >= (isFirst ? MAX_WORKERS : MAX_WORKERS / 2)) return undefined;
    const warm = idle.findLast((node) => node.unit === unit.key);
    if (warm) return warm;
    if (workers.length >= this.#warmWorkers) {
      const sibling = idle.find((node) => node.parent === template);
      if (sibling) return sibling;
      // With every worker busy, a unit that has none may add one. Any other waits for its own.
      if (idle[0]) this.kill(idle[0]);
      else if (!isFirst && workers.every((node) => !node.batch?.slow)) return undefined;
    }
    return this.#fork(template);
  }

  kill(node: TreeNode): void {
    this.nodes.delete(node.name);
    this.orders.push(order.kill(node.name));
  }

  /** Gives back the memory of processes that have had nothing to do for a while. */
  prune(): void {
    const nodes = [...this.nodes.values()];
    const parents = new Set(nodes.map((node) => node.parent));
    let surplus = nodes.filter((node) => !node.layers).length - this.#warmWorkers;
    for (const node of nodes) {
      if (!node.ready || node.batch || parents.has(node) || node === this.#root) continue;
      const idleMs = Date.now() - node.since;
      if (node.layers ? idleMs > TEMPLATE_IDLE_MS : idleMs > WORKER_IDLE_MS || (idleMs > 1000 && surplus-- > 0)) {
        this.kill(node);
      }
    }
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
      since: Date.now(),
      data: new Set<string>(),
    };
    this.nodes.set(node.name, node);
    this.orders.push(order.fork(parent.name, node.name, layers?.at(-1) ?? ""));
    return node;
  }
}
