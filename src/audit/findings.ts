import { shellQuote } from "../core/text.ts";
import type { Section } from "../core/types.ts";

export const ERROR_CODES = [
  "invalid_exercise",
  "exercise_failed",
  "missing_library",
  "invalid_output",
  "timeout",
  "kernel_unavailable",
  "not_reproducible",
  "random_mismatch",
  "duplicate_options",
  "solution_not_an_option",
  "solution_does_not_fit",
  "solution_not_accepted",
  "grade_section_failed",
] as const;

export const WARNING_CODES = [
  "no_solution",
  "solution_count",
  "answer_in_random",
  "few_variants",
  "guessable",
  "bad_tex",
  "lost_backslash",
  "missing_figure",
  "no_tolerance",
  "near_zero",
  "lost_digits",
  "misprinted_number",
  "unknown_key",
  "answer_in_question",
  "solved_order",
  "solution_form",
  "small_grid",
  "feedback_is_solution",
  "bad_feedback",
  "missing_part",
  "fails_on_blank",
] as const;

/** The kind of a finding. A warning's code can be put under `allow`. */
export type FindingCode = (typeof ERROR_CODES)[number] | (typeof WARNING_CODES)[number];

/** One sight of a fault, on one seed. */
export interface Sighting {
  code: FindingCode;
  message: string;
  remedy: string;
  section: Section;
  seed: number;
  line?: number;
  /** Sightings with the same code, line and group become one finding. By default it is the message. */
  group?: string;
}

/** One fault, with where it is, the seeds that show it and the command that shows it again. */
export interface Finding extends Omit<Sighting, "group"> {
  file: string;
  /** The first seeds that show it, and how many did in all. */
  seeds: number[];
  count: number;
  command: string;
}

/** What the author calls an exercise. */
export interface Names {
  /** What `testbank run` takes. */
  run: string;
  code: string;
}

export function isError({ code }: Pick<Finding, "code">): boolean {
  return (ERROR_CODES as readonly string[]).includes(code);
}

export function reproduce(run: string, seed: number, section: Section): string {
  return `testbank run ${shellQuote(run)} --seed ${seed}${section === "solution" ? " --solution" : ""}`;
}

export function groupFindings(sightings: Sighting[], names: Names): Finding[] {
  const groups = new Map<string, { first: Omit<Sighting, "group">; seeds: Set<number> }>();
  for (const { group, ...sighting } of sightings) {
    const key = `${sighting.code}:${sighting.line}:${group ?? sighting.message}`;
    const entry = groups.get(key) ?? { first: sighting, seeds: new Set() };
    groups.set(key, entry);
    entry.seeds.add(sighting.seed);
  }
  return [...groups.values()].map(({ first, seeds }) => ({
    ...first,
    file: names.code,
    seeds: [...seeds].slice(0, 10),
    count: seeds.size,
    command: reproduce(names.run, first.seed, first.section),
  }));
}
