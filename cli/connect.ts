import type { Command } from "commander";
import type { Bank } from "../src/bank/bank.ts";
import { addExercises, removeExercise } from "../src/bank/change.ts";
import { getInstances, secretSeeds } from "../src/bank/generate.ts";
import { grade } from "../src/bank/grade.ts";
import { syncExercises } from "../src/bank/sync.ts";
import { LOCAL_USER } from "../src/policy/entry-points.ts";
import type { Client } from "./client.ts";
import { progress } from "./output.ts";
import { remoteClient } from "./remote-client.ts";
import { namesOf } from "./report.ts";
import { serverKey, withBank } from "./settings.ts";

function localClient(bank: Bank): Client {
  return {
    add: (files, options) =>
      addExercises(
        bank,
        LOCAL_USER,
        files.map(({ draft }) => draft),
        { ...options, names: files.map(namesOf), onProgress: progress("Seeds audited") },
      ),
    sync: (files, options) =>
      syncExercises(
        bank,
        LOCAL_USER,
        files.map(({ draft }) => draft),
        { ...options, names: files.map(namesOf), onProgress: progress("Seeds audited") },
      ),
    get: async (id, withData) => bank.view(LOCAL_USER, id, withData),
    list: async (search) => bank.search(LOCAL_USER, search),
    seeds: async (labels) => secretSeeds(bank, LOCAL_USER, labels),
    instances: (id, section, wanted) => getInstances(bank, LOCAL_USER, id, section, wanted),
    grade: (id, wanted) => grade(bank, LOCAL_USER, id, wanted),
    remove: (id) => removeExercise(bank, LOCAL_USER, id),
  };
}

export function withClient<T>(command: Command, work: (client: Client) => Promise<T>): Promise<T> {
  const { server } = command.opts();
  return server ? work(remoteClient(server, serverKey())) : withBank(command, (bank) => work(localClient(bank)));
}
