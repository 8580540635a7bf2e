import { MAX_FROZEN } from "../../checks/suite.ts";
import { mapValues } from "../../core/json.ts";
import type { SchemaName } from "../../core/schemas.ts";
import type { CourseOperation } from "../../teaching/operations.ts";
import { COURSE_OPERATIONS } from "../../teaching/operations.ts";
import { MAX_OFFSET, MAX_PAGE } from "../routes/catalogue.ts";

const common = (name: string): object => ({ $ref: `common.json#/definitions/${name}` });
const text = { type: "string" };
const upTo = (maximum: number): object => ({ type: "integer", minimum: 0, maximum });
const flag = (meaning: string): [object, string] => [
  { type: "boolean" },
  `${meaning} It is on unless it is false, 0 or no.`,
];

/** Each query parameter's schema and description. */
export const QUERY = {
  seed: [common("seed"), "Without one, the server picks an odd one."],
  rev: [common("rev"), "An earlier revision."],
  solution: flag("Gives the solution."),
  tags: [text, 'A tag query, such as `linear model AND (r OR "and or")`.'],
  q: [text, "Words that must all occur in the id, title, tags or readable source."],
  language: [common("language"), "Only exercises in this language."],
  limit: [upTo(MAX_PAGE), "The size of a page, 100 by default."],
  offset: [upTo(MAX_OFFSET), "How many to pass over."],
  data: flag("Adds the data files, for an author."),
  force: flag("Stores it without the audit."),
  name: [text, "The key of `random` that holds the table."],
  frozen: [upTo(MAX_FROZEN), "Builds this many instances in. Without it the suite is live."],
  format: [{ enum: ["canvas", "moodle"] }, "Which LMS the CSV is for."],
  file: [common("fileName"), "The student's program."],
} satisfies Record<string, [object, string]>;

export interface Operation {
  /** The method and the path. */
  route: string;
  summary: string;
  query?: (keyof typeof QUERY)[];
  takes?: SchemaName;
  /** The schema of a multipart form. */
  form?: object;
  /** A body fits at least one of these schemas. A route that answers with something else has a media type. */
  gives: SchemaName[] | `${string}/${string}`;
  /** The statuses of an answer that is no error body. */
  statuses?: number[];
}

const ASSIGNMENT = "/api/courses/{course}/assignments/{assignment}";
const file = { type: "string", format: "binary" };
const listing = {
  query: ["tags", "q", "language", "limit", "offset"],
  gives: ["listing"],
} satisfies Partial<Operation>;
const storing = {
  query: ["force"],
  takes: "writeRequest",
  gives: ["change"],
  statuses: [200, 201],
} satisfies Partial<Operation>;

/** Every route but the pages, by the name that a generated client calls it. A test holds this to the app. */
export const OPERATIONS: Record<string, Operation> = {
  getInstance: {
    route: "GET /{id}",
    summary: "An instance, or its solution",
    query: ["seed", "rev", "solution"],
    gives: ["exercise", "solution"],
  },
  getInstances: {
    route: "POST /api/exercises/{id}/instances",
    summary: "An instance for each seed",
    takes: "instancesRequest",
    gives: ["instances"],
  },
  getHtml: {
    route: "GET /api/exercises/{id}/html",
    summary: "An instance with its text as HTML",
    query: ["seed", "rev"],
    gives: ["exerciseHtml"],
  },
  getData: {
    route: "GET /api/exercises/{id}/data.csv",
    summary: "An instance's table",
    query: ["seed", "rev", "name"],
    gives: "text/csv",
  },
  grade: {
    route: "POST /api/exercises/{id}/grade",
    summary: "Grade one answer for each part",
    takes: "gradeRequest",
    gives: ["grade"],
  },
  read: {
    route: "POST /api/read",
    summary: "How an answer to a part would be read",
    takes: "readingRequest",
    gives: ["reading"],
  },
  getSeeds: {
    route: "POST /api/seeds",
    summary: "A secret even seed for each label",
    takes: "seedsRequest",
    gives: ["seeds"],
  },
  getHome: { route: "GET /", summary: "The same as /api/exercises, for anything but a browser", ...listing },
  listExercises: { route: "GET /api/exercises", summary: "Search the bank", ...listing },
  getRecord: {
    route: "GET /api/exercises/{id}",
    summary: "An exercise's record",
    query: ["data"],
    gives: ["recordView"],
  },
  listTags: { route: "GET /api/tags", summary: "Every tag, with its count", gives: ["tagCounts"] },
  insert: { route: "POST /api/exercises", summary: "Audit and add an exercise", ...storing },
  upsert: { route: "PUT /api/exercises/{id}", summary: "Audit, and add or replace an exercise", ...storing },
  remove: { route: "DELETE /api/exercises/{id}", summary: "Remove an exercise", gives: ["removal"] },
  change: {
    route: "POST /api/changes",
    summary: "Store several exercises, all or none",
    takes: "changesRequest",
    gives: ["changes"],
  },
  sync: {
    route: "POST /api/sync",
    summary: "Make the bank match a folder, all or none",
    takes: "syncRequest",
    gives: ["sync"],
  },
  getChecks: {
    route: "GET /api/exercises/{id}/checks.zip",
    summary: "A check50 suite",
    query: ["frozen", "file", "rev"],
    gives: "application/zip",
  },
  submit: {
    route: "POST /api/exercises/{id}/submissions",
    summary: "Mark a program, and sign the result or put it in a student's gradebook",
    form: { type: "object", required: ["student", "file"], properties: { student: text, file } },
    gives: ["receipt", "attempt"],
  },
  getPublicKey: { route: "GET /api/public-key", summary: "The PEM that verifies receipts", gives: "text/plain" },
  upload: {
    route: "POST /upload",
    summary: "CS50 Sandbox: keep files, each under its field's name",
    form: { type: "object", additionalProperties: file },
    gives: ["sandboxUpload"],
  },
  check: {
    route: "POST /check",
    summary: "CS50 Sandbox: mark an upload",
    takes: "sandboxRequest",
    gives: ["sandboxCheck"],
  },
  run: {
    route: "POST /run",
    summary: "CS50 Sandbox: run a command",
    takes: "sandboxRequest",
    gives: ["sandboxRun"],
  },
  save: {
    route: "POST /save",
    summary: "CS50 Sandbox: give a form's one field back as a file of that name",
    form: { type: "object", minProperties: 1, maxProperties: 1, additionalProperties: text },
    gives: "application/octet-stream",
  },
  listAssignments: {
    route: "GET /api/courses/{course}/assignments",
    summary: "A student's assignments",
    gives: ["studentAssignments"],
  },
  getAssignment: {
    route: `GET ${ASSIGNMENT}`,
    summary: "An assignment with the student's questions",
    gives: ["studentAssignment"],
  },
  start: {
    route: `POST ${ASSIGNMENT}/start`,
    summary: "Start a timed assignment's clock",
    gives: ["studentAssignment"],
  },
  answer: {
    route: `POST ${ASSIGNMENT}/questions/{n}/answers`,
    summary: "Answer a question",
    takes: "answersRequest",
    gives: ["attempt"],
  },
  handInProgram: {
    route: `POST ${ASSIGNMENT}/questions/{n}/submissions`,
    summary: "Answer a question with a program",
    form: { type: "object", required: ["file"], properties: { file } },
    gives: ["attempt"],
  },
  ...mapValues<CourseOperation, Operation>(COURSE_OPERATIONS, ({ route, summary, takes }) => ({
    route,
    summary,
    ...(takes === "course:gradebook" ? { query: ["format"] } : takes !== "course:nothing" && { takes }),
    gives: "application/json",
  })),
  getLtiKeys: { route: "GET /lti/jwks", summary: "The keys that sign LTI messages", gives: "application/json" },
  getCanvasConfiguration: {
    route: "GET /lti/canvas.json",
    summary: "A developer key's settings, for Canvas",
    gives: "application/json",
  },
  getStatus: { route: "GET /status", summary: "Health, for a load balancer", gives: ["status"], statuses: [200, 503] },
  getMetrics: { route: "GET /metrics", summary: "Metrics, for Prometheus", gives: "text/plain" },
  getOpenApi: { route: "GET /openapi.json", summary: "This description", gives: "application/json" },
};
