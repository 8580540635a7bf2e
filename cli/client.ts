import type { Command } from "commander";
import type { Bank } from "../src/bank/bank.ts";
import { addExercises, type Change, removeExercise } from "../src/bank/change.ts";
import type { ExerciseFile } from "../src/bank/files/load.ts";
import { getInstances, secretSeeds } from "../src/bank/generate.ts";
import type { RecordView } from "../src/core/types.ts";
import type { ExamBank } from "../src/exams/draw.ts";
import { progress } from "./output.ts";
import { remoteClient } from "./remote-client.ts";
import { namesOf } from "./report.ts";
import { serverKey, withBank } from "./settings.ts";

/** What a command needs of a bank, whether it is in a folder or behind `--server`. */
export interface Client extends ExamBank {
  add: (files: ExerciseFile[], options: { replace: boolean; force: boolean }) => Promise<Change[]>;
  get: (id: string, withData?: boolean) => Promise<RecordView>;
  remove: (id: string) => Promise<void>;
}

/** Whoever can open the bank's folder is its author. */
function localClient(bank: Bank): Client {
  return {
    add: (files, options) =>
      addExercises(
        bank,
        "author",
        files.map(({ draft }) => draft),
        { ...options, names: files.map(namesOf), onProgress: progress("Seeds audited") },
      ),
    get: async (id, withData) => bank.view("author", id, withData),
    list: async (search) => bank.search("author", search),
    seeds: async (labels) => secretSeeds(bank, "author", labels),
    instances: (id, section, wanted) => getInstances(bank, "author", id, section, wanted),
    remove: (id) => removeExercise(bank, "author", id),
  };
}

export function withClient<T>(command: Command, work: (client: Client) => Promise<T>): Promise<T> {
  const { server } = command.opts();
  return server ? work(remoteClient(server, serverKey())) : withBank(command, (bank) => work(localClient(bank)));
}
