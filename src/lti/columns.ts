// Where in an LMS a student's mark goes.

import type { Sql } from "../db/connection.ts";
import { upsert } from "../db/rows.ts";
import type { LmsContext, Platform } from "../db/tables.ts";
import type { Place } from "./resource-links.ts";
import { linkedColumns, storedColumn } from "./resource-links.ts";
import { lookUpColumn } from "./scores.ts";
import type { LtiTool } from "./tool.ts";

export type Column = Place & { url: string };

export const contextsOf = (sql: Sql, member: string): Promise<LmsContext[]> =>
  sql
    .selectFrom("contexts")
    .innerJoin("enrolments", "enrolments.context", "contexts.id")
    .selectAll("contexts")
    .where("member", "=", member)
    .orderBy("id")
    .execute();

/** Each that a link has named in these LMS courses, so that whichever the instructor keeps has every mark. */
export async function knownColumns(sql: Sql, contexts: LmsContext[], assignment: string): Promise<Column[]> {
  const columns: Column[] = [];
  for (const { id: context } of contexts) {
    const place = { context, assignment };
    const linked = await linkedColumns(sql, place);
    const urls = linked.length > 0 ? linked : [(await storedColumn(sql, place))?.url];
    columns.push(...urls.flatMap((url) => (url ? { ...place, url } : [])));
  }
  return columns;
}

/** Asks the LMS, which also makes one if the instructor has sent the marks again. */
export async function findColumn(
  tool: LtiTool,
  platform: Platform,
  context: LmsContext,
  id: string,
): Promise<Column | undefined> {
  const { database } = tool.bank;
  const [reader, place] = [await database.reader(), { context: context.id, assignment: id }];
  const assignment = await reader.selectFrom("assignments").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
  const url = await lookUpColumn(tool, platform, context, assignment, !!(await storedColumn(reader, place)));
  if (!url) return undefined;
  return database.write({}, async (sql) => {
    // A launch or another server may have found one meanwhile.
    const [known] = await knownColumns(sql, [context], id);
    if (!known) await upsert(sql, "columns", [{ ...place, url }]);
    return known ?? { ...place, url };
  });
}
