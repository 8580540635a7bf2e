import type { Mark } from "../../core/types.ts";
import { markPart, sumPoints } from "../../grading/mark.ts";
import { solutionText } from "../../grading/solution-text.ts";
import { valuesOf } from "../../parts/answers.ts";
import type { KeyedPart } from "../../parts/part-type.ts";
import { typeOf } from "../../parts/registry.ts";
import { columnsOf, type PinnedQuestion } from "../manifest.ts";
import type { Script } from "./sheets.ts";

export interface Adjustments {
  overrides?: Map<Script, Map<string, number>>;
  keys?: Map<PinnedQuestion, KeyedPart[]>;
  /** Ids of exercises on which everyone who sat the exam gets all the points. */
  fullCredit?: string[];
}

export interface PartMark {
  column: string;
  /** Counted from 1. */
  question: number;
  id: string;
  seed: number;
  answer: string;
  expected: string;
  result: Mark["result"] | "by hand" | "full credit" | "missing";
  message?: string;
  /** Null while a person still has to look at it. */
  score: number | null;
  points: number;
}

export interface StudentMark extends Pick<Script, "student" | "name" | "note"> {
  canvas?: Record<string, string>;
  /** `incomplete` has parts without a score, which `score` leaves out. */
  status: "ok" | "incomplete" | NonNullable<Script["problem"]>;
  score: number | null;
  points: number | null;
  parts: PartMark[];
}

async function markTyped(part: KeyedPart, answer: string): Promise<Mark> {
  // An essay is on the paper, and is seldom typed into the sheet.
  if (typeOf(part).isManual) return { result: "manual" };
  const saysNone = typeOf(part).meansNone?.(answer, part);
  const mark = await markPart(part, saysNone ? [] : answer);
  return saysNone && mark.result === "blank" ? { result: "incorrect" } : mark;
}

export async function markScript(
  script: Script,
  { overrides, keys, fullCredit = [] }: Adjustments,
): Promise<StudentMark> {
  const { student, name, note, paper, answers, problem } = script;
  const who = { student, name, note, canvas: paper?.canvas };
  const byHand = overrides?.get(script);
  const total = paper ? sumPoints(paper.questions.flatMap(({ key }) => key.map(({ points }) => points))) : null;
  if (!paper || (!answers && !(problem === "missing" && byHand?.size)))
    return { ...who, status: problem ?? "unknown", score: null, points: total, parts: [] };
  const columns = columnsOf(paper.questions);
  const marking = paper.questions
    .flatMap((question, index) =>
      (keys?.get(question) ?? question.key).map((part) => ({ part, question, number: index + 1 })),
    )
    .map(async ({ part, question: { id, seed }, number }, index): Promise<PartMark> => {
      const [column = "", answer = "", { points }] = [columns[index], answers?.[index], part];
      const facts = {
        column,
        question: number,
        id,
        seed,
        answer,
        expected: solutionText(valuesOf(part), part),
        points,
      };
      if (fullCredit.includes(id)) return { ...facts, result: "full credit", score: points };
      if (byHand?.has(column)) return { ...facts, result: "by hand", score: byHand.get(column) ?? 0 };
      // Marks by hand may be entered before the answers are, and must not turn the rest into zeros.
      if (!answers) return { ...facts, result: "missing", score: null };
      const mark = await markTyped(part, answer);
      return {
        ...facts,
        ...mark,
        score: { correct: points, incorrect: 0, blank: 0, unreadable: null, manual: null }[mark.result],
      };
    });
  const parts = await Promise.all(marking);
  const status = parts.some(({ score }) => score === null) ? "incomplete" : "ok";
  return { ...who, status, score: sumPoints(parts.map(({ score }) => score ?? 0)), points: total, parts };
}
