import type { AppContext } from "./context.ts";

/** Course pages on other sites may call these. The API reads no cookie, so another site gains nothing by it. */
export function needsNoKey(method: string, path: string): boolean {
  return (
    method === "GET" ||
    method === "HEAD" ||
    (method === "POST" && /^\/(api\/exercises\/[^/]+\/(instances|grade|submissions)|upload|check|save)$/.test(path))
  );
}

export function preflight(c: AppContext): Response {
  const method = c.req.header("access-control-request-method") ?? "GET";
  if (!needsNoKey(method, c.req.path)) return c.body(null, 204);
  return c.body(null, 204, {
    "access-control-allow-origin": "*",
    "access-control-allow-methods": method,
    "access-control-allow-headers": "authorization, content-type",
    "access-control-max-age": "86400",
  });
}
