import { hasTolerance, marginOf } from "../../parts/number/tolerance.ts";
import { byPart, type CodeLine, type Evidence, keyClue, lineWith } from "../evidence.ts";
import type { Sighting } from "../findings.ts";

const ROUNDING = /\b(a?round|signif|formatC?|sprintf)\(|\.\d+f\b/;
const DRAWING =
  /\b(rng|random)\.(?!seed|default_rng|Random)\w+\(|default_rng\([^)]*\)\.|\.rvs\(|\b(r(norm|unif|binom|exp|pois|t|chisq|gamma|beta|geom)|sample(\.int)?|replicate|boot)\(/;

const decimalsOf = (value: number): number => {
  const [digits = "", exponent = "0"] = value.toExponential().split("e");
  return Math.max(0, (digits.split(".")[1]?.length ?? 0) - Number(exponent));
};

function onlyIn(lines: CodeLine[], others: CodeLine[]): CodeLine[] {
  const shared = new Set(others.map(({ number }) => number));
  return lines.filter(({ number }) => !shared.has(number));
}

/** A line that rounds a solution: in the value of `solutions`, or where a name that stands alone in it is assigned. */
function roundingLine(lines: CodeLine[]): number | undefined {
  const start = lines.findLastIndex(({ text }) => keyClue("solutions").test(text));
  const following = lines
    .slice(start, start + 12)
    .map(({ text }) => text)
    .join("\n");
  const value =
    following.replace(/^.*?solutions["']?\]?/, "").split(/["']?\b(?:random|explanation)\b["']?\s*[:=\]]/)[0] ?? "";
  const direct = value.split("\n").findIndex((text) => ROUNDING.test(text));
  if (start >= 0 && direct >= 0) return lines[start + direct]?.number;
  const names = [...value.matchAll(/(?:[:=[,]|\b(?:c|list|float|str)\()\s*([\w.]+)\s*(?=[,\])}]|$)/gm)].map(
    (match) => match[1],
  );
  const assignsOne = (text: string): boolean => names.includes(/^\s*([\w.]+)\s*(=|<-)/.exec(text)?.[1]);
  return lines.findLast(({ text }) => assignsOne(text) && ROUNDING.test(text))?.number;
}

/** Where the solution draws more than the exercise does, which it needs only for a simulation. */
function simulationLine({ exercise, solution }: Evidence["code"]): number | undefined {
  const draws = (lines: CodeLine[]): CodeLine[] => lines.filter(({ text }) => DRAWING.test(text));
  const [asked, solved] = [draws(onlyIn(exercise, solution)), draws(onlyIn(solution, exercise))];
  return solved.length > asked.length ? solved.at(-1)?.number : undefined;
}

/** What is left of a subtraction that should give zero has only a few bits. */
const isResidue = (value: number): boolean =>
  Number.isInteger(value * 2 ** (12 - Math.floor(Math.log2(Math.abs(value)))));

export function* precision(evidence: Evidence): Generator<Sighting> {
  const [rounding, simulation] = [roundingLine(evidence.code.solution), simulationLine(evidence.code)];
  for (const [index, rows] of byPart(evidence).entries()) {
    const values = rows.flatMap(({ pair, part }) =>
      "numbers" in part ? part.numbers.map((value) => ({ value, part, seed: pair.seed })) : [],
    );
    const at = { section: "solution", group: String(index) } as const;

    const tiny = values.filter(
      ({ value, part }) => value !== 0 && Math.abs(value) < 1e-12 && !part.abs && part.decimals === undefined,
    );
    // A small value with a relative tolerance may be meant, such as a p-value or a physical constant.
    const isNoise = tiny.some(
      ({ value, part }) => part.rel === undefined || isResidue(value) || value * (tiny[0]?.value ?? 0) < 0,
    );
    for (const { value, seed } of isNoise ? tiny : []) {
      const message = `The solution of part ${index + 1} is ${value}. If that is really zero, the answer 0 is marked wrong.`;
      const remedy = 'Give the part an absolute tolerance, such as "abs": 1e-9.';
      yield {
        ...at,
        code: "near_zero",
        message,
        remedy,
        seed,
        line: lineWith(evidence.code.solution, keyClue("solutions")),
      };
    }

    const bare = values.filter(({ part }) => !hasTolerance(part));
    const places = bare.reduce((most, { value }) => Math.max(most, decimalsOf(value)), 0);
    const atRisk = bare.find(({ value }) => marginOf({ decimals: places }, value) > marginOf({}, value));
    if (simulation !== undefined && places > 0 && bare[0]) {
      const message = `Part ${index + 1} seems to be simulated and has no tolerance, so a right answer could be marked wrong.`;
      const remedy = 'Give the part an "abs" or "rel" of a few standard errors.';
      yield { ...at, code: "no_tolerance", message, remedy, seed: bare[0].seed, line: simulation };
    } else if (rounding !== undefined && places > 0 && places <= 8 && atRisk) {
      const message = `Part ${index + 1} is rounded to ${atRisk.value} and has no tolerance, so a more exact answer could be marked wrong.`;
      const remedy = `Leave the solution unrounded, and give the part {"type": "number", "decimals": ${places}}.`;
      yield { ...at, code: "no_tolerance", message, remedy, seed: atRisk.seed, line: rounding };
    }
  }
}
