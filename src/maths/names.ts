import type { Expression } from "./expression.ts";
import type { FunctionName } from "./functions.ts";
import { FUNCTIONS, functionNamed } from "./functions.ts";

const GREEK_NAMES =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega";
const capital = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

/** Each Greek letter by its name. */
export const GREEK: Record<string, string> = Object.fromEntries(
  GREEK_NAMES.split(" ").flatMap((name, at) => {
    const letter = String.fromCharCode(0x3b1 + at);
    const hasCapital = /^(gamma|delta|theta|lambda|xi|sigma|phi|psi|omega)$/.test(name);
    return name === "omicron" ? [] : [[name, letter], ...(hasCapital ? [[capital(name), letter.toUpperCase()]] : [])];
  }),
);

/** A name and its subscript, as in x1, x_1 and theta_max. */
function split(name: string): [stem: string, subscript: string] {
  const [, stem = name, subscript = ""] = /^(.+?)(?:_|(?=\d+$))(.+)$/.exec(name) ?? [];
  return [stem, subscript];
}

/** Every way to type a variable. */
export function spellingsOfVariable(name: string): string[] {
  const [stem, subscript] = split(name);
  const greek = Object.entries(GREEK).find((pair) => pair.includes(stem === "lamda" ? "lambda" : stem)) ?? [];
  const stems = [stem, ...greek, ...(greek[0] ? [`var${greek[0]}`] : [])];
  const lowered = subscript.replace(/\d/g, (digit) => String.fromCharCode(0x2080 + Number(digit)));
  const endings = subscript
    ? [`_${subscript}`, `_{${subscript}}`, ...(/^\d+$/.test(subscript) ? [subscript, lowered] : [])]
    : [""];
  return stems.flatMap((start) => endings.map((ending) => start + ending));
}

export function variableTex(name: string): string {
  const word = (text: string): string =>
    Object.hasOwn(GREEK, text) ? `\\${text}` : /^\D\D/.test(text) ? `\\mathit{${text.replaceAll("_", "\\_")}}` : text;
  const [stem, subscript] = split(name === "lamda" ? "lambda" : name);
  return subscript ? `${word(stem)}_{${word(subscript)}}` : word(stem);
}

/** The variables of a part that names none. */
export const ANY_LETTER = [
  ..."abcdfghijklmnopqrstuvwxyzABCDFGHIJKLMNOPQRSTUVWXYZ",
  ...Object.keys(GREEK).filter((name) => name !== "pi"),
];

export type Meaning = Expression | { function: FunctionName };

const STANDARD: [string, Meaning][] = [
  ...["e", "E"].map((name): [string, Meaning] => [name, { op: "constant", name: "e" }]),
  ...["pi", "Pi", "PI", "π"].map((name): [string, Meaning] => [name, { op: "constant", name: "pi" }]),
  ...(Object.keys(FUNCTIONS) as FunctionName[]).flatMap((name) =>
    [name, ...(functionNamed(name).also?.split(" ") ?? [])]
      // As a name it would swallow the start of log(b).
      .filter((spelling) => spelling !== "logb")
      .flatMap((spelling) => [spelling, capital(spelling), spelling.toUpperCase()])
      .map((spelling): [string, Meaning] => [spelling, { function: name }]),
  ),
];
const STANDARD_BY_NAME = new Map(STANDARD);

/** What each name means, where a variable takes the place of a constant or a function of the same name. */
export class Names {
  readonly #variables: Map<string, Meaning>;
  readonly #longest: number;

  constructor(variables: string[]) {
    const meaning = (name: string): Meaning => ({ op: "variable", name });
    const spellings = variables.flatMap((name) =>
      spellingsOfVariable(name).map((spelling) => [spelling, meaning(name)] as const),
    );
    this.#variables = new Map([...spellings, ...variables.map((name) => [name, meaning(name)] as const)]);
    this.#longest = Math.max("factorial".length, ...[...this.#variables.keys()].map(({ length }) => length));
  }

  /** The longest name at this place in the text. */
  at(text: string, offset: number): { length: number; meaning: Meaning } | undefined {
    if (!/\p{L}/u.test(text.charAt(offset))) return undefined;
    for (let length = Math.min(this.#longest, text.length - offset); length > 0; length--) {
      const word = text.slice(offset, offset + length);
      const meaning = this.#variables.get(word) ?? STANDARD_BY_NAME.get(word);
      if (meaning) return { length, meaning };
    }
    return undefined;
  }
}
