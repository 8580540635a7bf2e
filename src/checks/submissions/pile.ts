import { findStudent, type Student } from "../../bank/files/roster.ts";
import { isObject } from "../../core/json.ts";
import { isGenuine, type Payload, type Receipt } from "./receipt.ts";

export type Flag = "altered" | "unreadable" | "late" | "repeated" | "not_on_roster" | "identical_files" | "missing";

export interface PileRow {
  student: string;
  name: string;
  exercise: string;
  rev: string;
  time: string;
  /** Null where there is no genuine receipt to take it from. */
  score: number | null;
  points: number | null;
  flags: Flag[];
  note: string;
  file: string;
}

export interface PileOptions {
  publicKey: string;
  roster?: Student[];
  due?: Date;
}

const EMPTY = { student: "", name: "", exercise: "", rev: "", time: "", score: null, points: null, note: "", file: "" };

function isReceipt(value: unknown): value is Receipt {
  return isObject(value) && typeof value.payload === "string" && typeof value.signature === "string";
}

function rowOf(
  file: string,
  content: unknown,
  { publicKey, roster, due }: PileOptions,
): PileRow & { program?: string } {
  if (!isReceipt(content)) return { ...EMPTY, file, flags: ["unreadable"], note: "This is not a receipt." };
  if (!isGenuine(content, publicKey)) {
    const student = /"student": ?"([^"]{1,200})"/.exec(content.payload)?.[1] ?? "";
    return { ...EMPTY, student, file, flags: ["altered"], note: "It was changed, or another bank signed it." };
  }
  const { student, id, rev, time, score, points, file: main, files }: Payload = JSON.parse(content.payload);
  const listed = roster && findStudent(roster, student);
  const flags: Flag[] = [
    ...(due && new Date(time) > due ? ["late" as const] : []),
    ...(roster && !listed ? ["not_on_roster" as const] : []),
  ];
  const note = listed && listed.id !== student ? `The id was typed as ${student}.` : "";
  const program = Object.entries(files).find(([name]) => name.toLowerCase() === main.toLowerCase())?.[1];
  return {
    student: listed?.id ?? student,
    name: listed?.name ?? "",
    exercise: id,
    rev,
    time,
    score,
    points,
    flags,
    note,
    file,
    program,
  };
}

/** One row for each receipt, and one for each student on the roster who has no genuine one. */
export function reviewPile(receipts: [file: string, content: unknown][], options: PileOptions): PileRow[] {
  const rows = receipts.map(([file, content]) => rowOf(file, content, options));
  const genuine = rows.filter(({ score }) => score !== null);
  for (const row of genuine) {
    const others = genuine.filter((other) => other !== row && other.exercise === row.exercise);
    if (others.some(({ student }) => student === row.student)) row.flags.push("repeated");
    const twins = new Set(
      others
        .filter(({ student, program }) => student !== row.student && program && program === row.program)
        .map(({ student }) => student),
    );
    if (twins.size === 0) continue;
    row.flags.push("identical_files");
    row.note = `${row.note} The program is the same as that of ${[...twins].slice(0, 10).join(", ")}.`.trim();
  }
  const missing = (options.roster ?? []).filter(({ id }) => !genuine.some(({ student }) => student === id));
  return [
    ...rows.map(({ program: _, ...row }) => row),
    ...missing.map(({ id, name }): PileRow => ({ ...EMPTY, student: id, name, flags: ["missing"] })),
  ].sort((a, b) => a.student.localeCompare(b.student, "en") || a.time.localeCompare(b.time));
}
