// What `assign` does for an assignment that is delivered on paper.

import type { JsonObject } from "../core/types.ts";
import type { Sql } from "../db/connection.ts";
import { upsert } from "../db/rows.ts";
import type { Assignment } from "../db/tables.ts";
import type { AskedQuestion } from "./assignments.ts";
import type { Prepared } from "./steps.ts";

/** Parts an assignment file into the keys that say how its papers look, and the rest. */
export function takeLayout(parsed: JsonObject): { rest: JsonObject; layout: JsonObject } {
  return { rest: parsed, layout: parsed.paper ? { paper: parsed.paper } : {} };
}

export interface PaperChange {
  stored?: Assignment;
  assignment: Assignment;
  questions: AskedQuestion[];
  /** It is missing for an edit from the editor's page, which keeps the stored layout. */
  layout?: JsonObject;
}

/** Its `write` runs after the assignment and its questions have been stored. */
export async function preparePaperChange(_: Sql, { assignment, layout }: PaperChange): Promise<Prepared<void>> {
  const rows =
    assignment.delivery === "paper" && layout ? [{ assignment: assignment.id, layout: JSON.stringify(layout) }] : [];
  return { notices: [], write: (sql) => upsert(sql, "paperExams", rows) };
}
