// Which revision each question of an assignment file stands for.

import type { Bank } from "../bank/bank.ts";
import { secretSeed } from "../bank/generate.ts";
import type { Search } from "../bank/search.ts";
import { programOf } from "../checks/program.ts";
import { located } from "../core/errors.ts";
import type { AssignmentFile, ExerciseRecord } from "../core/types.ts";
import type { Sql } from "../db/connection.ts";
import { newRowId } from "../db/rows.ts";
import type { Assignment, Question } from "../db/tables.ts";
import { exposureOf } from "../exams/draw.ts";
import type { Slot } from "../exams/picks.ts";
import { resolvePicks } from "../exams/picks.ts";
import { sumPoints } from "../grading/mark.ts";
import { typeOf } from "../parts/registry.ts";
import type { AskedQuestion } from "./assignments.ts";
import { catalogueOf } from "./catalogue.ts";
import type { InCourse } from "./course.ts";
import { drawInstance } from "./instances.ts";

export interface Pinned {
  questions: AskedQuestion[];
  /** Those that the file no longer has. */
  removed: AskedQuestion[];
  picks: string;
  warnings: string[];
}

/** Solves one instance, so that an exercise that cannot be marked is refused now and not in front of a student. */
async function pinRecord(
  bank: Bank,
  record: ExerciseRecord,
  isProgram: boolean,
  warnings: string[],
): Promise<Omit<Question, "id" | "name" | "assignment" | "number" | "fullCredit">> {
  const { id, rev, timeout = null } = record;
  const { solved } = await drawInstance(bank, bank.prepare(record), ["sample", id], {}).catch((error) =>
    Promise.reject(located(id, error)),
  );
  const { seed, rev: _, id: __, ...shown } = solved.exercise;
  if (
    new RegExp(`\\b(${seed}${/^(\d+|[a-z]+)$/i.test(id) ? "" : `|${id}`})\\b`).test(
      JSON.stringify({ ...shown, figures: [] }),
    )
  )
    warnings.push(`${id} prints its own seed or id, so its students will see that.`);
  const counted = solved.key.filter((part) => !isProgram || !typeOf(part).isManual);
  const program = isProgram ? JSON.stringify(programOf(record)) : null;
  return { exercise: id, rev, timeout, program, points: sumPoints(counted.map(({ points }) => points)) };
}

/** An exercise that is set twice is told from itself by its points, and then by its order. */
function matchSlots(slots: Slot[], file: AssignmentFile, stored: Question[]): (Question | undefined)[] {
  const free = new Set(stored.toSorted((a, b) => (a.number ?? 1e9) - (b.number ?? 1e9)));
  const matched: (Question | undefined)[] = slots.map(() => undefined);
  for (const needsPoints of [true, false]) {
    for (const [at, { id, points, entry }] of slots.entries()) {
      const { answer } = file.questions[entry] ?? {};
      const fits = (old: Question): boolean =>
        old.exercise === id &&
        (!answer || (answer === "program") === !!old.program) &&
        (!needsPoints || (old.points === points && old.number !== null));
      matched[at] ??= [...free].find(fits);
      free.delete(matched[at] as Question);
    }
  }
  return matched;
}

export async function wasOpened(sql: Sql, assignment: string): Promise<boolean> {
  const opener = sql
    .selectFrom("sittings")
    .innerJoin("members", "members.id", "sittings.member")
    .select("member")
    .where("assignment", "=", assignment)
    .where(({ or, eb }) => or([eb("opened", "=", 1), eb("score", "is not", null)]))
    .where("role", "=", "student");
  return !!(await opener.limit(1).executeTakeFirst());
}

/** A question keeps its revision from the moment that a student has opened the assignment. */
export async function pinQuestions(
  inCourse: InCourse,
  file: AssignmentFile,
  assignment: Pick<Assignment, "id" | "picks">,
): Promise<Pinned> {
  const { bank } = inCourse;
  const [sql, catalogue] = [await bank.database.reader(), await catalogueOf(inCourse)];
  const source = {
    list: async (wanted: Search) => catalogue.search(wanted),
    seeds: async (labels: string[]) => labels.map((label) => secretSeed(bank, label)),
  };
  const { slots, picks } = await resolvePicks(source, file, assignment.id, JSON.parse(assignment.picks));
  const stored = await sql.selectFrom("questions").selectAll().where("assignment", "=", assignment.id).execute();
  const [matched, isOpened] = [matchSlots(slots, file, stored), await wasOpened(sql, assignment.id)];
  const added = slots.flatMap(({ id }, at) => (matched[at] ? [] : catalogue.find(id)));
  const warnings = [exposureOf([...new Set(added)])].filter(Boolean);

  const pin = async ({ id, points, entry }: Slot, at: number): Promise<AskedQuestion> => {
    const [old, number] = [matched[at], at + 1];
    const record = catalogue.has(id) ? catalogue.find(id) : undefined;
    if (old && (!record || record.rev === old.rev || isOpened)) {
      if (record && record.rev !== old.rev)
        warnings.push(`${id} has been edited. Students keep the revision that they opened, until you regrade.`);
      return { ...old, number, points: points ?? old.points };
    }
    const { answer = (old ? old.program : record?.check) ? "program" : "typed" } = file.questions[entry] ?? {};
    const pinned = await pinRecord(bank, catalogue.find(id), answer === "program", warnings);
    return {
      id: newRowId(),
      name: id,
      assignment: assignment.id,
      fullCredit: 0,
      ...old,
      ...pinned,
      number,
      points: points ?? pinned.points,
    };
  };
  const questions = await Promise.all(slots.map(pin));
  const removed = stored.filter((old): old is AskedQuestion => old.number !== null && !matched.includes(old));
  return { questions, removed, picks: JSON.stringify(picks), warnings: [...new Set(warnings)] };
}
