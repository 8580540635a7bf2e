import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { messageOf, systemCode, TestBankError } from "../core/errors.ts";

export interface Listening {
  url: string;
  /** Stops taking requests, and resolves once those in flight are answered. */
  close: () => Promise<void>;
}

type Fetch = Parameters<typeof getRequestListener>[0];

export async function listen(fetch: Fetch, host: string, port: number): Promise<Listening> {
  // Longer than a proxy's usual 60 s, so that it is never the server that closes a connection about to be reused.
  const server = createServer({ keepAliveTimeout: 65_000 }, getRequestListener(fetch));
  try {
    // A lecture hall connects all at once.
    await once(server.listen({ host, port, backlog: 4096 }), "listening");
  } catch (error) {
    const cause = systemCode(error) === "EADDRINUSE" ? "Something else is using that port" : messageOf(error);
    throw new TestBankError(
      "conflict",
      `Cannot listen on ${host}:${port}. ${cause}. Pick another with --port or --host.`,
    );
  }
  const close = async (): Promise<void> => {
    server.prependListener("request", (_, response: ServerResponse) => {
      response.shouldKeepAlive = false;
    });
    const sweeper = setInterval(() => server.closeIdleConnections(), 50);
    await new Promise((resolve) => server.close(resolve));
    clearInterval(sweeper);
  };
  return { url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`, close };
}
