import { Ajv, type ErrorObject } from "ajv";
import baseline from "../../schemas/baseline.json" with { type: "json" };
import changesRequest from "../../schemas/changes-request.json" with { type: "json" };
import common from "../../schemas/common.json" with { type: "json" };
import db from "../../schemas/db.json" with { type: "json" };
import error from "../../schemas/error.json" with { type: "json" };
import exam from "../../schemas/exam.json" with { type: "json" };
import exercise from "../../schemas/exercise.json" with { type: "json" };
import grade from "../../schemas/grade.json" with { type: "json" };
import gradeRequest from "../../schemas/grade-request.json" with { type: "json" };
import instancesRequest from "../../schemas/instances-request.json" with { type: "json" };
import keys from "../../schemas/keys.json" with { type: "json" };
import listing from "../../schemas/listing.json" with { type: "json" };
import manifest from "../../schemas/manifest.json" with { type: "json" };
import meta from "../../schemas/meta.json" with { type: "json" };
import recordView from "../../schemas/record-view.json" with { type: "json" };
import revision from "../../schemas/revision.json" with { type: "json" };
import sandboxRequest from "../../schemas/sandbox-request.json" with { type: "json" };
import seedsRequest from "../../schemas/seeds-request.json" with { type: "json" };
import solution from "../../schemas/solution.json" with { type: "json" };
import tags from "../../schemas/tags.json" with { type: "json" };
import verified from "../../schemas/verified.json" with { type: "json" };
import writeRequest from "../../schemas/write-request.json" with { type: "json" };
import { type ErrorCode, TestBankError } from "./errors.ts";

const SCHEMAS = {
  baseline,
  changesRequest,
  common,
  db,
  error,
  exam,
  exercise,
  fileName: { $id: "file-name.json", $ref: "common.json#/definitions/fileName" },
  grade,
  gradeRequest,
  instancesRequest,
  keys,
  listing,
  manifest,
  meta,
  recordView,
  revision,
  sandboxRequest,
  seedsRequest,
  solution,
  tags,
  verified,
  writeRequest,
} satisfies Record<string, { $id: string; $ref?: string }>;

export type SchemaName = keyof typeof SCHEMAS;

export const META_KEYS = Object.keys(meta.properties);
export const PART_KEYS = Object.keys(exercise.definitions.part.properties);

const ajv = new Ajv({ schemas: Object.values(SCHEMAS), allowUnionTypes: true, strictRequired: false, verbose: true });

function describe({ instancePath, keyword, params, message, parentSchema, propertyName }: ErrorObject): string {
  const path = instancePath
    .slice(1)
    .replace(/\/(\d+)(?=\/|$)/g, "[$1]")
    .replaceAll("/", ".");
  const place = propertyName === undefined ? path || "the top level" : `the name "${propertyName}" in ${path}`;
  if (keyword === "required") return `${place} needs the key "${params.missingProperty}"`;
  if (keyword === "additionalProperties") return `${place} has the unknown key "${params.additionalProperty}"`;
  if (keyword === "enum") return `${place} must be one of ${params.allowedValues.join(", ")}`;
  if (parentSchema?.description) return `${place} must be ${parentSchema.description}`;
  return `${place} ${message}`;
}

/** The first way in which a value is off its schema, in words, or nothing when it fits. */
export function problemWith(name: SchemaName, value: unknown): string | undefined {
  const validate = ajv.getSchema(SCHEMAS[name].$id);
  if (!validate) throw new Error(`There is no schema called ${name}.`);
  if (validate(value)) return undefined;
  const first = validate.errors?.[0];
  return first ? describe(first) : "it does not fit its schema";
}

export function validated<T>(name: SchemaName, value: unknown, code: ErrorCode): T {
  const problem = problemWith(name, value);
  if (problem) throw new TestBankError(code, `${problem}.`);
  return value as T;
}
