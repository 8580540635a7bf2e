import { exerciseFault, type Fault, type TestBankError } from "../core/errors.ts";
import { plural } from "../core/text.ts";
import type { ExerciseBody, Part, SolutionValue } from "../core/types.ts";

/** One part with its solution, in the form that its type calls for. */
export type KeyedPart = Part & { points: number } & (
    | { type: "number" | "vector"; numbers: number[] }
    | { type: "text" | "choice" | "multi" | "essay"; texts: string[] }
  );

type Question = Pick<ExerciseBody, "questions" | "parts">;

function notGradable(problem: string, kind?: Fault["kind"], part?: number): TestBankError {
  return exerciseFault("not_gradable", `This exercise cannot be graded: ${problem}.`, "Tell its author.", {
    fault: { problem, kind, part },
  });
}

export function flatten(value: SolutionValue): (number | string)[] {
  return Array.isArray(value) ? value.flatMap(flatten) : [value];
}

function asNumber(value: number | string): number {
  const isNumeric = typeof value === "number" || /^\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*$/i.test(value);
  // Such a string is how an author keeps every digit of a long whole number, so it is compared as text.
  const isLong = typeof value === "string" && /^\s*[-+]?\d+\s*$/.test(value) && !Number.isSafeInteger(Number(value));
  return isNumeric && !isLong ? Number(value) : Number.NaN;
}

export function partCount({ questions, parts }: Question): number {
  return parts?.length || questions.length || 1;
}

/** Each part's entry in `solutions`, or nothing when they do not pair one to one. */
export function pairSolutions(question: Question, solutions: SolutionValue): SolutionValue[] | undefined {
  const count = partCount(question);
  const list = Array.isArray(solutions) ? solutions : [solutions];
  if (question.questions.length > 0 && question.questions.length !== count) return undefined;
  if (list.length === count) return list;
  return count === 1 ? [list] : undefined;
}

function impliedPart(solution: SolutionValue): Part {
  if (!flatten(solution).map(asNumber).every(Number.isFinite)) return { type: "text" };
  return { type: Array.isArray(solution) ? "vector" : "number" };
}

/** Without the keys that its type does not read, which could otherwise pass for another type's. */
function ownKeys({ type, abs, rel, decimals, unit, caseSensitive, options }: Part): Part {
  const own = { type, abs, rel, decimals, unit, caseSensitive, ...(/choice|multi/.test(type) && { options }) };
  return Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)) as unknown as Part;
}

/** A part of a key that was stored, perhaps with an author's stray keys in it. */
export function storedPart(part: KeyedPart): KeyedPart {
  const { numbers = [], texts = [] } = part as { numbers?: number[]; texts?: string[] };
  return keyPart(part, /number|vector/.test(part.type) ? numbers : texts, 0);
}

function keyPart(given: Part, solution: SolutionValue, index: number): KeyedPart {
  const [part, points] = [ownKeys(given), given.points ?? 1];
  const { type, options = [] } = part;
  const values = flatten(solution);
  const fail = (problem: string, kind?: Fault["kind"]): TestBankError =>
    notGradable(`the solution of part ${index + 1} ${problem}`, kind, index);
  if (values.length === 0 && type !== "multi") throw fail("is empty");
  if (values.length > 1 && (type === "number" || type === "choice"))
    throw fail(`has several values, and a ${type} takes one`);
  if (type === "number" || type === "vector") {
    const numbers = values.map(asNumber);
    if (!numbers.every(Number.isFinite)) throw fail("is not a number");
    return { ...part, type, points, numbers };
  }
  const texts = values.map(String);
  if ((type === "choice" || type === "multi") && !texts.every((text) => options.includes(text))) {
    throw fail("is not among its options", "not_an_option");
  }
  return { ...part, type, points, texts };
}

export function answerKey(question: Question, solutions: SolutionValue): KeyedPart[] {
  const paired = pairSolutions(question, solutions);
  if (!paired) {
    const counts = [
      plural(question.questions.length, "question"),
      ...(question.parts ? [plural(question.parts.length, "part")] : []),
      plural(Array.isArray(solutions) ? solutions.length : 1, "solution"),
    ];
    throw notGradable(`it has ${counts.join(" and ")}`, "count");
  }
  return paired.map((solution, index) => keyPart(question.parts?.[index] ?? impliedPart(solution), solution, index));
}

export function valuesOf(part: KeyedPart): number[] | string[] {
  return "numbers" in part ? part.numbers : part.texts;
}
