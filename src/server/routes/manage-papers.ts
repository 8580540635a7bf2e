import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import type { AppEnv } from "../context.ts";
import type { OperationRunner } from "../course-requests.ts";
import { goTo, staffPage } from "../staff-pages.ts";

export function managePaperRoutes(bank: Bank, _run: OperationRunner): Hono<AppEnv> {
  const papers = staffPage(bank, async (request) =>
    goTo(request, `/manage/assignments/${request.c.req.param("assignment")}`),
  );
  return new Hono<AppEnv>().on(["GET", "POST"], "/courses/:course/manage/assignments/:assignment/papers", papers);
}
