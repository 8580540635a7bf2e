import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { addExercises, Bank, type BankOptions, type Draft } from "../src/index.ts";
import type { Environment } from "../src/kernels/environment/inspect.ts";
import { type Server, startServer, TESTBANK } from "./processes.ts";

/** What every part of the benchmark is given. */
export interface Rig {
  environment: Environment;
  /** A scratch folder, and the options that the command line would open a bank with. */
  folder: string;
  options: Omit<BankOptions, "folder">;
}

export async function newBank({ folder, options }: Rig, drafts: Draft[]): Promise<Bank> {
  const bank = await Bank.open({ ...options, folder: mkdtempSync(join(folder, "bank-")) });
  await addExercises(bank, "author", drafts, { force: true });
  return bank;
}

/** The real command, with its log on as it is by default. */
export function serveBank(rig: Rig, folder: string, ...flags: string[]): Promise<Server> {
  const log = join(rig.folder, "testbank.log");
  return startServer(log, TESTBANK, "serve", "--bank", folder, "--port", "0", "--rate-limit", "0", ...flags);
}

/** Runs `work` against a server of a new bank of these exercises. */
export async function withServer(
  rig: Rig,
  drafts: Draft[],
  flags: string[],
  work: (server: Server) => Promise<void>,
): Promise<void> {
  const server = await serveBank(rig, (await newBank(rig, drafts)).store.folder, ...flags);
  await work(server).finally(server.stop);
}

export const round = (value: number): string => Number(value.toPrecision(3)).toLocaleString("en");

export function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function heading(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}
