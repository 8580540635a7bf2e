import { TestBankError } from "../../core/errors.ts";
import { fold } from "../../core/text.ts";
import { readSheet } from "./sheet.ts";

export interface Student {
  id: string;
  name: string;
  /** The columns by which Canvas knows the student, if the roster is its gradebook. */
  canvas?: Record<string, string>;
}

/** Best first. */
const ID_HEADERS = [
  "student id",
  "studentid",
  "id",
  "id number",
  "student number",
  "student no",
  "sis user id",
  "username",
  "login",
  "student",
  "email",
  "email address",
];
const NAME_HEADERS = ["name", "full name", "student name", "student"];
const FIRST_NAMES = ["first name", "firstname", "given name", "first"];
const LAST_NAMES = ["last name", "lastname", "surname", "family name", "last"];
export const CANVAS_HEADERS = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"];

export function readRoster(path: string): Student[] {
  const known = [...ID_HEADERS, ...NAME_HEADERS, ...LAST_NAMES];
  const { headers, rows } = readSheet(
    path,
    (cells) => cells.some((cell) => known.includes(cell)),
    'a column such as "id" or "name"',
  );
  const column = (names: string[], except = -1): number =>
    names.map((name) => headers.indexOf(name)).find((at) => at >= 0 && at !== except) ?? -1;
  const idAt = column(ID_HEADERS);
  const isCanvas = ["student", "id", "section"].every((header) => headers.includes(header));
  const students = new Map<string, Student>();
  for (const { line, cells } of rows) {
    const cell = (at: number): string => (cells[at] ?? "").normalize("NFC").replace(/\s+/g, " ");
    const name = cell(column(NAME_HEADERS, idAt)) || `${cell(column(FIRST_NAMES))} ${cell(column(LAST_NAMES))}`.trim();
    // Canvas adds rows for its points and its posting rules, and a student of its own.
    if (/^points possible$/i.test(name) || (isCanvas && (name === "" || name === "Student, Test"))) continue;
    const id = idAt < 0 ? name : cell(idAt);
    const fail = (problem: string): TestBankError =>
      new TestBankError("invalid_exercise", `${path}: Line ${line} ${problem}`);
    if (cells.slice(headers.length).some(Boolean))
      throw fail("has more cells than the header. Put quotes around a name with a comma.");
    if (!id) throw fail("has no student id. Fill it in, or delete the line.");
    if (/^\d([.,]\d+)?E\+\d+$/i.test(id))
      throw fail(`has the id ${id}, which a spreadsheet has rounded. Format the column as text.`);
    if (students.has(fold(id)))
      throw fail(`repeats ${id}. Each student needs an id of their own, in a column called "id".`);
    const canvas = isCanvas
      ? Object.fromEntries(CANVAS_HEADERS.map((header) => [header, cell(headers.indexOf(fold(header)))]))
      : undefined;
    students.set(fold(id), { id, name, canvas });
  }
  if (students.size === 0)
    throw new TestBankError("invalid_exercise", `${path}: There are no students below its header.`);
  return [...students.values()];
}

/** The student with this id or, failing that, the only one whose id differs by case or by zeros that a spreadsheet drops. */
export function findStudent<T extends { id: string }>(students: T[], typed: string): T | undefined {
  const loosely = (id: string): string => fold(id).replace(/^0+(?=\d+(\.0+)?$)|(?<=^\d+)\.0+$/g, "");
  const exact = students.find(({ id }) => id === typed);
  const near = exact ? [exact] : students.filter(({ id }) => loosely(id) === loosely(typed));
  return near.length === 1 ? near[0] : undefined;
}
