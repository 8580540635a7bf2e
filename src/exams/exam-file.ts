import { parse } from "yaml";
import { messageOf, TestBankError, within } from "../core/errors.ts";
import { isObject } from "../core/json.ts";
import { MB } from "../core/limits.ts";
import { validated } from "../core/schemas.ts";
import type { JsonObject } from "../core/types.ts";
import { readText } from "../files/read.ts";

export interface ExamFile {
  id?: string;
  title: string;
  instructions?: string;
  paper?: "a4" | "letter";
  questions: { id?: string; tags?: string; pick?: number; points?: number }[];
}

export const MAX_EXAM_BYTES = MB;

/** Turns the text under these keys into numbers, where it is one. */
export function withNumbers(object: unknown, ...keys: string[]): void {
  if (!isObject(object)) return;
  for (const key of keys) if (/^[\d.]+$/.test(String(object[key]))) object[key] = Number(object[key]);
}

/** Reads YAML or JSON. Every value is text first, so that the ids 0000, 1e10 and null stay as typed. */
export function parseQuestionList(text: string, what: string): JsonObject {
  let parsed: unknown;
  try {
    parsed = parse(text, { schema: "failsafe", logLevel: "error" });
  } catch (error) {
    throw new TestBankError(
      "invalid_file",
      `This is not valid YAML or JSON. ${messageOf(error).split("\n")[0]?.replace(/:$/, ".")}`,
      { cause: error },
    );
  }
  if (!isObject(parsed)) throw new TestBankError("invalid_file", `${what} needs the keys "title" and "questions".`);
  if (Array.isArray(parsed.questions)) for (const question of parsed.questions) withNumbers(question, "pick", "points");
  return parsed;
}

export function checkQuestionList({ questions }: Pick<ExamFile, "questions">): void {
  const odd = questions.findIndex(({ id, tags, pick }) => (id ? tags !== undefined || pick : !tags));
  if (odd >= 0)
    throw new TestBankError(
      "invalid_file",
      `Question ${odd + 1} needs either "id", or "tags" with an optional "pick".`,
    );
}

export function readExamFile(path: string): ExamFile {
  const text = readText(path, "an exam file", MAX_EXAM_BYTES);
  return within(path, () => {
    const exam = validated<ExamFile>("exam", parseQuestionList(text, "An exam file"), "invalid_file");
    checkQuestionList(exam);
    return exam;
  });
}
