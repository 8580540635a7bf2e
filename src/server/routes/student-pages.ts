import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import type { ProgramRunner } from "../../checks/submissions/program-runner.ts";
import { TestBankError } from "../../core/errors.ts";
import { checkSize, MB } from "../../core/limits.ts";
import { cleanText } from "../../core/text.ts";
import { handInAnswer, handleOf } from "../../courses/answer.ts";
import type { AnswersOrFiles } from "../../courses/marking.ts";
import { answersText } from "../../courses/marking.ts";
import { tokenOf } from "../../courses/members.ts";
import type { QuestionStanding, Seat } from "../../courses/standing.ts";
import type { AssignmentView, QuestionView } from "../../courses/views.ts";
import { assignmentsFor, openAssignment, startClock } from "../../courses/views.ts";
import { dataCsv } from "../../engine/data-tables.ts";
import { answersOf, typedIn } from "../../web/attempt.ts";
import { assignmentPage } from "../../web/courses/assignment.ts";
import { courseUrl } from "../../web/courses/place.ts";
import type { Sent } from "../../web/courses/question.ts";
import { studentHomePage } from "../../web/courses/student-home.ts";
import type { Page } from "../../web/layout.ts";
import type { AppContext, AppEnv } from "../context.ts";
import { courseIn, placeOf, questionIn, seatIn, studentIn } from "../course-requests.ts";
import { STATUS } from "../errors.ts";
import { fieldIn, guardedForm } from "../forms.ts";
import { replyPage } from "../page-replies.ts";
import { flag } from "../params.ts";
import { replyFile } from "../replies.ts";
import { redirect, siteOf } from "../site.ts";
import { filesIn, uploadLimit } from "./submissions.ts";

const ASSIGNMENT = "/courses/:course/assignments/:assignment";

/** What the form holds for the question that it names. */
async function submissionIn(
  seat: Seat,
  form: FormData,
  view: QuestionView | undefined,
): Promise<{ submission: AnswersOrFiles; typed?: string[][] }> {
  if (view?.program) return { submission: { files: await filesIn(form, seat.bank) } };
  if (!view?.exercise) return { submission: { answers: [] } };
  const typed = typedIn(form, view.exercise).map((values) => values.map(cleanText));
  return { submission: { answers: answersOf({ exercise: view.exercise, typed }) }, typed };
}

export function studentPageRoutes(bank: Bank, programRunner: ProgramRunner | undefined): Hono<AppEnv> {
  const pageOf = (c: AppContext, { course, member }: Seat, view: AssignmentView, sent?: Sent): Page => {
    const terminal = member.role === "student" ? { site: siteOf(c), token: tokenOf(bank.store, member) } : undefined;
    return assignmentPage(placeOf(c, bank, course), view, { sent, terminal });
  };
  const addressOf = (c: AppContext, seat: Seat): string =>
    courseUrl(placeOf(c, bank, seat.course), `/assignments/${seat.slug}`);

  return new Hono<AppEnv>()
    .get("/courses/:course", async (c) => {
      const place = placeOf(c, bank, (await courseIn(c, bank)).course);
      if (place.isStaff && !flag(c, "trial")) return redirect(c, courseUrl(place, "/manage"));
      return replyPage(c, studentHomePage(place, await assignmentsFor(await studentIn(c, bank))));
    })

    .get(ASSIGNMENT, async (c) => {
      const seat = await seatIn(c, bank);
      return replyPage(c, pageOf(c, seat, await openAssignment(seat)));
    })

    .post(`${ASSIGNMENT}/start`, async (c) => {
      await guardedForm(c, bank);
      const seat = await seatIn(c, bank);
      await startClock(seat);
      return redirect(c, addressOf(c, seat), 303);
    })

    .post(`${ASSIGNMENT}/questions/:n`, async (c) => {
      const form = await guardedForm(c, bank, uploadLimit(bank));
      const [time, seat, handle] = [Date.now(), await seatIn(c, bank), fieldIn(form, "question") ?? ""];
      const isMeant = ({ work }: QuestionStanding): boolean => handleOf(work) === handle;
      const sent: Sent = { handle };
      let status = 200;
      try {
        const { submission, typed } = await submissionIn(
          seat,
          form,
          (await openAssignment(seat, isMeant)).questions[0],
        );
        sent.typed = typed;
        if (typed) checkSize("the answers to one question", answersText(submission).length, MB / 4);
        const made = await handInAnswer(seat, {
          number: questionIn(c),
          submission,
          time,
          page: { question: handle },
          programRunner,
        });
        if (!made.marked) sent.refusal = made.parts;
      } catch (error) {
        if (!(error instanceof TestBankError) || error.code === "storage_unavailable" || !sent.typed) throw error;
        c.set("failure", error);
        [sent.fault, status] = [error.message, STATUS[error.code]];
      }
      const hasScript = !!c.req.header("x-has-script");
      if (!hasScript && !sent.fault && !sent.refusal)
        return redirect(c, `${addressOf(c, seat)}#q${questionIn(c)}`, 303);
      return replyPage(c, pageOf(c, seat, await openAssignment(seat, hasScript ? isMeant : undefined), sent), status);
    })

    .get(`${ASSIGNMENT}/questions/:n/data.csv`, async (c) => {
      const [seat, number] = [await seatIn(c, bank), questionIn(c)];
      const [view] = (await openAssignment(seat, ({ question }) => question.number === number)).questions;
      if (!view?.exercise) throw new TestBankError("not_found", "This assignment shows no such question just now.");
      const name = c.req.query("name") || undefined;
      return replyFile(
        c,
        `${[seat.slug, number, name].filter(Boolean).join("-")}.csv`,
        dataCsv(view.exercise.random, name),
      );
    });
}
