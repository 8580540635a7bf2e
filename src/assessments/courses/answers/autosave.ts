// Saves what a student is typing, as a draft.

import type { Sql } from "../../../storage/database/connection.ts";
import { upsert } from "../../../storage/database/rows.ts";
import type { DraftRow } from "../../../storage/database/tables.ts";
import { computeCreditAt, computeDeadlines, type Deadlines } from "../progress/deadlines.ts";
import { changeProgress, type QuestionProgress, type ViewerContext } from "../progress/progress.ts";
import { type Draft, findLastSubmission, getLastAnswers, isBlank, loadDraft } from "./drafts.ts";
import { requireAcceptingAnswers, requireQuestionByHandle } from "./submission-checks.ts";
import { submitDraftsIfTimeIsUp } from "./time-up.ts";

/** A slow request makes an edit look newer than it is, so edits that are closer together than this count in order of arrival. */
const MAX_DELAY_MS = 15_000;

export interface DraftRequest {
  handle: string;
  edited: Draft;
  time: number;
  /** For each part, how long ago it was typed. It is long for a device that has been without a connection. */
  agesMs?: number[];
}

/** Whether the student has changed this part on another device since they typed this edit. */
function isOutdated(
  deadlines: Deadlines,
  own: QuestionProgress,
  stored: DraftRow | undefined,
  part: number,
  typedAt: number,
): boolean {
  const hasAnswer = deadlines.countsLastAnswer && !isBlank(getLastAnswers(own)[part]);
  const submittedAt = hasAnswer ? (findLastSubmission(own)?.time ?? 0) : 0;
  return Math.max(JSON.parse(stored?.typedAt ?? "[]")[part] ?? 0, submittedAt) > typedAt + MAX_DELAY_MS;
}

/** Returns false if an outdated part was left out. */
async function mergeDraft(
  sql: Sql,
  deadlines: Deadlines,
  own: QuestionProgress,
  stored: DraftRow | undefined,
  { edited, time, agesMs = [] }: DraftRequest,
): Promise<boolean> {
  const typed: Draft = JSON.parse(stored?.typed ?? "[]");
  const typedAt: number[] = JSON.parse(stored?.typedAt ?? "[]");
  let isWhole = true;
  for (const [part, values] of edited.entries()) {
    const editTime = time - (agesMs[part] ?? 0);
    if (!values) continue;
    if (isOutdated(deadlines, own, stored, part, editTime)) {
      isWhole = false;
      continue;
    }
    typed[part] = values;
    typedAt[part] = editTime;
  }
  const { member, question, round } = own.state;
  const saved = {
    typed: JSON.stringify(typed),
    typedAt: JSON.stringify(typedAt),
    credit: computeCreditAt(deadlines, time),
  };
  if (typed.some(Boolean)) await upsert(sql, "drafts", [{ member, question, round, ...saved, time, closed: 0 }]);
  return isWhole;
}

/**
 * Saves the parts that were edited, and keeps the rest of the stored draft. Returns false if the student has typed
 * something newer on another device, which is then kept.
 */
export async function saveDraft(viewer: ViewerContext, request: DraftRequest): Promise<boolean> {
  const outcome = await changeProgress(viewer, async (sql, progress) => {
    requireAcceptingAnswers(progress, request.time);
    const own = requireQuestionByHandle(progress, request.handle);
    const deadlines = computeDeadlines(progress);
    const stored = await loadDraft(sql, own.state);
    // What was typed on time counts in full, so it has to be submitted before late typing replaces it.
    const isDue =
      deadlines.countsLastAnswer && stored?.closed === 0 && stored.credit > computeCreditAt(deadlines, request.time);
    return isDue ? progress : mergeDraft(sql, deadlines, own, stored, request);
  });
  if (typeof outcome === "boolean") return outcome;
  await submitDraftsIfTimeIsUp(viewer, outcome);
  return saveDraft(viewer, request);
}
