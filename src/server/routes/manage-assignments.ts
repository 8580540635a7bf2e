import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import { TestBankError } from "../../core/errors.ts";
import { plural } from "../../core/text.ts";
import type { AssignmentFile } from "../../core/types.ts";
import type { Assigned } from "../../courses/assign.ts";
import { assign } from "../../courses/assign.ts";
import { checkedAssignment, rulesOf } from "../../courses/assignment-file.ts";
import { assignmentCalled, findAssignment, questionsOf } from "../../courses/assignments.ts";
import { catalogueOf } from "../../courses/catalogue.ts";
import { findStudent, forgetTrial } from "../../courses/members.ts";
import { isoTime, localTime } from "../../courses/times.ts";
import type { Assignment } from "../../db/tables.ts";
import { analyse } from "../../gradebook/analysis.ts";
import { essayQueue } from "../../gradebook/essays.ts";
import { workOf } from "../../gradebook/history.ts";
import { analysisPage } from "../../web/courses/analysis.ts";
import { draftRowsIn, editorPage } from "../../web/courses/editor.ts";
import { essaysPage } from "../../web/courses/essays.ts";
import type { FormResult } from "../../web/courses/outcome.ts";
import { inCourseFrame } from "../../web/courses/place.ts";
import type { Page } from "../../web/layout.ts";
import { titleOf } from "../../web/layout.ts";
import { searchPage } from "../../web/pages/search.ts";
import type { AppEnv } from "../context.ts";
import type { OperationRunner } from "../course-requests.ts";
import { fieldIn, numberIn, uploadIn } from "../forms.ts";
import { replyPage } from "../page-replies.ts";
import { idsIn, wholeNumber } from "../params.ts";
import type { Action, StaffRequest } from "../staff-pages.ts";
import { goTo, staffPage } from "../staff-pages.ts";
import { searchView } from "./search-page.ts";

const MANAGE = "/courses/:course/manage";

export function essayAction(run: OperationRunner): Action {
  return async ({ c }, form) => {
    await run(c, "markEssay", {
      essay: fieldIn(form, "essay"),
      points: numberIn(form, "points"),
      comment: fieldIn(form, "comment"),
    });
    return { said: ["The mark is saved."] };
  };
}

/** The assignment file that the editor's form stands for. */
function fileIn(form: FormData, old: Assignment | undefined, zone: string): AssignmentFile {
  // A field holds only minutes, so a time that was left alone keeps its seconds.
  const time = (name: "opens" | "due" | "lateUntil"): string | undefined => {
    const [typed, was] = [fieldIn(form, name), old?.[name] ?? null];
    return was !== null && typed === localTime(was, zone) ? (isoTime(was) as string) : typed;
  };
  const questions = draftRowsIn(form)
    .filter(({ isKept }) => isKept)
    .map(({ id, points }) => ({ id, points: points === "" ? undefined : Number(points) }));
  const [until, percent] = [time("lateUntil"), fieldIn(form, "lateCredit")];
  const plain = ["title", "instructions", "attempts", "timeLimit", "solutions"].map((name) => [
    name,
    fieldIn(form, name),
  ]);
  const file = {
    ...Object.fromEntries(plain),
    ...{
      id: old?.slug ?? fieldIn(form, "id"),
      opens: time("opens"),
      due: time("due"),
      hints: form.has("hints"),
      questions,
    },
    late: until && { until, credit: percent && Number(percent) / 100 },
  };
  if (questions.length === 0) throw new TestBankError("bad_request", "An assignment needs at least one question.");
  return checkedAssignment(JSON.parse(JSON.stringify(file)));
}

export function manageAssignmentRoutes(bank: Bank, run: OperationRunner): Hono<AppEnv> {
  const slugIn = ({ c }: StaffRequest): string => c.req.param("assignment") ?? "";
  const titleFor = (id: string): string => titleOf(bank.store.current.records.get(id) ?? { id });
  const edited = (request: StaffRequest): Promise<Assignment> | undefined => {
    const slug = request.c.req.query("assignment");
    return slug ? findAssignment(request, slug) : undefined;
  };
  const reportOf = async (request: StaffRequest, slug: string, outcome: FormResult): Promise<Page> =>
    analysisPage(request.place, outcome, await findAssignment(request, slug), await analyse(request, slug), titleFor);
  const saved = async (request: StaffRequest, { id, moved, warnings }: Assigned): Promise<Response> =>
    replyPage(request.c, await reportOf(request, id, { said: ["Saved."], moved, warnings }));

  const search = staffPage(bank, async (request) => {
    const { c, place } = request;
    const catalogue = await catalogueOf(request);
    const carried = { ...place.carried, assignment: c.req.query("assignment") };
    const { view, status } = await searchView(c, bank, { ...catalogue, caller: "grader", waitMs: 20_000 });
    const page = searchPage({ ...view, course: { path: `/courses/${place.course.id}/manage`, carried } });
    return replyPage(c, inCourseFrame(place, page), status);
  });

  const editor = staffPage(
    bank,
    async (request, outcome) => {
      const [old, catalogue] = [await edited(request), await catalogueOf(request)];
      const questions = old ? await questionsOf(await bank.database.reader(), old.id) : [];
      const isKnown = (id: string): boolean => catalogue.has(id) || questions.some(({ exercise }) => exercise === id);
      const rows = outcome.form?.has("exercise")
        ? draftRowsIn(outcome.form)
        : [
            ...questions.map(({ exercise, points }) => ({ id: exercise, points: String(points), isKept: true })),
            ...idsIn(request.c).map((id) => ({ id, points: "", isKept: true })),
          ];
      return editorPage(
        request.place,
        outcome,
        old,
        rows.filter(({ id }) => isKnown(id)),
        titleFor,
      );
    },
    {
      async save(request, form) {
        const old = await edited(request);
        const file = fileIn(form, old, request.course.timezone);
        const { slug } = rulesOf(file, request.course.timezone);
        if (!old && (await assignmentCalled(await bank.database.reader(), request.course.id, slug)))
          throw new TestBankError("conflict", `There is an assignment with the id ${slug}. Give this one another id.`);
        return saved(request, await assign(request, file, form.has("force")));
      },
      upload: async (request, form) =>
        saved(
          request,
          await run(request.c, "assign", { file: await uploadIn(form, "file"), force: form.has("force") }),
        ),
    },
  );

  const report = staffPage(bank, (request, outcome) => reportOf(request, slugIn(request), outcome), {
    async regrade({ c }, form) {
      const wanted = {
        exercise: fieldIn(form, "exercise"),
        fullCredit: fieldIn(form, "fullCredit"),
        reworded: form.has("reworded"),
      };
      const { moved, warnings, dryRun } = await run(c, "regrade", { ...wanted, dryRun: !form.has("confirmed") });
      const count = plural(moved.length, "mark");
      return {
        moved,
        warnings,
        said: [dryRun ? `Nothing has changed yet. This would move ${count}.` : `Moved ${count}.`],
        toConfirm: dryRun ? form : undefined,
      };
    },
    async retry(request) {
      await forgetTrial(request);
      return goTo(request, `/assignments/${slugIn(request)}`);
    },
    async remove(request, form) {
      await run(request.c, "unassign", { force: form.has("force") });
      return goTo(request, "/manage");
    },
  });

  const essays = staffPage(
    bank,
    async (request, outcome) => {
      const [slug, queue] = [slugIn(request), await essayQueue(request, slugIn(request))];
      const next = queue[wholeNumber(request.c, "skip", 0, 1e6) % (queue.length || 1)];
      const record = next && (await workOf({ ...request, slug, member: await findStudent(request, next.member) }));
      return essaysPage(
        request.place,
        outcome,
        await findAssignment(request, slug),
        queue,
        next && record && { essay: next, record },
      );
    },
    { essay: essayAction(run) },
  );

  return new Hono<AppEnv>()
    .get(`${MANAGE}/search`, search)
    .on(["GET", "POST"], `${MANAGE}/edit`, editor)
    .on(["GET", "POST"], `${MANAGE}/assignments/:assignment`, report)
    .on(["GET", "POST"], `${MANAGE}/assignments/:assignment/essays`, essays);
}
