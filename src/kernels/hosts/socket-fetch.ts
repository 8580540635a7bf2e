import { request as httpRequest } from "node:http";

/** A `fetch` that sends every request to one Unix socket, which Node's own cannot do. */
export function socketFetch(socketPath: string): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    const { pathname, search } = new URL(request.url);
    const body = Buffer.from(await request.arrayBuffer());
    const headers = { ...Object.fromEntries(request.headers), "content-length": body.length };
    return new Promise((resolve, reject) => {
      const options = { socketPath, path: pathname + search, method: request.method, headers, agent: false };
      httpRequest(options, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => {
          resolve(new Response(chunks.length > 0 ? Buffer.concat(chunks) : null, { status: response.statusCode }));
        });
      })
        .on("error", reject)
        .end(body);
    });
  };
}
