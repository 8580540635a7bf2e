// A process of its own. When its input closes, however TestBank ended, it shuts down the remote kernels that it was last told of.

import { createInterface } from "node:readline";

const TIMEOUT_MS = 15_000;

let left: { urls: string[]; token?: string } = { urls: [] };
for await (const line of createInterface({ input: process.stdin })) left = JSON.parse(line);
const headers: Record<string, string> = left.token ? { authorization: `token ${left.token}` } : {};
await Promise.allSettled(
  left.urls.map((url) =>
    fetch(url, { method: "DELETE", headers, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) }),
  ),
);
process.exit();
