import { Hono } from "hono";
import type { AppEnv } from "../context.ts";
import type { Metrics } from "../metrics.ts";
import { openApi } from "../openapi/document.ts";
import { reply } from "../replies.ts";

/** What the server says of itself. */
export function descriptionRoutes(metrics: Metrics, publicUrl?: string): Hono<AppEnv> {
  const document = JSON.stringify(openApi(publicUrl));
  return new Hono<AppEnv>()
    .get("/metrics", async (c) => reply(c, await metrics.text(), 200, { "content-type": metrics.contentType }))
    .get("/openapi.json", (c) => reply(c, document));
}
