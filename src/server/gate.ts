import type { MiddlewareHandler } from "hono";
import { getCookie } from "hono/cookie";
import type { Bank } from "../bank/bank.ts";
import { TestBankError } from "../core/errors.ts";
import type { AppEnv } from "./context.ts";
import { isForPage, SESSION_COOKIE } from "./page-replies.ts";
import { wantsSolution } from "./params.ts";
import type { Charge } from "./rate-limit.ts";

export const bearerIn = (header = ""): string | undefined => /^Bearer +(.*)$/i.exec(header)?.[1]?.trim();

/** The same for every caller. A load balancer's probe has to be answered, whatever else its address has asked. */
const UNCOUNTED = /^\/(status$|assets\/)/;

/** Finds out who is calling, and counts the request against the rate limit. */
export function gate({ store }: Bank, charge: Charge): MiddlewareHandler<AppEnv> {
  return (c, next) => {
    if (c.req.method === "OPTIONS" || UNCOUNTED.test(c.req.path)) return next();
    const bearer = bearerIn(c.req.header("authorization"));
    const key = bearer ?? c.req.query("auth");
    const role = key ? store.keys.roleOf(key) : undefined;
    // The cookie counts on pages alone, and no page changes the bank, so another site gains nothing by sending it.
    const session = !role && isForPage(c) ? getCookie(c, SESSION_COOKIE) : undefined;
    c.set("caller", session ? store.sessions.roleOf(session) : role);
    charge(c, 1);
    // The original's clients send `?auth=` whether they need it or not, so a wrong one only counts as none.
    if (bearer && !role) {
      const message = "This key is not known, or was revoked. Ask for a new one, or leave it out.";
      throw new TestBankError("unauthorized", message, { refusedSolution: wantsSolution(c) });
    }
    return next();
  };
}
