import type { ExerciseBody } from "../core/types.ts";

const NUMBER = /(?:\d{1,3}(?:(?:,|\{,\}|\\,)\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[-+]?\d+)?/gi;

/** Every text that a student reads in an instance. */
export function textsAsked({ context, questions, parts = [] }: ExerciseBody): string[] {
  return [context, ...questions, ...parts.flatMap((part) => [...(part.prompts ?? []), ...(part.options ?? [])])];
}

/** The numbers that a student reads, in order and without their signs. */
export function numbersInText(exercise: ExerciseBody): number[] {
  const written = textsAsked(exercise).join("\n").match(NUMBER) ?? [];
  return written.map((digits) => Number(digits.replace(/[{},\\]/g, "")));
}
