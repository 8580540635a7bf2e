// Builds the data that `grade --course` sends to a course: an exam's questions, answers and hand scores.

import { sha256 } from "../../../common/core/revision.ts";
import { getKeyValues } from "../../../exercises/parts/answers.ts";
import type { KeyedPart } from "../../../exercises/parts/part-type.ts";
import { nameParts, numberQuestions } from "../columns.ts";
import { getPaperId, type Manifest, type Paper, sumKeyPoints } from "../manifest.ts";
import { NEEDS_REVIEW } from "../special-cells.ts";
import type { Adjustments } from "./grade.ts";
import { BONUS } from "./overrides.ts";
import { isGradable, type PaperResponse, requireStudentIds } from "./responses.ts";

export interface FolderQuestion {
  id: string;
  rev: string;
  points: number;
  fullCredit: boolean;
}

interface FolderAnswers {
  seed: number;
  /** From `hashAnswerKey`. */
  key: string;
  typed: string[];
  /** The share of each part that has a hand score, by the part's index. */
  byHand: Record<number, number>;
}

export interface FolderResults {
  id: string;
  hasRandomId?: boolean;
  title: string;
  language?: string;
  questions: FolderQuestion[];
  students: { student: string; name: string; bonus: number; questions: FolderAnswers[] }[];
}

/**
 * A course compares this hash to check that it generated the same instance as the paper. Numbers are rounded, because
 * their last digits may differ between machines.
 */
export function hashAnswerKey(key: KeyedPart[]): string {
  const rounded = (_: string, value: unknown): unknown => (typeof value === "number" ? value.toPrecision(7) : value);
  return sha256(JSON.stringify(key.map(getKeyValues), rounded)).slice(0, 12);
}

function listAnswers(
  response: PaperResponse,
  paper: Paper,
  { overrides, keys, fullCredit }: Adjustments,
): FolderAnswers[] {
  const partNames = nameParts(paper.questions);
  const numbering = numberQuestions(paper);
  const remaining = [...(response.answers ?? [])];
  return paper.questions.map((pinned, index) => {
    const { seed, key } = keys?.get(pinned) ?? pinned;
    const hasFullCredit = (partNames[index] ?? []).map((name) => fullCredit?.has(name));
    const shares = key.flatMap(({ points }, at) => {
      // A course can give full credit only for a whole question, so full credit for one part is sent as a hand score.
      if (hasFullCredit[at] && !hasFullCredit.every(Boolean)) return [[at, 1]];
      const given = overrides?.get(response)?.get(numbering[index]?.columns[at] ?? "");
      return given === undefined ? [] : [[at, points > 0 ? Math.min(1, given / points) : 1]];
    });
    return {
      seed,
      key: hashAnswerKey(key),
      typed: key.map(() => remaining.shift() ?? NEEDS_REVIEW),
      byHand: Object.fromEntries(shares),
    };
  });
}

/** Includes every student who has answers or hand scores. */
export function collectFolderResults(
  manifest: Manifest,
  responses: PaperResponse[],
  adjustments: Adjustments,
): FolderResults {
  const { overrides, keys, fullCredit } = adjustments;
  const present = responses.filter((response) => isGradable(response, overrides?.get(response)));
  requireStudentIds(manifest, present, "The course");
  const first = manifest.papers[0]?.questions ?? [];
  const partNames = nameParts(first);
  return {
    id: manifest.id,
    hasRandomId: manifest.hasRandomId,
    title: manifest.title,
    language: manifest.language,
    questions: first.map((question, index) => ({
      id: question.id,
      rev: (keys?.get(question) ?? question).rev,
      points: sumKeyPoints(question.key),
      fullCredit: (partNames[index] ?? []).every((name) => fullCredit?.has(name)),
    })),
    students: present.map((response) => ({
      student: getPaperId({ ...response, canvas: response.canvas ?? response.paper?.canvas }),
      name: response.name,
      bonus: overrides?.get(response)?.get(BONUS) ?? 0,
      questions: listAnswers(response, response.paper as Paper, adjustments),
    })),
  };
}
