import { parse } from "yaml";
import { messageOf, TestBankError, within } from "../core/errors.ts";
import { isObject } from "../core/json.ts";
import { MB } from "../core/limits.ts";
import { validated } from "../core/schemas.ts";
import { readText } from "../files/read.ts";

export interface ExamFile {
  id?: string;
  title: string;
  instructions?: string;
  paper?: "a4" | "letter";
  questions: { id?: string; tags?: string; pick?: number; points?: number }[];
}

/** Reads YAML or JSON. Every value is text first, so that the ids 0000, 1e10 and null stay as typed. */
export function readExamFile(path: string): ExamFile {
  const text = readText(path, "an exam file", MB);
  return within(path, () => {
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
    for (const question of isObject(parsed) && Array.isArray(parsed.questions)
      ? parsed.questions.filter(isObject)
      : []) {
      for (const key of ["pick", "points"])
        if (/^[\d.]+$/.test(String(question[key]))) question[key] = Number(question[key]);
    }
    if (!isObject(parsed))
      throw new TestBankError("invalid_file", 'An exam file needs the keys "title" and "questions".');
    const exam = validated<ExamFile>("exam", parsed, "invalid_file");
    const odd = exam.questions.findIndex(({ id, tags, pick }) => (id ? tags !== undefined || pick : !tags));
    if (odd >= 0)
      throw new TestBankError(
        "invalid_file",
        `Question ${odd + 1} needs either "id", or "tags" with an optional "pick".`,
      );
    return exam;
  });
}
