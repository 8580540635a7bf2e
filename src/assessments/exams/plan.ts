// Decides which exercise, revision and seed each student gets for each question.

import { nanoid } from "nanoid";
import { TestBankError } from "../../common/core/errors.ts";
import { createUniqueNamer, toSafeFileName } from "../../common/core/text.ts";
import type { Summary } from "../../common/core/types.ts";
import { computeFingerprint, describeFingerprintChange } from "../../exercises/engine/fingerprint.ts";
import type { SolvedInstance } from "../../exercises/grading/instance.ts";
import type { KeyedPart } from "../../exercises/parts/part-type.ts";
import { getPreferredId, listStudentIds, type Student } from "../roster/students.ts";
import { drawDistinctVariants, type ExamBank, extractVisibleContent, findExercises, type Reporter } from "./draw.ts";
import type { ExamFile } from "./exam-file.ts";
import {
  MANIFEST_FORMAT,
  type Manifest,
  type Paper,
  type PinnedQuestion,
  recordGradeSection,
  sumKeyPoints,
} from "./manifest.ts";
import { forEachInParallel } from "./parallel.ts";
import { type QuestionSlot, resolvePicks } from "./picks.ts";
import { findReusableSheet } from "./sheets/plan.ts";
import { shuffleQuestions } from "./shuffle.ts";

/** One exercise alone leaves the cores idle while its kernel starts, and between its rounds of draws. */
const EXERCISES_AT_ONCE = 3;

/** The manifest and the instances on each paper. At this stage, each paper's `file` has no folder or extension. */
export interface ExamPlan {
  manifest: Manifest;
  instances: SolvedInstance[][];
  slots: QuestionSlot[];
}

type Recipient = Student & Pick<Paper, "spare">;

/** Divides a question's points among its parts, in proportion to theirs. */
function distributePoints(key: KeyedPart[], points: number | undefined): KeyedPart[] {
  if (points === undefined) return key;
  const total = sumKeyPoints(key);
  return key.map((part) => ({ ...part, points: total ? (points * part.points) / total : points / key.length }));
}

/** Returns names that are valid on any file system and unique even if case is ignored. */
function chooseFileNames(students: Recipient[], earlier: Map<string, Paper>): string[] {
  const getStem = (paper: Paper): string => toSafeFileName(paper.file.replace(/^papers\/|\.\w+$/g, ""), 100);
  const makeUnique = createUniqueNamer([...earlier.values()].map(getStem));
  return students.map((student) => {
    const old = earlier.get(student.id);
    if (old) return getStem(old);
    const id = getPreferredId(student);
    const { name } = student;
    return makeUnique(toSafeFileName(name === id || student.spare ? id : `${id} ${name}`) || "paper");
  });
}

/**
 * If a roster of SIS ids or logins is replaced by Canvas's gradebook, students keep their old ids and so their papers.
 */
function keepEarlierId(student: Recipient, earlier: Map<string, Paper>): Recipient {
  if (earlier.has(student.id)) return student;
  const earlierId = listStudentIds(student).find((id) => earlier.has(id) && !earlier.get(id)?.canvas);
  return { ...student, id: earlierId ?? student.id };
}

/** Decides every paper's questions. Choices in the earlier manifest are kept. */
export async function planExam(
  bank: ExamBank,
  exam: ExamFile,
  roster: Recipient[],
  earlier: Manifest | undefined,
  reporter: Reporter,
): Promise<ExamPlan> {
  // Titles are reused every term, so seeds are never derived from the title.
  const examId = earlier?.id ?? exam.id ?? nanoid();
  if (exam.id && exam.id !== examId)
    reporter.warn(
      `This folder already holds the exam with the id "${examId}", and keeps that id. For a new exam, use a new folder.`,
    );
  const known = new Map(
    [...(earlier?.papers ?? []), ...(earlier?.withdrawn ?? [])].map((paper) => [paper.student, paper]),
  );
  const students = roster.map((student) => keepEarlierId(student, known));
  const { slots, picks } = await resolvePicks(bank, exam, examId, earlier?.picks ?? []);
  const findPinned = (paper: Paper | undefined, { id, use }: QuestionSlot): PinnedQuestion | undefined =>
    paper?.questions.filter((question) => question.id === id)[use];

  const drawn = new Map<QuestionSlot, SolvedInstance[]>();
  const records = await findExercises(
    bank,
    slots.map((slot) => slot.id),
    reporter,
  );
  const drawExercise = async (record: Summary): Promise<void> => {
    const { id } = record;
    const uses = slots.filter((slot) => slot.id === id);
    const rev = earlier?.papers[0]?.questions.find((question) => question.id === id)?.rev ?? record.rev;
    if (rev !== record.rev)
      reporter.warn(
        `${id} has been edited, but this folder keeps the revision that its papers were made with. To use the edited one, build in a new folder.`,
      );
    const requests = uses.flatMap((slot) =>
      students.map((student) => ({
        label: ["exam", examId, student.id, id, slot.use],
        pinned: findPinned(known.get(student.id), slot)?.seed,
      })),
    );
    const solved = await drawDistinctVariants(bank, { id, rev }, requests, reporter);
    if (new Set(solved.map(({ key }) => key.length)).size > 1) {
      throw new TestBankError(
        "not_gradable",
        `${id} has a number of parts that varies with the seed, so it cannot go on an exam. Fix it first.`,
      );
    }
    for (const slot of uses) drawn.set(slot, solved.slice(slot.use * students.length));
  };
  await forEachInParallel(records, drawExercise, EXERCISES_AT_ONCE);

  const instances = students.map((_, index) => slots.map((slot) => drawn.get(slot)?.[index] as SolvedInstance));
  const files = chooseFileNames(students, known);
  const papers = students.map(({ id: student, name, canvas, section, spare }, index): Paper => {
    const questions = slots.map((slot, at): PinnedQuestion => {
      const solved = instances[index]?.[at] as SolvedInstance;
      const { exercise, key } = solved;
      const asked = computeFingerprint(extractVisibleContent(exercise), "exercise");
      const old = findPinned(known.get(student), slot);
      if (old?.asked && describeFingerprintChange(old.asked, asked)) {
        throw new TestBankError(
          "conflict",
          `${slot.id} no longer gives the question that ${student}'s paper has, perhaps because a library changed. Use a new folder.`,
        );
      }
      return {
        id: slot.id,
        rev: exercise.rev,
        seed: exercise.seed,
        key: distributePoints(key, slot.points),
        gradeSection: recordGradeSection(solved),
        asked,
      };
    });
    const paper = {
      student,
      name,
      file: files[index] ?? "",
      canvas,
      section,
      spare,
      questions: exam.shuffle ? shuffleQuestions(questions, slots, exam) : questions,
    };
    return { ...paper, sheet: findReusableSheet(paper, known.get(student)) };
  });
  const enrolled = new Set(students.map(({ id }) => id));
  const hasLeft = (paper: Paper): boolean => !enrolled.has(paper.student);
  for (const { student } of earlier?.papers.filter(hasLeft) ?? [])
    reporter.warn(`${student} is no longer on the roster, and has no paper now.`);
  return {
    instances,
    slots,
    manifest: {
      format: papers.some(({ spare }) => spare) || exam.shuffle ? MANIFEST_FORMAT : 1,
      id: examId,
      hasRandomId: earlier ? earlier.hasRandomId : exam.id === undefined || undefined,
      title: exam.title,
      language: exam.language,
      picks,
      papers,
      withdrawn: [...known.values()].filter(hasLeft),
    },
  };
}
