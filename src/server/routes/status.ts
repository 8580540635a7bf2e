import { Hono } from "hono";
import type { Bank } from "../../bank/bank.ts";
import type { AppEnv } from "../context.ts";
import { replyJson } from "../replies.ts";

/** It is `unavailable` only when no kernel can start. One language down, or a damaged file, is `degraded`. */
export function statusRoute(bank: Bank): Hono<AppEnv> {
  return new Hono<AppEnv>().get("/status", (c) => {
    const pools = Object.entries(bank.kernels.status()).flatMap(([key, pool]) => {
      // The name of another environment would hint at the private exercises that use it.
      const language = /^default\/(.*)/.exec(key)?.[1];
      return language ? [[language, pool] as const] : [];
    });
    const down = pools.filter(([, { state }]) => state === "unavailable").length;
    const isDown = down > 0 && down === pools.length;
    const status = isDown ? "unavailable" : down > 0 || !bank.store.isSound ? "degraded" : "ok";
    const body = { status, exercises: bank.search("anyone", { limit: 0 }).total, kernels: Object.fromEntries(pools) };
    return replyJson(c, body, isDown ? 503 : 200);
  });
}
