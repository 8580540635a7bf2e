import { TestBankError } from "../core/errors.ts";
import type { PaperMarksRequest } from "../core/types.ts";
import { rulesOf } from "../courses/assignment-file.ts";
import { assignmentCalled, questionsOf } from "../courses/assignments.ts";
import { changeCourse, type InCourse } from "../courses/course.ts";
import { writeLog } from "../courses/log.ts";
import { membersOf, shownId, studentIndexOf } from "../courses/members.ts";
import { loadStandings } from "../courses/standing.ts";
import { findScoreChanges, saveTotals } from "../courses/totals.ts";
import { newRowId, upsert } from "../db/rows.ts";
import type { Assignment } from "../db/tables.ts";
import type { ScoreChange } from "../plans/plan.ts";

const REASON = "Marked on paper";

export interface PaperMarksEntered {
  id: string;
  entered: number;
  moved: ScoreChange[];
  warnings: string[];
}

/** A paper exam is an assignment with no questions, whose totals are all set by hand. An instructor's own change to one stands. */
export function enterPaperMarks(
  inCourse: InCourse,
  { id, title, points, marks }: PaperMarksRequest,
): Promise<PaperMarksEntered> {
  const { actor, course } = inCourse;
  const rules = rulesOf({ id, title, solutions: "never", questions: [] as never }, course.timezone);
  return changeCourse(inCourse, async (sql) => {
    const old = await assignmentCalled(sql, course.id, rules.slug);
    if (old && (await questionsOf(sql, old.id)).length > 0)
      throw new TestBankError(
        "conflict",
        `${rules.slug} is an assignment with questions of its own. Give the exam's column another id.`,
      );
    const fresh = {
      ...rules,
      id: newRowId(),
      course: course.id,
      picks: "[]",
      copiedFrom: null,
      delivery: "paper" as const,
      released: Date.now(),
      makeUpFor: null,
      students: null,
      editedOnPage: 0 as const,
      stale: 0,
      created: Date.now(),
    };
    const assignment: Assignment = { ...(old ?? fresh), title, points };
    const students = await membersOf(sql, course.id, "student");
    const [index, scores, warnings] = [studentIndexOf(students), new Map<string, number>(), [] as string[]];
    for (const { student, name, score } of marks) {
      const member = index.find(student, name)?.member;
      if (member && scores.has(member.id)) throw new TestBankError("bad_request", `${student} has two marks.`);
      if (member) scores.set(member.id, score);
      else warnings.push(`${student} is no one student of ${course.id}, and was left out.`);
    }
    if (scores.size === 0)
      throw new TestBankError("not_found", `None of these marks is of a student of ${course.id}. Check its roster.`);
    await upsert(sql, "assignments", [assignment]);
    const before = await loadStandings(sql, course, old ?? assignment, students);
    const after = before.map(({ sitting, ...standing }) => {
      const override = scores.get(standing.member.id);
      const isOwn = sitting.override !== null && sitting.reason !== REASON;
      if (override === undefined && sitting.reason === REASON)
        warnings.push(
          `${shownId(standing.member)} has no final score now, and keeps ${sitting.override} from an earlier run.`,
        );
      if (isOwn && override !== undefined && override !== sitting.override)
        warnings.push(`${shownId(standing.member)} keeps the mark that was given in the course.`);
      return {
        ...standing,
        assignment,
        sitting: override === undefined || isOwn ? sitting : { ...sitting, override, reason: REASON },
      };
    });
    const why = { action: "entered a paper's marks", reason: title };
    await writeLog(sql, course.id, actor, [{ ...why, assignment: assignment.slug }]);
    const moved = after.flatMap((standing, at) => findScoreChanges(before[at] ?? standing, standing));
    await saveTotals(sql, after, old?.points !== points);
    return {
      id: assignment.slug,
      entered: scores.size,
      moved,
      warnings,
    };
  });
}
