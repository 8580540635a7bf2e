import type { KeyedPart } from "../../grading/answer-key.ts";
import { marginOf } from "../../grading/tolerance.ts";
import { drawDistinct, type ExamBank, findExercise, type Reporter, warnIfExposed } from "../draw.ts";
import { MANIFEST_FORMAT } from "../manifest.ts";
import { type Group, type Item, itemOf, type Response, refuse, rightPositions } from "./item.ts";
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

/** For each field of a part, the right response and wrong ones that come close. */
function probesOf(key: KeyedPart, step: number): { right: Response; wrong: Response[] }[] {
  if ("numbers" in key) {
    return key.numbers.map((value) => {
      const outside = marginOf(key, value) * 1.001 + Math.max(step, Math.abs(value) * 1e-12);
      return { right: value, wrong: [value - outside, value + outside] };
    });
  }
  if (!key.options || key.type === "text") return [{ right: key.texts[0] ?? "", wrong: [`${key.texts.join("")}?`] }];
  const [right, all] = [rightPositions(key), key.options.map((_, at) => at)];
  const others = all.filter((at) => !right.includes(at));
  return [{ right, wrong: [...others.map((at) => [at]), ...(key.type === "multi" && others.length > 0 ? [all] : [])] }];
}

function checkItem(item: Item, mark: ((responses: Response[]) => number) | undefined, step: number): void {
  if (item.parts[0]?.key.type === "essay") return;
  const probes = item.parts.flatMap(({ key }) => probesOf(key, step));
  const rounds = Math.max(...probes.map(({ wrong }) => wrong.length));
  const misses = Array.from({ length: rounds }, (_, round) =>
    probes.map(({ wrong }) => wrong[round % wrong.length] ?? []),
  );
  if (
    !mark ||
    !(Math.abs(mark(probes.map(({ right }) => right)) - 1) < 1e-5) ||
    misses.some((responses) => mark(responses) !== 0)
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
  for (const id of new Set(ids)) {
    const record = await findExercise(bank, id);
    warnIfExposed(record, reporter);
    const takers = Array.from({ length: variants }, (_, index) => ({
      label: ["export", name, id, String(index + 1).padStart(6, "0")],
    }));
    const items = (await drawDistinct(bank, record, takers, reporter)).map((solved, index) => {
      const label = `${id} variant ${String(index + 1).padStart(String(variants).length, "0")}`;
      manifest.variants.push({ label, id, rev: record.rev, seed: solved.exercise.seed });
      return itemOf(solved, label, lms.filePrefix);
    });
    groups.push({ id, title: record.title, items });
  }
  const warnings = new Set<string>();
  const file = lms.write(groups, (message) => warnings.add(message));
  const markers = lms.read(file);
  // Canvas cannot tell apart numbers that agree to 4 decimals.
  for (const [index, item] of groups.flatMap(({ items }) => items).entries())
    checkItem(item, markers[index], format === "qti" ? 1e-4 : 1e-300);
  for (const message of warnings) reporter.warn(message);
  return { file, manifest };
}
