import { leaves } from "../../../core/json.ts";
import { plural } from "../../../core/text.ts";
import type { Json } from "../../../core/types.ts";
import type { KeyedPart } from "../../../grading/answer-key.ts";
import { markPart } from "../../../grading/mark.ts";
import { byPart, type Evidence, keyClue, lineWith } from "../evidence.ts";
import type { Sighting } from "../findings.ts";
import { brief } from "./agreement.ts";

const FEW_VARIANTS = 30;
const GUESSABLE_SHARE = 0.8;
/** On fewer seeds than this, chance alone would raise these warnings. */
const MIN_SEEDS = 10;

function passes(part: KeyedPart, answer: Json | undefined): boolean {
  const values = [answer ?? null].flat(2);
  if (!values.every((value) => typeof value === "number" || typeof value === "string")) return false;
  // A letter would pass as the name of an option.
  if (part.options && !values.every((value) => part.options?.includes(String(value)))) return false;
  return markPart(part, values).result === "correct";
}

/** Each value in `random`, and each item of a short one. */
function placesIn(random: Record<string, Json>): Map<string, Json> {
  const places = new Map(Object.entries(random).map(([key, value]) => [`random.${key}`, value]));
  for (const [root, value] of [...places]) {
    if (!Array.isArray(value) || value.length <= 10)
      for (const [place, leaf] of leaves(value, root)) if (places.size < 500) places.set(place, leaf);
  }
  return places;
}

export function* answerInRandom(evidence: Evidence): Generator<Sighting> {
  for (const [index, rows] of byPart(evidence).entries()) {
    const [first] = rows;
    if (!first || rows.length < MIN_SEEDS / 2) continue;
    let suspects = [...placesIn(first.pair.exercise.random).keys()];
    for (const { pair, part } of rows) {
      if (suspects.length === 0) break;
      const places = placesIn(pair.exercise.random);
      suspects = suspects.filter((place) => passes(part, places.get(place)));
    }
    const [place] = suspects;
    if (!place) continue;
    yield {
      code: "answer_in_random",
      message: `${place} holds the answer to part ${index + 1} on every seed, and the exercise body is public.`,
      remedy: "Give it only in the solution's `random`.",
      line: lineWith(evidence.code.exercise, keyClue("random")),
      section: "exercise",
      seed: first.pair.seed,
    };
  }
}

export function* fewVariants({ access, pairs, variants, code }: Evidence): Generator<Sighting> {
  if (access !== "practice" || pairs.length < MIN_SEEDS || variants > Math.min(FEW_VARIANTS, pairs.length / 2)) return;
  yield {
    code: "few_variants",
    message: `${pairs.length} seeds gave only ${plural(variants, "variant")}, so the solutions of odd seeds give away those of even seeds.`,
    remedy: 'Draw from more values. Or set "access" to "graded" if it is for marks, and to "open" if it is not.',
    line: lineWith(code.exercise, /random\.|rng\.|sample|\br[a-z]+\(/),
    section: "exercise",
    seed: pairs[1]?.seed ?? 1,
  };
}

/** Answers that a student could give on every seed without reading the question, each with how to say it. */
function guessesFor(parts: KeyedPart[]): { label: string; answer: (part: KeyedPart) => Json }[] {
  return parts.slice(0, 20).flatMap((model) => {
    const value = "numbers" in model ? model.numbers : model.type === "multi" ? model.texts : model.texts.slice(0, 1);
    const fixed = { label: `The answer ${brief(value.length === 1 ? value[0] : value)}`, answer: (): Json => value };
    if (!model.options) return [fixed];
    const positions = value.map((text) => model.options?.indexOf(String(text)) ?? 0);
    const label = `Picking option ${positions.map((position) => position + 1).join(" and ")}`;
    return [
      fixed,
      { label, answer: (part: KeyedPart): Json => positions.map((position) => part.options?.[position] ?? null) },
    ];
  });
}

export function* guessable(evidence: Evidence): Generator<Sighting> {
  if (evidence.variants <= 1) return;
  for (const [index, rows] of byPart(evidence).entries()) {
    for (const { label, answer } of rows.length < MIN_SEEDS ? [] : guessesFor(rows.map(({ part }) => part))) {
      const passed = rows.filter(({ part }) => passes(part, answer(part)));
      if (passed.length <= GUESSABLE_SHARE * rows.length) continue;
      yield {
        code: "guessable",
        message: `${label} passes part ${index + 1} on ${passed.length} of ${rows.length} seeds.`,
        remedy: label.startsWith("Picking")
          ? "Shuffle the options."
          : 'Draw so that the answer varies more than any tolerance. If it is meant to be fixed, put "guessable" under "allow".',
        line: lineWith(evidence.code.solution, keyClue("solutions")),
        section: "solution",
        seed: passed[0]?.pair.seed ?? 1,
      };
      break;
    }
  }
}
