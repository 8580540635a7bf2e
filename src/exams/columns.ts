// A column is named by the number that a part has on the student's own paper.

import { letterOf } from "../core/text.ts";
import type { Manifest, Paper } from "./manifest.ts";

/** The columns of the question with this number: `1`, or `2a` and `2b`. */
export const columnsFor = (number: number, parts: number): string[] =>
  Array.from({ length: parts }, (_, part) => `${number}${parts > 1 ? letterOf(part).replace(/^\d/, ".$&") : ""}`);

export interface Numbered {
  /** Its place in the exam file, from 0. */
  index: number;
  number: number;
  columns: string[];
}

/** In the exam file's order. */
export function numberingOf({ questions }: Pick<Paper, "questions">): Numbered[] {
  return questions.map(({ key, shuffled }, index) => {
    const { number = index + 1, width = key.length } = shuffled ?? {};
    return { index, number, columns: columnsFor(number, width).slice(0, key.length) };
  });
}

export const asPrinted = (paper: Paper): Numbered[] => numberingOf(paper).sort((a, b) => a.number - b.number);

/** The column of each part, in the exam file's order. */
export const partColumns = (paper: Paper): string[] => numberingOf(paper).flatMap(({ columns }) => columns);

/** Those of `answers.csv`. Where questions are shuffled, each number has room for the longest that it can be. */
export function examColumns({ papers: [paper] }: Manifest): string[] {
  if (!paper) return [];
  return asPrinted(paper).flatMap(({ index, number, columns }) =>
    columnsFor(number, paper.questions[index]?.shuffled?.width ?? columns.length),
  );
}
