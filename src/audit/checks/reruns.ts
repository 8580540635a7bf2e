import { randomUUID } from "node:crypto";
import type { Json, Section } from "../../core/types.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { numbersInText } from "../../engine/text.ts";
import { LANGUAGES } from "../../runtime/languages/registry.ts";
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
    const { unit, lines, ...rendered } = prepared.sections[section];
    const pieces = change(unit.pieces);
    // A change adds lines only above the code, and errors still have to name the author's own.
    const added = pieces.join().split("\n").length - unit.pieces.join().split("\n").length;
    const shifted = [...Array<number>(added).fill(lines[0] ?? 1), ...lines];
    return { ...rendered, lines: shifted, unit: { ...unit, key: `${unit.key}:${suffix}`, pieces } };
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
    const later = LANGUAGES[language].source(LANGUAGES[language].laterClock);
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

type Loss = [seed: number, section: Section, what: string];

function* lostInTables(before: Sample[], exact: Sample[]): Generator<Loss> {
  for (const { seed, exercise } of exact) {
    const asked = before.find((sample) => sample.seed === seed)?.exercise;
    const [shown = [], kept = []] = [asked, exercise].map((body) => body && numbersInText(body));
    const at = kept.findIndex((value, index) => isMisleading(shown[index] ?? value, value));
    if (at >= 0 && shown.length === kept.length) yield [seed, "exercise", `students see ${shown[at]} for ${kept[at]}`];
  }
}

function* lostInJson(before: Sample[], exact: Sample[]): Generator<Loss> {
  for (const [seed, section, [place, rounded, full]] of differences(before, exact))
    yield [seed, section, `${place} is ${rounded} and not ${full}`];
}

/** Runs the code again with each library that rounds by default made to keep every digit, to see whether any are lost. */
export async function lostDigits(
  prepared: Prepared,
  { language, samples, code }: Evidence,
  rerun: Rerun,
): Promise<Sighting[]> {
  const sightings: Sighting[] = [];
  for (const { writes, habit, call, prelude, rewrite = String, remedy } of LANGUAGES[language].digitProbes) {
    if (!call.test(prepared.source.exercise)) continue;
    const exact = await rerun(
      altered(prepared, (pieces) =>
        withPrelude(
          prelude,
          pieces.map((piece) => rewrite(piece)),
        ),
      ),
      samples.slice(0, 6).map(({ seed }) => seed),
    );
    const [loss] = (writes === "json" ? lostInJson : lostInTables)(samples, exact);
    if (!loss) continue;
    const [seed, section, what] = loss;
    const message = `${habit} by default, so ${what}.`;
    sightings.push({
      code: writes === "json" ? "lost_digits" : "misprinted_number",
      message,
      remedy,
      line: lineWith(code[section], call),
      section,
      seed,
    });
  }
  return sightings;
}
