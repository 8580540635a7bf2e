import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { text } from "node:stream/consumers";

/** For what `fetch` cannot do: come from another loopback address, or trust a test's own certificate. */
export async function ask(url, { body, ...options } = {}) {
  const request = (url.startsWith("https") ? https : http).request(url, options);
  const [response] = await once(request.end(body), "response");
  // A server that refuses a large body may close before all of it is sent.
  for (const sender of [request, request.socket]) if (!request.writableFinished) sender.on("error", () => {});
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
