import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { TestBankError } from "../../core/errors.ts";
import { safeName } from "../../core/text.ts";
import { linkOf } from "../../courses/links.ts";
import { filesOf } from "../../courses/marking.ts";
import { findStudent, membersOf, shownId } from "../../courses/members.ts";
import { rosterText } from "../../courses/roster.ts";
import { assignmentsFor } from "../../courses/views.ts";
import type { Member } from "../../db/tables.ts";
import { workOf } from "../../gradebook/history.ts";
import { studentPage, studentsPage } from "../../web/courses/students.ts";
import { workPage } from "../../web/courses/work.ts";
import type { AppContext, AppEnv } from "../context.ts";
import type { OperationRunner } from "../course-requests.ts";
import { fieldIn, numberIn, uploadIn } from "../forms.ts";
import { flag } from "../params.ts";
import { replyFile } from "../replies.ts";
import { siteOf } from "../site.ts";
import type { StaffRequest } from "../staff-pages.ts";
import { goTo, staffPage } from "../staff-pages.ts";
import { essayAction } from "./manage-assignments.ts";

const STUDENTS = "/courses/:course/manage/students";

export function manageStudentRoutes(bank: Bank, run: OperationRunner): Hono<AppEnv> {
  const student = (c: AppContext): { student: string } => ({ student: c.req.param("member") ?? "" });
  const memberIn = (request: StaffRequest): Promise<Member> => findStudent(request, student(request.c).student);

  const list = staffPage(
    bank,
    async ({ c, course, place }, outcome) =>
      flag(c, "download")
        ? replyFile(c, `${course.id}-links.csv`, (await run(c, "getLinks")).csv)
        : studentsPage(place, outcome, await membersOf(await bank.database.reader(), course.id, "student")),
    {
      roster: async ({ c }, form) => ({
        said: [
          rosterText(
            await run(c, "loadRoster", { csv: await uploadIn(form, "roster"), dropMissing: form.has("drop") }),
          ),
        ],
      }),
    },
  );

  const one = staffPage(
    bank,
    async (request, outcome) => {
      const [{ c, place }, member] = [request, await memberIn(request)];
      if (flag(c, "download"))
        return replyFile(
          c,
          `${safeName(shownId(member)) || "student"}.json`,
          JSON.stringify(await run(c, "exportStudent", student(c)), null, 1),
          "application/json",
        );
      return studentPage(
        place,
        outcome,
        member,
        linkOf(bank.store, siteOf(c), member),
        await assignmentsFor({ ...request, member }),
      );
    },
    {
      async reset({ c }) {
        await run(c, "getLinks", { reset: student(c).student });
        return { said: ["The old link no longer works. Send them the new one."] };
      },
      async erase(request, form) {
        if (!form.has("sure"))
          throw new TestBankError("bad_request", "Nothing was erased. Tick the box to confirm it.");
        await run(request.c, "eraseStudent", { ...student(request.c), force: true });
        return goTo(request, "/manage/students");
      },
    },
  );

  const work = staffPage(
    bank,
    async (request, outcome) => {
      const { c, place } = request;
      const record = await workOf({
        ...request,
        member: await memberIn(request),
        slug: c.req.param("assignment") ?? "",
      });
      const { attempt, file } = c.req.query();
      if (!attempt) return workPage(place, outcome, record);
      const isTheirs = record.questions.some(({ own }) =>
        [...own.attempts, ...own.held].some(({ id }) => id === attempt),
      );
      const content = isTheirs && (await filesOf(await bank.database.reader(), attempt)).get(file ?? "");
      if (!content) throw new TestBankError("not_found", "This student handed in no such file.");
      return replyFile(c, file ?? "", Buffer.from(content), "application/octet-stream");
    },
    {
      async extend({ c }, form) {
        const wanted = {
          due: fieldIn(form, "due"),
          attempts: numberIn(form, "attempts"),
          timeLimit: numberIn(form, "timeLimit"),
        };
        const { moved, warnings } = await run(c, "extend", {
          ...student(c),
          ...wanted,
          newNumbers: form.has("newNumbers"),
          clear: true,
        });
        return { said: ["Saved."], moved, warnings };
      },
      async override({ c }, form) {
        const wanted = {
          question: numberIn(form, "question"),
          points: numberIn(form, "points") ?? null,
          reason: fieldIn(form, "reason"),
        };
        return { said: ["Saved."], ...(await run(c, "override", { ...student(c), ...wanted })) };
      },
      essay: essayAction(run),
    },
  );

  return new Hono<AppEnv>()
    .on(["GET", "POST"], STUDENTS, list)
    .on(["GET", "POST"], `${STUDENTS}/:member`, one)
    .on(["GET", "POST"], `${STUDENTS}/:member/:assignment`, work);
}
