import type { ExerciseFile } from "../src/authoring/load.ts";
import type { Change } from "../src/bank/change.ts";
import type { Synced, SyncOptions } from "../src/bank/sync.ts";
import type { RecordView } from "../src/core/types.ts";
import type { ExamBank } from "../src/exams/draw.ts";

/** What a command needs of a bank, whether it is in a folder or behind `--server`. */
export interface Client extends ExamBank {
  add: (files: ExerciseFile[], options: { replace: boolean; force: boolean }) => Promise<Change[]>;
  sync: (files: ExerciseFile[], options: Pick<SyncOptions, "paths" | "prune" | "dryRun" | "force">) => Promise<Synced>;
  get: (id: string, withData?: boolean) => Promise<RecordView>;
  remove: (id: string) => Promise<void>;
}
