import type { Sql } from "../connection.ts";
import { createTable } from "./define.ts";

export async function addPapers(sql: Sql): Promise<void> {
  await createTable(sql, "paperExams", ["assignment"], { assignment: "-> assignments", layout: "text" });
}
