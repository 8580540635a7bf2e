import { randomUUID } from "node:crypto";
import type { Json, Section } from "../../../core/types.ts";
import { LANGUAGES, runnerSource } from "../../../kernels/languages.ts";
import type { Prepared } from "../../instances/prepare.ts";
import { numbersInText } from "../../instances/text.ts";
import { type Evidence, lineWith } from "../evidence.ts";
import type { Sighting } from "../findings.ts";
import type { Sample } from "../sampling.ts";
import { firstDifference } from "./agreement.ts";
import { isMisleading } from "./printed-numbers.ts";

const SECTIONS = ["exercise", "solution"] as const;
const CLOCK = /\b(time|time_ns|now|utcnow|today|localtime|gmtime|strftime|Sys\.Date|date)\(/;
const UNSEEDED =
  /default_rng\(\s*(None)?\)|(RandomState|Random|seed)\(\s*(None|NULL)?\)|urandom|secrets|uuid|SystemRandom/;

export type Rerun = (prepared: Prepared, seeds: number[]) => Promise<Sample[]>;

/** The same exercise under a key of its own, so that it gets new processes, with its code changed if asked. */
function altered(prepared: Prepared, change: (pieces: string[]) => string[] = (pieces) => pieces): Prepared {
  const suffix = randomUUID();
  const alter = (section: Section): Prepared["sections"][Section] => {
    const { unit, ...rendered } = prepared.sections[section];
    return { ...rendered, unit: { ...unit, key: `${unit.key}:${suffix}`, pieces: change(unit.pieces) } };
  };
  return { ...prepared, sections: { exercise: alter("exercise"), solution: alter("solution") } };
}

const withPrelude = (prelude: string, [first, ...rest]: string[]): string[] => [`${prelude}\n${first}`, ...rest];

function* differences(
  before: Sample[],
  after: Sample[],
  same?: (a: number, b: number) => boolean,
): Generator<[number, Section, string[]]> {
  const bySeed = new Map(before.map((sample) => [sample.seed, sample]));
  for (const sample of after) {
    for (const section of SECTIONS) {
      const [old, now] = [bySeed.get(sample.seed)?.[section], sample[section]];
      const difference = old && now && firstDifference(old as unknown as Json, now as unknown as Json, "", same);
      if (difference) yield [sample.seed, section, difference];
    }
  }
}

/** Each section that worked on a seed the first time, and failed on it the second. */
function* newFailures(
  before: Sample[],
  after: Sample[],
): Generator<Pick<Sighting, "seed" | "section" | "message" | "line">> {
  const bySeed = new Map(before.map((sample) => [sample.seed, sample]));
  for (const { seed, failures } of after) {
    for (const section of SECTIONS) {
      const { detail, fault } = failures[section]?.extras ?? {};
      if (!failures[section] || !bySeed.get(seed)?.[section]) continue;
      const cause = (detail?.exception ?? fault?.problem ?? "it gave no result").split("\n")[0];
      yield { seed, section, line: detail?.line, message: `The same seed worked once, and then failed: ${cause}` };
    }
  }
}

/** Runs seeds again in new processes and in the opposite order and, if the code reads the clock, on another date. */
export async function notReproducible(
  prepared: Prepared,
  { samples, code }: Evidence,
  count: number,
  rerun: Rerun,
): Promise<Sighting[]> {
  const { language, exercise } = prepared.source;
  const seeds = samples
    .filter((sample) => sample.exercise)
    .slice(0, count)
    .map(({ seed }) => seed)
    .reverse();
  const runs = [await rerun(altered(prepared), seeds)];
  if (CLOCK.test(exercise)) {
    const later = runnerSource(LANGUAGES[language].laterClock);
    runs.push(
      await rerun(
        altered(prepared, (pieces) => withPrelude(later, pieces)),
        seeds.slice(-4),
      ),
    );
  }
  const changed = [...differences(samples, runs.flat(), (a, b) => a === b)].map(
    ([seed, section, [place, first, second]]) => ({
      seed,
      section,
      message: `The same seed gave two results: ${place} was ${first} and then ${second}.`,
      line: undefined,
    }),
  );
  return [...newFailures(samples, runs.flat()), ...changed].map(({ seed, section, message, line }) => ({
    code: "not_reproducible",
    message,
    remedy:
      "Seed every generator with #< SEED >#, and use neither the clock nor anything else that changes between runs.",
    line: line ?? lineWith(code[section], UNSEEDED, CLOCK),
    section,
    seed,
    group: "",
  }));
}

/** Runs R code again with a `toJSON` that keeps every digit, to see whether the default of 4 loses any. */
export async function lostDigits(prepared: Prepared, { samples, code }: Evidence, rerun: Rerun): Promise<Sighting[]> {
  const { language, exercise } = prepared.source;
  if (language !== "r" || !exercise.includes("toJSON")) return [];
  const exact = "toJSON <- function(..., digits = NA) jsonlite::toJSON(..., digits = digits)";
  const change = (pieces: string[]): string[] =>
    withPrelude(
      exact,
      pieces.map((piece) => piece.replaceAll("jsonlite::toJSON", "toJSON")),
    );
  const again = await rerun(
    altered(prepared, change),
    samples.slice(0, 6).map(({ seed }) => seed),
  );
  return [...differences(samples, again)].slice(0, 1).map(([seed, section, [place, rounded, full]]) => ({
    code: "lost_digits",
    message: `toJSON keeps 4 decimals by default, so ${place} is ${rounded} and not ${full}.`,
    remedy: "Write toJSON(..., digits = NA), or end the section in the list itself.",
    line: lineWith(code[section], "toJSON"),
    section,
    seed,
  }));
}

/** Runs R code again with a pander that keeps every digit, to see whether its default of 4 changes a table. */
export async function roundedTables(
  prepared: Prepared,
  { samples, code }: Evidence,
  rerun: Rerun,
): Promise<Sighting[]> {
  const { language, exercise } = prepared.source;
  if (language !== "r" || !/\bpander\b/.test(exercise)) return [];
  const again = await rerun(
    altered(prepared, (pieces) => withPrelude('pander::panderOptions("digits", 15)', pieces)),
    samples.slice(0, 6).map(({ seed }) => seed),
  );
  for (const { seed, exercise: exact } of again) {
    const asked = samples.find((sample) => sample.seed === seed)?.exercise;
    const [shown = [], kept = []] = [asked, exact].map((body) => body && numbersInText(body));
    const at = kept.findIndex((value, index) => isMisleading(shown[index] ?? value, value));
    if (at < 0 || shown.length !== kept.length) continue;
    const message = `pander keeps 4 digits by default, so students see ${shown[at]} for ${kept[at]}.`;
    const remedy = "Give it digits = 15, and round the data first if the digits are too many.";
    const line = lineWith(code.exercise, /pandoc\.table|pander(_return)?\(/);
    return [{ code: "misprinted_number", message, remedy, line, section: "exercise", seed }];
  }
  return [];
}
