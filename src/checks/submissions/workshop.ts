import pLimit from "p-limit";
import type { Bank } from "../../bank/bank.ts";
import type { OnLeave } from "../../bank/instances/shared-runs.ts";
import { TestBankError } from "../../core/errors.ts";
import { formatBytes } from "../../core/limits.ts";
import { environmentName } from "../../kernels/environment/environments.ts";
import { CORES } from "../../sandbox/machine.ts";
import { type Finished, type Job, runOnce } from "../../sandbox/run-once.ts";
import { type Files, sizeOf } from "./files.ts";

/** Runs strangers' programs, a few at a time, each in a sandbox of its own. */
export class Workshop {
  readonly #bank: Bank;
  readonly #limit = pLimit(CORES);
  #heldBytes = 0;

  private constructor(bank: Bank) {
    this.#bank = bank;
  }

  static async open(bank: Bank): Promise<Workshop> {
    const cause = await bank.kernels.local.whyNotConfined();
    if (cause) throw new TestBankError("kernel_unavailable", `Submissions need a working sandbox, and ${cause}.`);
    return new Workshop(bank);
  }

  /** Waits for a free core. Files wait in memory, so the queue is bounded by their size too. */
  async inTurn<T>(files: Files, onLeave: OnLeave | undefined, work: () => Promise<T>): Promise<T> {
    const { submissionQueue, uploadBytes } = this.#bank.limits;
    if (this.#limit.pendingCount >= submissionQueue || this.#heldBytes + sizeOf(files) > uploadBytes) {
      const message = `The queue is at its limit of ${submissionQueue} submissions or ${formatBytes(uploadBytes)}. Try again shortly.`;
      throw new TestBankError("overloaded", message, { retryAfter: 10 });
    }
    let hasLeft = false;
    const undo = onLeave?.(() => {
      hasLeft = true;
    });
    this.#heldBytes += sizeOf(files);
    try {
      return await this.#limit(() =>
        hasLeft ? Promise.reject(new TestBankError("overloaded", "The request was called off.")) : work(),
      );
    } finally {
      this.#heldBytes -= sizeOf(files);
      undo?.();
    }
  }

  /** The program has the libraries of the exercise's environment, and never a network. */
  async run(kernel: string | undefined, job: Omit<Job, "outputBytes">): Promise<Finished> {
    const { limits, kernels } = this.#bank;
    const { toolchain, confinement } = await kernels.local.sandboxFor(environmentName(kernel));
    const { bwrap } = toolchain;
    if (!bwrap)
      throw new TestBankError(
        "kernel_unavailable",
        "Submissions need a working sandbox. Run `testbank doctor` on the server.",
      );
    const strict = { ...limits, processes: limits.programProcesses, scratchBytes: limits.programDiskBytes };
    return runOnce(
      { ...toolchain, bwrap },
      { ...confinement, allowNetwork: false, limits: strict, isStranger: true },
      { ...job, outputBytes: limits.programOutputBytes },
    );
  }

  /** What to tell whoever ran into a limit. */
  describeStop(stoppedBy: NonNullable<Finished["stoppedBy"]>, seconds: number): string {
    const { programOutputBytes, memoryBytes, submissionBytes } = this.#bank.limits;
    return {
      time: `did not finish within ${seconds} seconds`,
      output: `printed more than ${formatBytes(programOutputBytes)}`,
      memory: `used more than ${formatBytes(memoryBytes)} of memory`,
      files: `left more than ${formatBytes(submissionBytes)} of files`,
    }[stoppedBy];
  }
}
