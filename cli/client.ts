import type { ExerciseFile } from "../src/authoring/load.ts";
import type { Change } from "../src/bank/change.ts";
import type { RecordView } from "../src/core/types.ts";
import type { ExamBank } from "../src/exams/draw.ts";

/** What a command needs of a bank, whether it is in a folder or behind `--server`. */
export interface Client extends ExamBank {
  add: (files: ExerciseFile[], options: { replace: boolean; force: boolean }) => Promise<Change[]>;
  get: (id: string, withData?: boolean) => Promise<RecordView>;
  remove: (id: string) => Promise<void>;
}
