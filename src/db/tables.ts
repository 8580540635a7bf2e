// Times are milliseconds since 1970, and JSON is text, so that SQLite and PostgreSQL hold the same rows.

export type Flag = 0 | 1;

export interface Course {
  id: string;
  title: string;
  timezone: string;
  archived: Flag;
  created: number;
}

/** Somebody in one course. A trial member holds the work of an instructor who is trying an assignment. */
export interface Member {
  id: string;
  course: string;
  role: "student" | "instructor" | "trial";
  /** Their id on the roster. */
  handle: string;
  name: string;
  /** JSON: the columns of a Canvas roster. */
  canvas: string | null;
  dropped: Flag;
  linkNonce: string;
  linkHash: string;
  /** Who they are on an LMS's platform. */
  subject: string | null;
  /** Who a student was on a platform that has been removed, for when that LMS is connected again. */
  formerSubject: string | null;
}

export interface Session {
  hash: string;
  member: string;
  expires: number;
  /** JSON: what the LMS launch that began it asked for. */
  launch: string | null;
}

export interface Assignment {
  id: string;
  course: string;
  /** The id that people use. */
  slug: string;
  title: string;
  instructions: string;
  opens: number | null;
  due: number | null;
  lateUntil: number | null;
  lateCredit: number;
  attempts: number | null;
  /** In minutes. */
  timeLimit: number | null;
  solutions: "after-due" | "after-attempts" | "never";
  hints: Flag;
  points: number;
  /** JSON: the exercises that each tag query chose. */
  picks: string;
  /** The first original, however many copies lie between. */
  copiedFrom: string | null;
  /** How many changes there have been since every student's instances were last made. */
  stale: number;
  created: number;
}

export interface Question {
  id: string;
  assignment: string;
  /** From 1. A question that was taken out has none, and keeps its answers. */
  number: number | null;
  exercise: string;
  rev: string;
  timeout: number | null;
  /** JSON: how a student's program is run, where one is the answer. */
  program: string | null;
  points: number;
  fullCredit: Flag;
}

/** One member and one assignment: their exceptions, their clock and their total. */
export interface Sitting {
  member: string;
  assignment: string;
  opened: Flag;
  started: number | null;
  due: number | null;
  attempts: number | null;
  timeLimit: number | null;
  override: number | null;
  reason: string | null;
  score: number | null;
  essaysWaiting: number;
}

/** One member and one question. */
export interface Work {
  member: string;
  question: string;
  assignment: string;
  /** How often they have been given new numbers. */
  round: number;
  solutionShown: Flag;
  override: number | null;
  reason: string | null;
}

export interface Instance {
  member: string;
  question: string;
  round: number;
  seed: number;
  /** JSON: the two bodies, with their id, seed and rev blanked. */
  exercise: string;
  solution: string;
}

export interface AttemptRow {
  id: string;
  member: string;
  question: string;
  assignment: string;
  round: number;
  /** Orders a member's attempts at a question, whatever the clocks of two servers say. */
  serial: number;
  /** When it arrived, and the share that an answer could earn then. */
  time: number;
  credit: number;
  /** JSON. For a program, each file's name and hash. */
  answers: string;
  /** JSON, in the exercise's own points. An answer that could not be marked yet is held without one. */
  grade: string | null;
  /** JSON: the parts that a person marks. */
  essays: string;
}

export interface LogRow {
  id: string;
  course: string;
  time: number;
  actor: string;
  member: string | null;
  assignment: string | null;
  question: number | null;
  action: string;
  before: number | null;
  after: number | null;
  reason: string;
}

export interface Platform {
  id: string;
  issuer: string;
  clientId: string;
  authUrl: string;
  tokenUrl: string;
  jwksUrl: string;
  audience: string | null;
  /** JSON lists. Without any deployments, all of this client's are taken. */
  deployments: string;
  frameOrigins: string;
}

/** A course in an LMS. */
export interface LmsContext {
  id: string;
  platform: string;
  deployment: string;
  lmsId: string;
  course: string;
  title: string;
  lineItemsUrl: string | null;
  membersUrl: string | null;
  /** JSON: the scopes that its launches offered. */
  scopes: string;
  /** When its roster was last fetched. Null asks for it to be. */
  syncedAt: number | null;
  syncProblem: string | null;
}

/** The latest total of one student on one assignment, on its way to the LMS. */
export interface OutboxRow {
  member: string;
  assignment: string;
  /** Rises with each new total. */
  version: number;
  score: number | null;
  points: number;
  time: number;
  state: "waiting" | "sent" | "refused";
  tries: number;
  nextTry: number;
  leasedUntil: number;
  /** The timestamp that was last sent, and with which version. */
  stamp: number;
  stampedVersion: number;
  problem: string | null;
}

export interface Tables {
  settings: { name: string; value: string };
  /** The hashes of links, and the ids of members and platforms, that no backup may bring back. */
  revoked: { hash: string };
  courses: Course;
  /** The private exercises that a course's instructors may use. */
  grants: { course: string; exercise: string };
  members: Member;
  sessions: Session;
  assignments: Assignment;
  questions: Question;
  sittings: Sitting;
  work: Work;
  instances: Instance;
  attempts: AttemptRow;
  /** `content` is base64. */
  files: { attempt: string; name: string; content: string };
  /** The first reply to each Idempotency-Key, by the key's hash. */
  replies: { member: string; question: string; key: string; reply: string };
  log: LogRow;
  notices: { assignment: string; topic: string; time: number; message: string };
  platforms: Platform;
  invitations: { hash: string; expires: number };
  nonces: { nonce: string; expires: number };
  contexts: LmsContext;
  /** The LMS courses that a member is in. One who has left them all keeps the last. */
  enrolments: { member: string; context: string };
  resourceLinks: { context: string; lmsId: string; assignment: string; lineItem: string | null };
  /** A gradebook column that no link has named. Its URL is null until it has been found or made. */
  columns: { context: string; assignment: string; url: string | null };
  outbox: OutboxRow;
}
