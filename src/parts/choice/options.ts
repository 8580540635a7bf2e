import { letterOf } from "../../core/text.ts";
import type { Answer, Part, SolutionValue } from "../../core/types.ts";
import type { MarkupOptions } from "../../markup/html.ts";
import { chosenHtml } from "../../markup/instance.ts";
import { comparable, flatten, itemsOf } from "../answers.ts";
import { readNumber } from "../number/read.ts";
import type { Guess, KeyedPart, Misfit, Texts } from "../part-type.ts";

// What the types with options share.
/** The option that the text is the letter of. */
export function letterIndex(options: string[], typed: string | number): number | undefined {
  const letter = (/^\(?([a-z])[.)]?$/.exec(comparable(typed))?.[1]?.charCodeAt(0) ?? 0) - 97;
  return letter >= 0 && letter < options.length ? letter : undefined;
}

/** Where an option is itself another option's letter, a typed B could mean either, so a paper gives no letters. */
export function isLettered({ options = [] }: Part): boolean {
  return options.every((option, at) => [undefined, at].includes(letterIndex(options, option)));
}

function numberIn(text: string | number): number {
  const reading = readNumber(String(text));
  return "value" in reading ? reading.value : Number.NaN;
}

/** The option that was meant: by its text, else by its value, else by its letter. */
export function optionMeant(options: string[], typed: string | number): string | undefined {
  if (options.includes(String(typed))) return String(typed);
  const lettered = options[letterIndex(options, typed) ?? -1];
  const ways = [
    (option: string): boolean => comparable(option, true) === comparable(typed, true),
    (option: string): boolean => comparable(option) === comparable(typed),
    (option: string): boolean => numberIn(option) === numberIn(typed),
  ];
  for (const [order, matches] of ways.entries()) {
    const found = options.filter(matches);
    // "A" could be the first option, or the option "a".
    const isAmbiguous = found.length > 1 || (order > 0 && lettered !== undefined && lettered !== found[0]);
    if (found.length > 0) return isAmbiguous ? undefined : found[0];
  }
  return lettered;
}

/** The items of a typed list of options. */
export function splitOptions(options: string[], answer: Answer): (string | number)[] {
  if (typeof answer !== "string" || optionMeant(options, answer) !== undefined) return itemsOf(answer);
  const areLetters = /^[a-z]([ ,]+[a-z])+$/.test(comparable(answer));
  return itemsOf(areLetters ? comparable(answer).split(/[ ,]+/) : answer.split(";"));
}

/** The different options that the items name, or nothing if one of them names none. */
export function optionsPicked(options: string[], items: (string | number)[]): string[] | undefined {
  if (items.length > 2 * options.length) return undefined;
  const picked = new Set(items.map((item) => optionMeant(options, item)));
  return picked.has(undefined) ? undefined : options.filter((option) => picked.delete(option));
}

export function optionsKey(solution: SolutionValue, { options = [] }: Part): Texts | Misfit {
  const texts = flatten(solution).map(String);
  return texts.every((text) => options.includes(text))
    ? { texts }
    : { problem: "is not among its options", kind: "not_an_option" };
}

export const positionsOf = ({ texts, options = [] }: KeyedPart<Texts>): number[] =>
  texts.map((text) => options.indexOf(text));

export const rightPositions = ({ texts, options = [] }: KeyedPart<Texts>): number[] =>
  options.flatMap((option, at) => (texts.includes(option) ? at : []));

export function lettersNote(part: Part, positions: number[]): { letters?: string } {
  return isLettered(part) ? { letters: positions.map((at) => letterOf(at).toUpperCase()).join(", ") } : {};
}

export const optionsShown = (solution: SolutionValue, part: Part, markup: MarkupOptions): string =>
  chosenHtml(flatten(solution).map(String), part, markup);

export function samePositions(model: KeyedPart<Texts>): Guess[] {
  const positions = positionsOf(model);
  return [
    {
      label: `Picking option ${positions.map((position) => position + 1).join(" and ")}`,
      answer: ({ options }) => positions.map((position) => options?.[position] ?? null),
      remedy: "Shuffle the options.",
    },
  ];
}
