// Grades one student's answers to a paper exam, applying regrades, full credit and hand scores.

import { addErrorLocation } from "../../../common/core/errors.ts";
import type { Answer, PartResult } from "../../../common/core/types.ts";
import { isExerciseCodeError } from "../../../exercises/engine/failures.ts";
import { gradeAllParts, sumPoints } from "../../../exercises/grading/grade.ts";
import { solutionText } from "../../../exercises/grading/solution-text.ts";
import { getKeyValues } from "../../../exercises/parts/answers.ts";
import type { KeyedPart } from "../../../exercises/parts/part-type.ts";
import { getPartKind, isGradedByHandOnPaper } from "../../../exercises/parts/registry.ts";
import { listPaperColumns, nameParts } from "../columns.ts";
import type { ExamBank } from "../draw.ts";
import type { PinnedQuestion } from "../manifest.ts";
import { sumKeyPoints } from "../manifest.ts";
import { NEEDS_REVIEW } from "../special-cells.ts";
import { BONUS } from "./overrides.ts";
import { isGradable, type PaperResponse } from "./responses.ts";

export interface Adjustments {
  overrides?: Map<PaperResponse, Map<string, number>>;
  /** Questions with their corrected keys. */
  keys?: Map<PinnedQuestion, PinnedQuestion>;
  /** Grades the questions that have a grade section. */
  grade?: ExamBank["grade"];
  /** The parts on which everyone who took the exam gets all the points, from `resolvePartNames`. */
  fullCredit?: Set<string>;
  /** The language of the messages, which the students' reports show. */
  language?: string;
}

export interface PaperPartResult {
  column: string;
  /** The question's position in the exam file, from 1. */
  question: number;
  id: string;
  seed: number;
  answer: string;
  expected: string;
  result: PartResult["result"] | "by hand" | "full credit" | "missing" | "failed";
  message?: string;
  /** Null while a person still has to look at it. */
  score: number | null;
  points: number;
}

export interface PaperResult extends Pick<PaperResponse, "student" | "name" | "note"> {
  canvas?: Record<string, string>;
  /** `incomplete` means that some parts have no score yet. `score` is then the sum of the others. */
  status: "ok" | "incomplete" | NonNullable<PaperResponse["problem"]>;
  score: number | null;
  points: number | null;
  /** Extra points, which are included in `score` but belong to no part. */
  bonus?: number;
  parts: PaperPartResult[];
}

type PartOutcome = Pick<PaperPartResult, "result" | "message" | "score">;

/** If the exercise's grade section fails, its parts get no score, so that the student does not get a zero for it. */
async function gradeParts(
  { id, rev, seed, key, gradeSection }: PinnedQuestion,
  answers: Answer[],
  { grade, language }: Adjustments,
): Promise<(PartResult | PartOutcome)[]> {
  if (!gradeSection || !grade) return (await gradeAllParts(key, answers, { slips: true, language })).parts;
  try {
    return (await grade(id, { rev, seed, answers, language })).parts.map((part, at) => {
      const share = part.result === "correct" ? 1 : part.score / (gradeSection.points[at] || 1);
      return { ...part, score: share * (key[at]?.points ?? 0) };
    });
  } catch (error) {
    if (!isExerciseCodeError(error))
      throw addErrorLocation(`${id} has a grade section, and grading it needs the bank`, error);
    const { forAuthor = error.message, detail } = error.extras;
    return key.map(() => ({
      result: "failed",
      score: null,
      message: `${id}: ${forAuthor} ${detail?.exception ?? ""}`.trim(),
    }));
  }
}

/**
 * Converts the cells of answers.csv to answers. The word `none` means that no option was selected. A graph or code is
 * graded on the paper itself, so whatever its cell holds is only a note.
 */
export const parseTypedAnswers = (key: KeyedPart[], typed: string[]): Answer[] =>
  key.map((part, at) => {
    const { meansNone, isManuallyGradedOnPaper } = getPartKind(part);
    if (isManuallyGradedOnPaper) return "";
    return meansNone?.(typed[at] ?? "", part) ? [] : (typed[at] ?? "");
  });

/**
 * Whether a person must read an answer before this part can be graded. A grade section may use any part's answer, so
 * there one unread answer holds up all parts.
 */
export function needsReview(key: KeyedPart[], hasGradeSection: boolean, answers: Answer[], at: number): boolean {
  return key.some(
    (part, other) =>
      answers[other] === NEEDS_REVIEW && (other === at || (hasGradeSection && !getPartKind(part).isManuallyGraded)),
  );
}

async function gradeQuestion(
  question: PinnedQuestion,
  typed: string[],
  adjustments: Adjustments,
): Promise<PartOutcome[]> {
  const { key, gradeSection } = question;
  const answers = parseTypedAnswers(key, typed);
  const outcomes = await gradeParts(question, answers, adjustments);
  return outcomes.map(({ result, message, score }, at) => {
    // Essays are usually read on the paper and not typed in, so an empty cell does not mean that there is no answer.
    if (isGradedByHandOnPaper(key[at] as KeyedPart) && /blank|unreadable/.test(result))
      return { result: "manual", score: null };
    if (needsReview(key, !!gradeSection, answers, at) && result !== "correct" && result !== "manual")
      return {
        result: "unreadable",
        message: "Resolve each ? in this question with `scan --review`, or type the answer in.",
        score: null,
      };
    if (Array.isArray(answers[at]) && result === "blank") return { result: "incorrect", score: 0 };
    // Use the part's exact points, because three rounded scores of 0.333333333 would not add up to 1.
    if (result === "correct") return { result, message, score: key[at]?.points ?? score };
    return { result, message, score: result === "unreadable" || result === "manual" ? null : score };
  });
}

export async function gradePaperResponse(response: PaperResponse, adjustments: Adjustments): Promise<PaperResult> {
  const { overrides, keys, fullCredit } = adjustments;
  const { student, name, note, paper, answers, problem } = response;
  const identity = { student, name, note, canvas: response.canvas ?? paper?.canvas };
  const byHand = overrides?.get(response);
  const total = paper ? sumKeyPoints(paper.questions.flatMap(({ key }) => key)) : null;
  if (!paper || !isGradable(response, byHand))
    return { ...identity, status: problem ?? "unknown", score: null, points: total, parts: [] };
  const columns = listPaperColumns(paper);
  const partNames = nameParts(paper.questions);
  const parts: PaperPartResult[] = [];
  for (const [index, pinned] of paper.questions.entries()) {
    const question = keys?.get(pinned) ?? pinned;
    const first = parts.length;
    const { id, seed, key } = question;
    const typed = key.map((_, at) => answers?.[first + at] ?? "");
    const hasFullCredit = (partNames[index] ?? []).map((name) => fullCredit?.has(name));
    const outcomes = answers && !hasFullCredit.every(Boolean) ? await gradeQuestion(question, typed, adjustments) : [];
    for (const [at, part] of key.entries()) {
      const column = columns[first + at] ?? "";
      const { points } = part;
      const details = {
        column,
        question: index + 1,
        id,
        seed,
        answer: typed[at] ?? "",
        expected: solutionText(getKeyValues(part), part),
        points,
      };
      if (hasFullCredit[at]) parts.push({ ...details, result: "full credit", score: points });
      else if (byHand?.has(column)) parts.push({ ...details, result: "by hand", score: byHand.get(column) ?? 0 });
      // Hand scores may be entered before the answers are. The other parts then have no score, instead of a zero.
      else parts.push({ ...details, ...(outcomes[at] ?? { result: "missing", score: null }) });
    }
  }
  const status = parts.some(({ score }) => score === null) ? "incomplete" : "ok";
  const bonus = byHand?.get(BONUS);
  return {
    ...identity,
    status,
    score: sumPoints([...parts.map(({ score }) => score ?? 0), bonus ?? 0]),
    points: total,
    bonus,
    parts,
  };
}
