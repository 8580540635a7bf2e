import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import type { ProgramRunner } from "../../checks/submissions/program-runner.ts";
import { TestBankError } from "../../core/errors.ts";
import { isObject } from "../../core/json.ts";
import { MB } from "../../core/limits.ts";
import { validated } from "../../core/schemas.ts";
import type { Answer } from "../../core/types.ts";
import { handInAnswer } from "../../courses/answer.ts";
import type { AnswersOrFiles } from "../../courses/marking.ts";
import type { Seat } from "../../courses/standing.ts";
import { assignmentJson, summaryJson } from "../../courses/view-json.ts";
import { assignmentsFor, openAssignment, startClock } from "../../courses/views.ts";
import { MAX_TABLE_BYTES } from "../../tabular/read.ts";
import type { OperationName } from "../../teaching/operations.ts";
import { COURSE_OPERATIONS } from "../../teaching/operations.ts";
import { type AppContext, type AppEnv, arrivalTime } from "../context.ts";
import type { OperationRunner } from "../course-requests.ts";
import { questionIn, seatIn, studentIn } from "../course-requests.ts";
import { idempotencyKeyOf, readJsonBody } from "../params.ts";
import { reply, replyJson } from "../replies.ts";
import { filesIn, readUpload } from "./submissions.ts";

const ASSIGNMENT = "/api/courses/:course/assignments/:assignment";

/** The operations of instructors and authors. */
export function teachingRoutes(run: OperationRunner): Hono<AppEnv> {
  const app = new Hono<AppEnv>();
  for (const [name, { route, takes }] of Object.entries(COURSE_OPERATIONS)) {
    const [method = "", path = ""] = route.split(" ");
    app.on(method, path.replace(/\{(\w+)\}/g, ":$1"), async (c) => {
      const { auth: _, ...query } = c.req.query();
      // JSON takes up to six bytes for a character of a roster.
      const input =
        takes === "course:nothing" ? {} : method === "GET" ? query : await readJsonBody(c, 6 * MAX_TABLE_BYTES);
      if (!isObject(input)) throw new TestBankError("bad_request", "The body must be a JSON object.");
      return reply(c, JSON.stringify(await run(c, name as OperationName, input)));
    });
  }
  return app;
}

export function studentRoutes(bank: Bank, programRunner: ProgramRunner | undefined): Hono<AppEnv> {
  const shown = async (c: AppContext, seat: Seat): Promise<Response> =>
    replyJson(c, "studentAssignment", assignmentJson(await openAssignment(seat)));
  const handIn = async (c: AppContext, submission: AnswersOrFiles): Promise<Response> => {
    const given = {
      number: questionIn(c),
      submission,
      time: arrivalTime(c),
      idempotencyKey: idempotencyKeyOf(c),
      programRunner,
    };
    return replyJson(c, "attempt", (await handInAnswer(await seatIn(c, bank), given)).reply);
  };

  return new Hono<AppEnv>()
    .get("/api/courses/:course/assignments", async (c) => {
      const student = await studentIn(c, bank);
      return replyJson(c, "studentAssignments", {
        course: student.course.title,
        assignments: (await assignmentsFor(student)).map(summaryJson),
      });
    })

    .get(ASSIGNMENT, async (c) => shown(c, await seatIn(c, bank)))

    .post(`${ASSIGNMENT}/start`, async (c) => {
      const seat = await seatIn(c, bank);
      await startClock(seat);
      return shown(c, seat);
    })

    .post(`${ASSIGNMENT}/questions/:n/answers`, async (c) => {
      const { answers } = validated<{ answers: Answer[] }>(
        "answersRequest",
        await readJsonBody(c, MB / 4),
        "bad_request",
      );
      return handIn(c, { answers });
    })

    .post(`${ASSIGNMENT}/questions/:n/submissions`, async (c) =>
      handIn(c, { files: await filesIn(await readUpload(c, bank), bank) }),
    );
}
