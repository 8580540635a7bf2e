// Validates values against the JSON Schemas in schemas/, and describes a mismatch in plain words.

import { Ajv, type ErrorObject } from "ajv";
import answersRequest from "../../../schemas/answers-request.json" with { type: "json" };
import assignment from "../../../schemas/assignment.json" with { type: "json" };
import attempt from "../../../schemas/attempt.json" with { type: "json" };
import bankRequests from "../../../schemas/bank-requests.json" with { type: "json" };
import baseline from "../../../schemas/baseline.json" with { type: "json" };
import change from "../../../schemas/change.json" with { type: "json" };
import changes from "../../../schemas/changes.json" with { type: "json" };
import changesRequest from "../../../schemas/changes-request.json" with { type: "json" };
import codeTest from "../../../schemas/code-test.json" with { type: "json" };
import common from "../../../schemas/common.json" with { type: "json" };
import courseRequests from "../../../schemas/course-requests.json" with { type: "json" };
import db from "../../../schemas/db.json" with { type: "json" };
import draft from "../../../schemas/draft.json" with { type: "json" };
import editorRequests from "../../../schemas/editor-requests.json" with { type: "json" };
import environmentRequests from "../../../schemas/environment-requests.json" with { type: "json" };
import error from "../../../schemas/error.json" with { type: "json" };
import exam from "../../../schemas/exam.json" with { type: "json" };
import examRequests from "../../../schemas/exam-requests.json" with { type: "json" };
import exercise from "../../../schemas/exercise.json" with { type: "json" };
import exerciseHtml from "../../../schemas/exercise-html.json" with { type: "json" };
import feedback from "../../../schemas/feedback.json" with { type: "json" };
import grade from "../../../schemas/grade.json" with { type: "json" };
import gradeRequest from "../../../schemas/grade-request.json" with { type: "json" };
import handGradingRequests from "../../../schemas/hand-grading-requests.json" with { type: "json" };
import importRequests from "../../../schemas/import-requests.json" with { type: "json" };
import instances from "../../../schemas/instances.json" with { type: "json" };
import instancesRequest from "../../../schemas/instances-request.json" with { type: "json" };
import keys from "../../../schemas/keys.json" with { type: "json" };
import listing from "../../../schemas/listing.json" with { type: "json" };
import lmsRequests from "../../../schemas/lms-requests.json" with { type: "json" };
import manifest from "../../../schemas/manifest.json" with { type: "json" };
import meta from "../../../schemas/meta.json" with { type: "json" };
import newVersion from "../../../schemas/new-version.json" with { type: "json" };
import paperRequests from "../../../schemas/paper-requests.json" with { type: "json" };
import peopleRequests from "../../../schemas/people-requests.json" with { type: "json" };
import plan from "../../../schemas/plan.json" with { type: "json" };
import reading from "../../../schemas/reading.json" with { type: "json" };
import readingRequest from "../../../schemas/reading-request.json" with { type: "json" };
import receipt from "../../../schemas/receipt.json" with { type: "json" };
import recordView from "../../../schemas/record-view.json" with { type: "json" };
import removal from "../../../schemas/removal.json" with { type: "json" };
import reservationRequests from "../../../schemas/reservation-requests.json" with { type: "json" };
import revision from "../../../schemas/revision.json" with { type: "json" };
import customGrade from "../../../schemas/ruling.json" with { type: "json" };
import runOutcome from "../../../schemas/run-outcome.json" with { type: "json" };
import runReply from "../../../schemas/run-reply.json" with { type: "json" };
import runRequest from "../../../schemas/run-request.json" with { type: "json" };
import sandboxCheck from "../../../schemas/sandbox-check.json" with { type: "json" };
import sandboxRequest from "../../../schemas/sandbox-request.json" with { type: "json" };
import sandboxRun from "../../../schemas/sandbox-run.json" with { type: "json" };
import sandboxUpload from "../../../schemas/sandbox-upload.json" with { type: "json" };
import savedAnswer from "../../../schemas/saved-answer.json" with { type: "json" };
import scanRecord from "../../../schemas/scan-record.json" with { type: "json" };
import seeds from "../../../schemas/seeds.json" with { type: "json" };
import seedsRequest from "../../../schemas/seeds-request.json" with { type: "json" };
import sharing from "../../../schemas/sharing.json" with { type: "json" };
import solution from "../../../schemas/solution.json" with { type: "json" };
import status from "../../../schemas/status.json" with { type: "json" };
import studentAssignment from "../../../schemas/student-assignment.json" with { type: "json" };
import studentAssignments from "../../../schemas/student-assignments.json" with { type: "json" };
import studentGrade from "../../../schemas/student-grade.json" with { type: "json" };
import sync from "../../../schemas/sync.json" with { type: "json" };
import syncRequest from "../../../schemas/sync-request.json" with { type: "json" };
import tagCounts from "../../../schemas/tag-counts.json" with { type: "json" };
import tags from "../../../schemas/tags.json" with { type: "json" };
import termRequests from "../../../schemas/term-requests.json" with { type: "json" };
import verified from "../../../schemas/verified.json" with { type: "json" };
import weights from "../../../schemas/weights.json" with { type: "json" };
import woven from "../../../schemas/woven.json" with { type: "json" };
import writeRequest from "../../../schemas/write-request.json" with { type: "json" };
import { type ErrorCode, TestBankError } from "./errors.ts";
import { findClosestWord } from "./text.ts";

/** Makes each definition in a file of requests a schema of its own, under a name such as `course:roster`. */
function requestSchemas<Area extends string, Name extends string>(
  area: Area,
  file: { $id: string; definitions: Record<Name, object> },
): Record<`${Area}:${Name}`, { $id: string; $ref: string }> {
  const entries = Object.keys(file.definitions).map((name) => [
    `${area}:${name}`,
    { $id: `${name}-${area}-request.json`, $ref: `${file.$id}#/definitions/${name}` },
  ]);
  return Object.fromEntries(entries);
}

export const SCHEMAS = {
  "scan-record": scanRecord,
  answersRequest,
  assignment,
  attempt,
  baseline,
  change,
  changes,
  changesRequest,
  common,
  plan,
  bankRequests,
  ...requestSchemas("bank", bankRequests),
  courseRequests,
  ...requestSchemas("course", courseRequests),
  handGradingRequests,
  ...requestSchemas("grading", handGradingRequests),
  examRequests,
  ...requestSchemas("exam", examRequests),
  newVersion,
  savedAnswer,
  importRequests,
  ...requestSchemas("import", importRequests),
  lmsRequests,
  ...requestSchemas("lms", lmsRequests),
  paperRequests,
  ...requestSchemas("paper", paperRequests),
  peopleRequests,
  ...requestSchemas("people", peopleRequests),
  reservationRequests,
  ...requestSchemas("reservation", reservationRequests),
  termRequests,
  ...requestSchemas("term", termRequests),
  db,
  draft,
  editorRequests,
  ...requestSchemas("editor", editorRequests),
  environmentRequests,
  ...requestSchemas("environment", environmentRequests),
  error,
  exam,
  exercise,
  exerciseHtml,
  feedback,
  grade,
  gradeRequest,
  instances,
  instancesRequest,
  keys,
  listing,
  manifest,
  meta,
  reading,
  readingRequest,
  receipt,
  recordView,
  removal,
  revision,
  customGrade,
  runOutcome,
  codeTest,
  runReply,
  runRequest,
  sandboxCheck,
  sandboxRequest,
  sandboxRun,
  sandboxUpload,
  seeds,
  seedsRequest,
  sharing,
  solution,
  status,
  studentAssignment,
  studentAssignments,
  studentGrade,
  sync,
  syncRequest,
  tagCounts,
  tags,
  verified,
  weights,
  woven,
  writeRequest,
  adjustments: { $id: "adjustments.json", $ref: "manifest.json#/definitions/adjustments" },
  part: { $id: "part.json", $ref: "exercise.json#/definitions/part" },
  fileName: { $id: "file-name.json", $ref: "common.json#/definitions/fileName" },
} satisfies Record<string, { $id: string; $ref?: string }>;

export type SchemaName = keyof typeof SCHEMAS;

export const META_KEYS = Object.keys(meta.properties);
export const PART_KEYS = [
  ...Object.keys(exercise.definitions.part.properties),
  ...exercise.definitions.part.allOf.flatMap((rule) => Object.keys(rule.then?.properties ?? {})),
];

// The schemas themselves are validated by a test, since doing it here would take a fifth of a second in every command.
const ajv = new Ajv({
  schemas: Object.values(SCHEMAS),
  validateSchema: false,
  allowUnionTypes: true,
  strictRequired: false,
  verbose: true,
  // A command compiles its schemas at each start, and checks few values with them.
  code: { optimize: false },
  inlineRefs: false,
});

function suggestSpelling(given: unknown, allowed: unknown[]): string {
  const meant = typeof given === "string" && findClosestWord(given, allowed.map(String));
  return meant ? `, and "${given}" looks like "${meant}"` : "";
}

function describeSchemaError({
  data,
  instancePath,
  keyword,
  params,
  message,
  parentSchema,
  propertyName,
}: ErrorObject): string {
  const path = instancePath
    .slice(1)
    .replace(/\/(\d+)(?=\/|$)/g, "[$1]")
    .replaceAll("/", ".");
  const place = propertyName === undefined ? path || "the top level" : `the name "${propertyName}" in ${path}`;
  if (keyword === "required") return `${place} needs the key "${params.missingProperty}"`;
  if (keyword === "additionalProperties")
    return `${place} has the unknown key "${params.additionalProperty}"${suggestSpelling(params.additionalProperty, Object.keys(parentSchema?.properties ?? {}))}`;
  if (keyword === "minLength" && params.limit === 1) return `${place} must not be empty`;
  if (keyword === "enum")
    return `${place} must be one of ${params.allowedValues.join(", ")}${suggestSpelling(data, params.allowedValues)}`;
  if (parentSchema?.description) return `${place} must be ${parentSchema.description}`;
  return `${place} ${message}`;
}

/** Describes the first way in which a value does not match its schema. Returns undefined if it is valid. */
export function findSchemaProblem(name: SchemaName, value: unknown): string | undefined {
  const validate = ajv.getSchema(SCHEMAS[name].$id);
  if (!validate) throw new Error(`There is no schema called ${name}.`);
  if (validate(value)) return undefined;
  const first = validate.errors?.[0];
  return first ? describeSchemaError(first) : "it does not match its schema";
}

export function requireValid<T>(name: SchemaName, value: unknown, code: ErrorCode): T {
  const problem = findSchemaProblem(name, value);
  if (problem) throw new TestBankError(code, `${problem}.`);
  return value as T;
}

/** One key of an object's schema. */
interface PropertySchema {
  type?: string | string[];
  $comment?: string;
}

/** The keys that an object of this schema can have. */
export function listProperties(name: SchemaName): Record<string, PropertySchema> {
  const { $id, $ref = $id }: { $id: string; $ref?: string } = SCHEMAS[name];
  return (ajv.getSchema($ref)?.schema as { properties?: Record<string, PropertySchema> } | undefined)?.properties ?? {};
}
