import type { Tables } from "./tables.ts";

export type TableName = keyof Tables;

/** Each table's key, with parents before their children. */
export const KEYS: { [Table in TableName]: (keyof Tables[Table])[] } = {
  settings: ["name"],
  revoked: ["hash"],
  courses: ["id"],
  grants: ["course", "exercise"],
  members: ["id"],
  sessions: ["hash"],
  assignments: ["id"],
  questions: ["id"],
  sittings: ["assignment", "member"],
  work: ["member", "question"],
  instances: ["member", "question", "round"],
  attempts: ["id"],
  files: ["attempt", "name"],
  replies: ["member", "question", "key"],
  log: ["id"],
  notices: ["assignment", "topic"],
  platforms: ["id"],
  invitations: ["hash"],
  nonces: ["nonce"],
  contexts: ["id"],
  enrolments: ["member", "context"],
  resourceLinks: ["context", "lmsId"],
  columns: ["context", "assignment"],
  outbox: ["assignment", "member"],
};
