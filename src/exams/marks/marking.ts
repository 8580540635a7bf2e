import { fold } from "../../core/text.ts";
import type { Mark } from "../../core/types.ts";
import { type KeyedPart, valuesOf } from "../../grading/answer-key.ts";
import { markPart, sumPoints } from "../../grading/mark.ts";
import { solutionText } from "../../grading/solution-text.ts";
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

function markTyped(part: KeyedPart, answer: string): Mark {
  const ticksNothing =
    part.type === "multi" && fold(answer) === "none" && !part.options?.some((option) => fold(option) === "none");
  const mark = markPart(part, ticksNothing ? [] : answer);
  // An essay is on the paper, and is seldom typed into the sheet.
  if (part.type === "essay") return { result: "manual" };
  return ticksNothing && mark.result === "blank" ? { result: "incorrect" } : mark;
}

export function markScript(script: Script, { overrides, keys, fullCredit = [] }: Adjustments): StudentMark {
  const { student, name, note, paper, answers, problem } = script;
  const who = { student, name, note, canvas: paper?.canvas };
  const byHand = overrides?.get(script);
  const total = paper ? sumPoints(paper.questions.flatMap(({ key }) => key.map(({ points }) => points))) : null;
  if (!paper || (!answers && !(problem === "missing" && byHand?.size)))
    return { ...who, status: problem ?? "unknown", score: null, points: total, parts: [] };
  const columns = columnsOf(paper.questions);
  const parts = paper.questions
    .flatMap((question, index) =>
      (keys?.get(question) ?? question.key).map((part) => ({ part, question, number: index + 1 })),
    )
    .map(({ part, question: { id, seed }, number }, index): PartMark => {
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
      const mark = markTyped(part, answer);
      return {
        ...facts,
        ...mark,
        score: { correct: points, incorrect: 0, blank: 0, unreadable: null, manual: null }[mark.result],
      };
    });
  const status = parts.some(({ score }) => score === null) ? "incomplete" : "ok";
  return { ...who, status, score: sumPoints(parts.map(({ score }) => score ?? 0)), points: total, parts };
}
