// The 2019 design, to measure against: one shared kernel for each language, one execute request for each instance, over
// TCP. It also has the bare route that a cached instance is compared with.
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { KernelAPI, KernelConnection, KernelMessage, ServerConnection } from "@jupyterlab/services";
import { Hono } from "hono";
import Mustache from "mustache";
import { listen } from "../src/server/listen.ts";
import { workloads } from "./workloads.ts";

const [python = "", folder = ""] = process.argv.slice(2);
const token = randomUUID();
const probe = await listen(() => new Response(), "127.0.0.1", 0);
await probe.close();
const options = [
  "--allow-root",
  "--ip=127.0.0.1",
  `--port=${new URL(probe.url).port}`,
  "--ZMQChannelsWebsocketConnection.limit_rate=False",
];
const env = { PATH: `${dirname(python)}:/usr/bin:/bin`, HOME: folder, JUPYTER_TOKEN: token, OPENBLAS_NUM_THREADS: "1" };
const jupyter = spawn(python, ["-m", "jupyter_server", ...options], { env, cwd: folder, stdio: "ignore" });
process.on("SIGTERM", () => jupyter.on("exit", () => process.exit()).kill("SIGTERM"));
console.debug = console.warn = () => {};

const serverSettings = ServerConnection.makeSettings({ baseUrl: probe.url, token });
for (let tries = 0; tries < 300 && !(await fetch(`${probe.url}/api`).catch(() => {})); tries++) await sleep(200);
const start = async (name: string): Promise<KernelConnection> =>
  new KernelConnection({ model: await KernelAPI.startNew({ name }, serverSettings), serverSettings });
const kernels = { python: await start("python3"), r: await start("ir") };
const exercises = new Map(workloads().map((draft) => [draft.id, draft]));

const app = new Hono()
  .get("/bare/route", (c) => c.json({ seed: 1, context: "Find P(X > 1.05).", questions: [], random: { X: 1.05 } }))
  .get("/:id", async (c) => {
    const draft = exercises.get(c.req.param("id"));
    if (!draft) return c.notFound();
    const solution = c.req.query("solution") !== undefined;
    const view = { ID: draft.id, SEED: c.req.query("seed"), solution, exercise: !solution };
    const future = kernels[draft.language].requestExecute({
      code: Mustache.render(draft.exercise, view, {}, ["#<", ">#"]),
    });
    let printed = "";
    future.onIOPub = (message) => {
      if (KernelMessage.isStreamMsg(message)) printed += message.content.text;
    };
    await future.done;
    return c.json(JSON.parse(printed));
  });
console.log((await listen(app.fetch, "127.0.0.1", 0)).url);
