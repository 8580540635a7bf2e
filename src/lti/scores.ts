// Assignment and Grade Services.

import type { JsonObject } from "../core/types.ts";
import type { Assignment, LmsContext, OutboxRow, Platform } from "../db/tables.ts";
import { objectIn, SCOPE, textIn } from "./names.ts";
import type { LtiTool } from "./tool.ts";

const TYPE = {
  lineItems: "application/vnd.ims.lis.v2.lineitemcontainer+json",
  lineItem: "application/vnd.ims.lis.v2.lineitem+json",
  score: "application/vnd.ims.lis.v1.score+json",
};

/** The column that an assignment asks for. By its `resourceId` it can be found before anyone has launched. */
export const lineItemOf = ({ id, title, points }: Assignment): JsonObject => ({
  label: title,
  scoreMaximum: points,
  resourceId: id,
  tag: "testbank",
});

/** Finds the assignment's column by its resource id. With `mayCreate`, it makes one where there is none. */
export async function lookUpColumn(
  tool: LtiTool,
  platform: Platform,
  context: LmsContext,
  assignment: Assignment,
  { mayCreate, taken }: { mayCreate: boolean; taken: string[] },
): Promise<string | undefined> {
  const scopes: string[] = JSON.parse(context.scopes);
  const scope = [SCOPE.lineItems, SCOPE.readLineItems].find((wanted) => scopes.includes(wanted));
  if (!context.lineItemsUrl || !scope) return undefined;
  const query = new URL(tool.checkedUrl(platform, context.lineItemsUrl));
  const columnFor = async (id: string): Promise<JsonObject | undefined> => {
    query.searchParams.set("resource_id", id);
    const items = (await tool.pages(platform, scope, query.href, TYPE.lineItems)).flat().map(objectIn);
    return items.find((item) => item.resourceId === id && !taken.includes(textIn(item.id) ?? ""));
  };
  // The columns of a copied LMS course keep the original's ids.
  const found =
    (await columnFor(assignment.id)) ?? (assignment.copiedFrom ? await columnFor(assignment.copiedFrom) : undefined);
  if (found || !mayCreate || scope !== SCOPE.lineItems) return textIn(found?.id);
  return textIn(
    objectIn((await tool.call(platform, scope, context.lineItemsUrl, TYPE.lineItem, lineItemOf(assignment))).body).id,
  );
}

export async function postScore(
  tool: LtiTool,
  platform: Platform,
  column: string,
  sub: string,
  { score, points, stamp }: OutboxRow,
): Promise<void> {
  // Moodle's URL has a query, so this goes into the path.
  const url = new URL(tool.checkedUrl(platform, column));
  url.pathname = `${url.pathname.replace(/\/$/, "")}/scores`;
  // Moodle drops a score that is not FullyGraded, so an essay that waits does not hold back the rest.
  const progress =
    score === null
      ? { activityProgress: "Initialized", gradingProgress: "NotReady" }
      : { activityProgress: "Completed", gradingProgress: "FullyGraded", scoreGiven: score, scoreMaximum: points || 1 };
  await tool.call(platform, SCOPE.score, url.href, TYPE.score, {
    userId: sub,
    timestamp: new Date(stamp).toISOString(),
    ...progress,
    // Otherwise Canvas takes each regrade for a new submission, and a late one.
    "https://canvas.instructure.com/lti/submission": { new_submission: false },
  });
}
