import { sha256 } from "../core/revision.ts";
import { drawDistinct, type ExamBank, findExercises, type Reporter } from "../exams/draw.ts";
import { MANIFEST_FORMAT } from "../exams/manifest.ts";
import { isWithin, marginOf } from "../parts/number/tolerance.ts";
import type { ItemPart } from "./item.ts";
import { type Group, type Item, itemOf, type Response, refuse } from "./item.ts";
import { moodle } from "./moodle.ts";
import { qti } from "./qti.ts";

export const LMS_FORMATS = { moodle, qti };

export interface ExportOrder {
  ids: string[];
  format: keyof typeof LMS_FORMATS;
  variants: number;
  /** Seeds come from it, so that another export of the same exercise has other variants. */
  name: string;
}

export interface Exported {
  file: Uint8Array;
  manifest: { format: number; id: string; variants: { label: string; id: string; rev: string; seed: number }[] };
}

/** For each field of a part, responses that TestBank takes, and wrong ones that come close. */
function probesOf({ key, input, options }: ItemPart, step: number): { right: Response[]; wrong: Response[] }[] {
  const around = (value: number): { right: number[]; wrong: number[] } => {
    const outside = marginOf(key, value) * 1.001 + Math.max(step, Math.abs(value) * 1e-12);
    const typed = [...Array(17).keys()].map((digits) => Number(value.toPrecision(digits + 1)));
    return {
      right: [value, ...typed.filter((near) => isWithin(key, value, near))],
      wrong: [value - outside, value + outside],
    };
  };
  switch (input.kind) {
    case "number":
      return [around(input.value)];
    case "numbers":
      return input.values.map(around);
    case "text":
      return [{ right: input.texts, wrong: [`${input.texts.join("")}?`] }];
    case "one":
    case "several":
      return [{ right: [input.right], wrong: options.flatMap((_, at) => (input.right.includes(at) ? [] : [[at]])) }];
    case "essay":
      return [];
  }
}

/** Whole sets of responses, which between them hold every one of each field's. */
function roundsOf(fields: Response[][]): Response[][] {
  const count = Math.max(...fields.map(({ length }) => length));
  return Array.from({ length: count }, (_, round) => fields.map((own) => own[round % own.length] ?? []));
}

function checkItem(item: Item, mark: ((responses: Response[]) => number) | undefined, step: number): void {
  const probes = item.parts.flatMap((part) => probesOf(part, step));
  if (probes.length === 0) return;
  if (
    !mark ||
    !roundsOf(probes.map(({ right }) => right)).every((responses) => Math.abs(mark(responses) - 1) < 1e-5) ||
    roundsOf(probes.map(({ wrong }) => wrong)).some((responses) => mark(responses) !== 0)
  ) {
    throw refuse(item, `would be marked wrongly in ${item.label}, as the file reads back`);
  }
}

/** A question bank for an LMS, read back and checked before it is handed over. */
export async function exportExercises(
  bank: ExamBank,
  { ids, format, variants, name }: ExportOrder,
  reporter: Reporter,
): Promise<Exported> {
  const lms = LMS_FORMATS[format];
  const groups: Group[] = [];
  const manifest: Exported["manifest"] = { format: MANIFEST_FORMAT, id: name, variants: [] };
  for (const record of await findExercises(bank, ids, reporter)) {
    const { id, rev, title } = record;
    // Moodle adds an import to any category of the same name, where a mended key's old variants would still be drawn.
    const origin = `(${[...name].slice(0, 40).join("")} ${sha256(JSON.stringify([name, rev, variants])).slice(0, 6)})`;
    const takers = Array.from({ length: variants }, (_, index) => ({
      label: ["export", name, id, String(index + 1).padStart(6, "0")],
    }));
    const items = (await drawDistinct(bank, record, takers, reporter)).map((solved, index) => {
      const label = `${id} variant ${String(index + 1).padStart(String(variants).length, "0")} ${origin}`;
      manifest.variants.push({ label, id, rev, seed: solved.exercise.seed });
      return itemOf(solved, label, lms);
    });
    groups.push({ id, title: [id, [...title].slice(0, 150).join(""), origin].filter(Boolean).join(" "), items });
  }
  const warnings = new Set(
    groups.flatMap(({ id, items }) => items.flatMap(({ losses }) => losses.map((loss) => `${id}: ${loss}.`))),
  );
  const file = lms.write(groups, (message) => warnings.add(message));
  const markers = lms.read(file);
  // Canvas rounds to 4 decimals, so it cannot tell a bound from what lies just past it.
  for (const [index, item] of groups.flatMap(({ items }) => items).entries())
    checkItem(item, markers[index], format === "qti" ? 1.1e-4 : 1e-300);
  for (const message of warnings) reporter.warn(message);
  return { file, manifest };
}
