import type { Command } from "commander";
import { type ExerciseFile, findExercises, loadExercise } from "../src/authoring/load.ts";
import { saveId } from "../src/authoring/save.ts";
import { cleanTags } from "../src/bank/drafts.ts";
import { withClient } from "./connect.ts";
import { result, say } from "./output.ts";
import { earlyStopText, findingText } from "./report.ts";
import { limits, networkOption, repeated, serverOption } from "./settings.ts";

/** The options that `insert` and `upsert` share. */
export function withStoreOptions(command: Command): Command {
  return command
    .option("--tag <tag>", "add a tag; give it again for more", repeated)
    .option("--save-id", "write the id into the meta file")
    .option("--force", "store it without running it")
    .addOption(networkOption())
    .addOption(serverOption());
}

export function warnOfUnknownKeys({ path, unknownKeys }: ExerciseFile): void {
  for (const key of unknownKeys) say(`${path}: "${key}" is not a key of a meta file, and was ignored.`);
}

export function loadAll(paths: string[]): ExerciseFile[] {
  return findExercises(paths, limits()).map((path) => loadExercise(path, limits()));
}

export async function storeFiles(command: Command, files: ExerciseFile[], replace: boolean): Promise<void> {
  const { tag = [], saveId: shouldSaveId, force = false } = command.opts();
  for (const file of files) {
    warnOfUnknownKeys(file);
    file.draft.tags = cleanTags([...(file.draft.tags ?? []), ...tag]);
  }
  const changes = await withClient(command, (client) => client.add(files, { replace, force }));
  result(
    command,
    { exercises: changes.map((change, index) => ({ path: files[index]?.path, ...change })) },
    changes.map(({ id }) => id).join("\n"),
  );
  for (const [index, { id, action, notes, audit }] of changes.entries()) {
    const file = files[index] as ExerciseFile;
    const done = {
      inserted: `Inserted ${file.path} as ${id}.`,
      replaced: `Replaced ${id} with ${file.path}.`,
      unchanged: `${file.path} is there already, as ${id}.`,
    };
    const warnings = [
      ...notes.map((note) => `warning: ${note}`),
      ...(audit ? [...earlyStopText(audit), ...audit.warnings.map(findingText)] : []),
    ];
    say([done[action], ...warnings].join("\n"));
    if (shouldSaveId) saveId(file, id);
  }
}
