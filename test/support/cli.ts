import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { afterAll } from "vitest";
import { CACHE, makeFolder, ROOT } from "./folders.ts";

export const MAIN = join(ROOT, "dist/cli/main.js");

const running = new Set();
afterAll(() => {
  for (const child of running) child.kill("SIGKILL");
});

export function start(command, args, { cwd, env, input = "", ...options } = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, TESTBANK_CACHE: CACHE, ...env }, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  running.add(child);
  const done = once(child, "close").then(([status, signal]) => {
    running.delete(child);
    return { status, signal, ...output };
  });
  return { child, output, done };
}

export const exec = (command, args, options) => start(command, args, options).done;

/** Waits for a started server to print its URL. `testbank serve` also has to finish warming up, if its log says when. */
export async function waitForServer(started) {
  const { child, output, done } = started;
  const url = await new Promise((resolve, reject) => {
    const logsWarmUp = child.spawnargs.includes("serve") && !child.spawnargs.includes("--log-level");
    const check = () => {
      const [found] = /http:\S+/.exec(output.stdout) ?? [];
      if (found && (!logsWarmUp || output.stderr.includes("Finished warming up"))) resolve(found);
    };
    child.stdout.on("data", check);
    child.stderr.on("data", check);
    done.then(() => reject(new Error(`The server exited: ${output.stderr}`)));
  });
  const get = async (path, init) => {
    const response = await fetch(url + path, init);
    return { status: response.status, headers: response.headers, body: await response.json() };
  };
  const stop = () => {
    child.kill("SIGTERM");
    return done;
  };
  return { ...started, url, get, stop };
}

/** A working folder with these files and a bank of its own, and the built `testbank` command to use in it. */
export function workspace(files = {}, env = {}) {
  const cwd = makeFolder(files);
  const bank = env.TESTBANK_BANK ?? join(makeFolder(), "bank");
  // Node would parse any extra certificates at each start, and these commands only talk to this machine.
  const options = { cwd, env: { TESTBANK_BANK: bank, NODE_EXTRA_CA_CERTS: undefined, ...env } };
  const begin = (...args) => start(process.execPath, [MAIN, ...args], options);
  const run = (...args) => begin(...args).done;
  return {
    cwd,
    bank,
    options,
    begin,
    run,
    json: async (...args) => JSON.parse((await run(...args, "--json")).stdout),
    serve: (...args) => waitForServer(begin("serve", "--port", "0", ...args)),
  };
}
