import { setTimeout as sleep } from "node:timers/promises";
import type { Draft } from "../src/core/types.ts";
import { applyLoad, newSeeds } from "./load.ts";
import { memoryOf, ownMemoryOf } from "./processes.ts";
import { heading, type Rig, round, row, withServer } from "./rig.ts";
import { workloadId, workloads } from "./workloads.ts";

const HANGING: Draft[] = [
  { id: "phng", language: "python", exercise: "while True: pass" },
  { id: "rhng", language: "r", exercise: "repeat {}" },
];

export function memory(rig: Rig): Promise<void> {
  return withServer(rig, workloads(), [], async ({ port, pid }) => {
    heading("Requests", "Memory of all processes, MB", "Of which Node", "Errors");
    for (let lot = 1; lot <= 5; lot++) {
      const loads = [["python", 36_000] as const, ["r", 4000] as const].map(([language, requests]) =>
        applyLoad(port, { clients: 32, seconds: 120, requests, next: newSeeds([workloadId(language)], true) }),
      );
      const errors = (await Promise.all(loads)).reduce((sum, measured) => sum + measured.errors, 0);
      row(round(lot * 40_000), round(memoryOf(pid)), round(ownMemoryOf(pid)), String(errors));
    }
  });
}

export function fairness(rig: Rig): Promise<void> {
  const drafts = [...workloads(), ...HANGING];
  return withServer(rig, drafts, [], async ({ port }) => {
    heading("A healthy exercise, while", "Median, ms", "Slowest, ms");
    for (const language of ["python", "r"] as const) {
      const healthy = newSeeds([workloadId(language)]);
      await applyLoad(port, { clients: 1, seconds: 60, requests: 1, next: healthy });
      const during = async (what: string, disturb: (signal: AbortSignal) => Promise<unknown>): Promise<void> => {
        const over = new AbortController();
        const disturbance = disturb(over.signal).catch(() => {});
        const { medianMs, slowestMs } = await applyLoad(port, { clients: 1, seconds: 4, next: healthy });
        over.abort();
        await Promise.all([disturbance, sleep(1000)]);
        row(`${language}: ${what}`, round(medianMs), round(slowestMs));
      };
      await during("20 clients ask for one that hangs", (signal) =>
        Promise.all(Array.from({ length: 20 }, () => fetch(`http://127.0.0.1:${port}/${language[0]}hng`, { signal }))),
      );
      await during("1,000 seeds of another are being made", async (signal) => {
        // Ten requests at once, since one without a key may hold 100 seeds.
        for (let first = 1; ; first += 1000) {
          const ask = (offset: number): Promise<Response> => {
            const body = JSON.stringify({ seeds: Array.from({ length: 100 }, (_, index) => first + offset + index) });
            return fetch(`http://127.0.0.1:${port}/api/exercises/${workloadId(language, 1)}/instances`, {
              method: "POST",
              body,
              signal,
            });
          };
          await Promise.all(Array.from({ length: 10 }, async (_, lot) => (await ask(100 * lot)).text()));
        }
      });
    }
  });
}
