import type { Command } from "commander";
import type { Bank } from "../../src/bank/bank.ts";
import { notConfinedWarning } from "../../src/bank/doctor.ts";
import { changesSinceVerified } from "../../src/bank/drift/libraries.ts";
import { addStarters } from "../../src/bank/starters.ts";
import { Workshop } from "../../src/checks/submissions/workshop.ts";
import { messageOf } from "../../src/core/errors.ts";
import { plural } from "../../src/core/text.ts";
import { DEFAULT_ENVIRONMENT } from "../../src/kernels/environment/environments.ts";
import { createApp } from "../../src/server/app.ts";
import { listen } from "../../src/server/listen.ts";
import { result, say } from "../output.ts";
import { define, networkOption, wholeNumber, withBank } from "../settings.ts";
import { stopRequested } from "../signals.ts";

async function startKernels(bank: Bank): Promise<void> {
  const start = (language: "python" | "r"): Promise<void> =>
    bank.kernels
      .pool(DEFAULT_ENVIRONMENT, language)
      .start()
      .catch((error) => say(`warning: ${messageOf(error)}`));
  const [unconfined, changes] = await Promise.all([
    bank.kernels.whyNotConfined(),
    changesSinceVerified(bank),
    start("python"),
    start("r"),
  ]);
  if (unconfined) say(`warning: ${notConfinedWarning(unconfined)}`);
  if (changes.length > 0) {
    say(
      `warning: The environment is not the one that this bank was last verified in (${changes.join(", ")}). Run \`testbank verify\`.`,
    );
  }
}

export function serve(program: Command): void {
  define(program, "serve", "Serve the bank over HTTP.", "serve --port 8080")
    .option("--port <n>", "the port; 0 picks a free one", wholeNumber(0, 65535), 3000)
    .option("--host <host>", "the address to listen on", "127.0.0.1")
    .option("--no-examples", "leave a new bank empty")
    .option(
      "--rate-limit <n>",
      "requests a second from one address without a key; 0 is no limit (default: 200)",
      wholeNumber(0, 1e9),
    )
    .option("--kernels <n>", "kernels for each language (default: one for every four cores)", wholeNumber(1, 64))
    .option("--submissions", "mark students' programs on this server, and sign receipts")
    .addOption(networkOption())
    .action(({ host, port, examples, submissions }, command) =>
      withBank(command, async (bank) => {
        await bank.environments.ensureDefault();
        const workshop = submissions ? await Workshop.open(bank) : undefined;
        if (examples) await addStarters(bank);
        const { url, close } = await listen(createApp({ bank, workshop }).fetch, host, port);
        try {
          await startKernels(bank);
          const stopped = stopRequested();
          say(`Serving ${plural(bank.store.current.records.size, "exercise")} from ${bank.store.folder}`);
          result(command, { url }, url);
          await stopped;
        } finally {
          await close();
        }
      }),
    );
}
