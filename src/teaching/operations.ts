// All that instructors and authors can ask of courses. The HTTP API, its description and the commands come from this table.

import type { Bank } from "../bank/bank.ts";
import type { ProgramRunner } from "../checks/submissions/program-runner.ts";
import type { CourseRequestName } from "../core/schemas.ts";
import { validated } from "../core/schemas.ts";
import type {
  CourseSettingsRequest,
  EssayMarkRequest,
  ExtensionRequest,
  InstructorRequest,
  NewCourseRequest,
  OverrideRequest,
  PlatformRequest,
  RegradeRequest,
} from "../core/types.ts";
import { assign, unassign } from "../courses/assign.ts";
import { parseAssignment } from "../courses/assignment-file.ts";
import { giveExercises } from "../courses/catalogue.ts";
import type { CourseSummary, InCourse } from "../courses/course.ts";
import { addCourse, changeSettings, findCourse, listCourses } from "../courses/course.ts";
import { changeInstructor, personalLinks } from "../courses/links.ts";
import { loadRoster } from "../courses/roster.ts";
import type { Course } from "../db/tables.ts";
import { analyse } from "../gradebook/analysis.ts";
import { essayQueue, markEssay } from "../gradebook/essays.ts";
import { extend } from "../gradebook/extend.ts";
import type { GradebookFormat } from "../gradebook/files.ts";
import { gradebookJson } from "../gradebook/files.ts";
import { readGradebook } from "../gradebook/gradebook.ts";
import { eraseStudent, exportStudent, readLog, workJson } from "../gradebook/history.ts";
import { overrideMark } from "../gradebook/override.ts";
import { overviewOf } from "../gradebook/overview.ts";
import { enterPaperMarks } from "../gradebook/paper-marks.ts";
import { regrade } from "../gradebook/regrade.ts";
import { allPlatforms, invite, platformSummary, removePlatform, savePlatform } from "../lti/platforms.ts";
import { syncRoster } from "../lti/roster.ts";
import { lmsStatus, resend } from "../lti/status.ts";
import type { LtiTool } from "../lti/tool.ts";
import type { Actor } from "../policy/courses.ts";
import { authorizeRoute } from "../policy/entry-points.ts";

/** What the operations run on. */
export interface Services {
  bank: Bank;
  tool: LtiTool;
  /** It is asked for only when stored programs have to be run again. */
  programRunner: () => Promise<ProgramRunner>;
}

export interface OperationRequest extends Services {
  actor: Actor;
  /** The server's public URL. */
  site: string;
  /** What the route's path holds. */
  course?: string;
  assignment?: string;
}

type CourseRequest = Omit<OperationRequest, "course" | "assignment"> & InCourse & { slug: string };
type InputName = CourseRequestName extends `course:${infer Name}` ? Name : never;

export interface CourseOperation<Given = never, Result = unknown> {
  route: string;
  summary: string;
  takes: CourseRequestName;
  run: (request: OperationRequest, input: Given) => Promise<Result>;
}

function onBank<Given, Result>(
  route: string,
  summary: string,
  takes: InputName,
  run: (request: OperationRequest, input: Given) => Promise<Result>,
): CourseOperation<Given, Result> {
  return { route, summary, takes: `course:${takes}`, run };
}

/** `route` is the method, and the path under the course's own. */
function onCourse<Given, Result>(
  route: string,
  summary: string,
  takes: InputName,
  run: (request: CourseRequest, input: Given) => Promise<Result>,
): CourseOperation<Given, Result> {
  const whole = route.replace(/ \/?/, " /api/courses/{course}/").replace(/\/$/, "");
  return onBank(whole, summary, takes, async (request, input) =>
    run(
      {
        ...request,
        ...(await findCourse(request.bank, request.actor, request.course ?? "")),
        slug: request.assignment ?? "",
      },
      input,
    ),
  );
}

const ASSIGNMENT = "/assignments/{assignment}";
type OneStudent = { student: string };

// A student's id is always in a body, since proxies log paths.
export const COURSE_OPERATIONS = {
  listCourses: onBank(
    "GET /api/courses",
    "The courses that the caller teaches",
    "nothing",
    async ({ bank, actor }) => ({ courses: await listCourses(bank, actor) }),
  ),
  addCourse: onBank("POST /api/courses", "Add a course", "newCourse", ({ bank }, input: NewCourseRequest) =>
    addCourse(bank, input).then(settingsOf),
  ),
  getCourse: onCourse("GET /", "A course's assignments and notices", "nothing", overviewOf),
  changeCourse: onCourse(
    "POST /settings",
    "Rename or archive a course",
    "courseSettings",
    (request, input: CourseSettingsRequest) => changeSettings(request, input).then(settingsOf),
  ),
  loadRoster: onCourse("POST /roster", "Add and update students", "roster", loadRoster),
  getLinks: onCourse("POST /links", "The students' personal links", "links", (request, { reset }: { reset?: string }) =>
    personalLinks(request, request.site, reset),
  ),
  changeInstructor: onCourse(
    "POST /instructors",
    "Add or remove an instructor",
    "instructor",
    (request, input: InstructorRequest) => changeInstructor(request, request.site, input),
  ),
  giveExercises: onCourse("POST /exercises", "Let a course use private exercises", "gift", giveExercises),
  assign: onCourse(
    "POST /assignments",
    "Add or update an assignment",
    "assign",
    (request, { file, force }: { file: string; force?: boolean }) => assign(request, parseAssignment(file), force),
  ),
  unassign: onCourse(
    `POST ${ASSIGNMENT}/removal`,
    "Delete an assignment",
    "unassign",
    (request, { force }: { force?: boolean }) => unassign(request, request.slug, force),
  ),
  extend: onCourse(
    `POST ${ASSIGNMENT}/extensions`,
    "Give one student an exception",
    "extension",
    (request, input: ExtensionRequest) => extend(request, request.slug, input),
  ),
  override: onCourse(`POST ${ASSIGNMENT}/marks`, "Give a mark by hand", "override", (request, input: OverrideRequest) =>
    overrideMark(request, request.slug, input),
  ),
  enterPaperMarks: onCourse(
    "POST /paper-marks",
    "Put a paper exam's marks into the gradebook",
    "paperMarks",
    enterPaperMarks,
  ),
  listEssays: onCourse(`GET ${ASSIGNMENT}/essays`, "The essays that wait for a mark", "nothing", async (request) => ({
    essays: await essayQueue(request, request.slug),
  })),
  markEssay: onCourse(`POST ${ASSIGNMENT}/essays`, "Mark an essay", "essayMark", (request, input: EssayMarkRequest) =>
    markEssay(request, request.slug, input),
  ),
  regrade: onCourse(
    `POST ${ASSIGNMENT}/regrade`,
    "Mark the stored answers again",
    "regrade",
    (request, input: RegradeRequest) => regrade(request, request.slug, input, request.programRunner),
  ),
  analyse: onCourse(`GET ${ASSIGNMENT}/analysis`, "How each question did", "nothing", (request) =>
    analyse(request, request.slug),
  ),
  getWork: onCourse(
    `POST ${ASSIGNMENT}/work`,
    "One student's instances and answers",
    "student",
    (request, { student }: OneStudent) => workJson(request, request.slug, student),
  ),
  getGradebook: onCourse(
    "GET /gradebook",
    "Every mark, also as CSV",
    "gradebook",
    async (request, { format }: { format?: GradebookFormat }) => gradebookJson(await readGradebook(request), format),
  ),
  getLog: onCourse("GET /log", "Who changed which mark, and when", "nothing", async (request) => ({
    log: await readLog(request),
  })),
  exportStudent: onCourse(
    "POST /export",
    "All that is held of one student",
    "student",
    (request, { student }: OneStudent) => exportStudent(request, student),
  ),
  eraseStudent: onCourse(
    "POST /erasure",
    "Delete all that is held of one student",
    "erasure",
    (request, { student, force }: OneStudent & { force?: boolean }) => eraseStudent(request, student, force),
  ),
  getCourseLms: onCourse("GET /lms", "A course's marks that the LMS lacks", "nothing", ({ bank, course }) =>
    lmsStatus(bank, course.id),
  ),
  resend: onCourse(
    "POST /lms/resend",
    "Send marks to the LMS again",
    "resend",
    (request, { assignment }: { assignment?: string }) => resend(request, assignment),
  ),
  syncRoster: onCourse("POST /lms/roster", "Fetch the roster from the LMS", "nothing", (request) =>
    syncRoster(request.tool, request),
  ),
  listPlatforms: onBank("GET /api/lti/platforms", "The LMS platforms", "nothing", async ({ bank }) => ({
    platforms: (await allPlatforms(bank)).map(platformSummary),
  })),
  addPlatform: onBank(
    "POST /api/lti/platforms",
    "Connect an LMS by hand",
    "platform",
    async ({ bank, tool, site }, input: PlatformRequest) => ({
      ...platformSummary(await bank.database.write({}, (sql) => savePlatform(sql, tool.allowHttp, input))),
      site,
    }),
  ),
  removePlatform: onBank(
    "POST /api/lti/removal",
    "Disconnect an LMS",
    "platformName",
    ({ bank }, input: { platform: string; clientId?: string }) => removePlatform(bank, input.platform, input.clientId),
  ),
  invite: onBank("POST /api/lti/invitations", "A URL with which one LMS can register", "nothing", ({ bank, site }) =>
    invite(bank, site),
  ),
  getLms: onBank("GET /api/lti/status", "All marks that an LMS lacks", "nothing", ({ bank }) => lmsStatus(bank)),
};

function settingsOf({
  id,
  title,
  timezone,
  archived,
}: Course): Pick<CourseSummary, "name" | "title" | "timezone" | "archived"> {
  return { name: id, title, timezone, archived: !!archived };
}

export type OperationName = keyof typeof COURSE_OPERATIONS;
export type InputOf<Name extends OperationName> = Parameters<(typeof COURSE_OPERATIONS)[Name]["run"]>[1];
export type ResultOf<Name extends OperationName> = Awaited<ReturnType<(typeof COURSE_OPERATIONS)[Name]["run"]>>;

/** Checks the caller and the input, whichever way they came. */
export function runOperation<Name extends OperationName>(
  name: Name,
  request: OperationRequest,
  input: unknown,
): Promise<ResultOf<Name>> {
  const { route, takes, run }: CourseOperation = COURSE_OPERATIONS[name];
  authorizeRoute(request.actor.role, route);
  return run(request, validated<never>(takes, input, "bad_request")) as Promise<ResultOf<Name>>;
}
