import { Hono } from "hono";
import { compress } from "hono/compress";
import { etag, RETAINED_304_HEADERS } from "hono/etag";
import { findAsset } from "../web/assets.ts";
import { CONTENT_SECURITY_POLICY, type Html, layout, type Page } from "../web/layout.ts";
import { type AppContext, type AppEnv, callerOf } from "./context.ts";

export const SESSION_COOKIE = "testbank_session";
const PAGE_PATHS = /^\/(practice|exercises|homework|author)(\/|$)/;

export function isForPage(c: AppContext): boolean {
  return c.req.path === "/" ? /\btext\/html\b/.test(c.req.header("accept") ?? "") : PAGE_PATHS.test(c.req.path);
}

export async function replyHtml(html: Html, status = 200, extra?: Record<string, string>): Promise<Response> {
  const headers = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": CONTENT_SECURITY_POLICY,
    "cache-control": "no-store",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    ...extra,
  };
  return new Response(String(await html), { status, headers });
}

export function replyPage(c: AppContext, page: Page, status = 200, extra?: Record<string, string>): Promise<Response> {
  return replyHtml(layout(page, callerOf(c)), status, extra);
}

export function assetRoutes(): Hono<AppEnv> {
  return new Hono<AppEnv>().get(
    "/assets/*",
    etag({ retainedHeaders: [...RETAINED_304_HEADERS, "access-control-allow-origin"] }),
    compress(),
    (c) => {
      const asset = findAsset(c.req.path.slice("/assets/".length));
      if (!asset) return c.notFound();
      const caching = asset.type.startsWith("font") ? "max-age=604800" : "no-cache";
      const headers = {
        "content-type": asset.type,
        etag: asset.etag,
        "cache-control": caching,
        // A page on another site loads the script that embeds an exercise.
        "access-control-allow-origin": "*",
        "x-content-type-options": "nosniff",
      };
      return new Response(new Uint8Array(asset.content), { headers });
    },
  );
}
