import { execFile } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { sha256 } from "../../src/core/revision.ts";
import { Engine } from "../../src/index.ts";
import { withLock } from "../../src/store/lock.ts";
import { CACHE } from "./folders.ts";

export const environment = await new Engine({
  cacheFolder: CACHE,
  variables: process.env,
}).environments.ensureDefault();

/** The bin folder of a venv with these packages from PyPI, which is built once and kept in the cache. */
export function pipTools(...specs) {
  const folder = join(CACHE, "test-tools");
  const venv = join(folder, sha256([environment.prefix, ...specs].join()).slice(0, 12));
  const build = async () => {
    if (!existsSync(join(venv, "complete"))) {
      const run = (program, ...args) => promisify(execFile)(program, args);
      await run(environment.python, "-m", "venv", "--clear", venv);
      await run(join(venv, "bin/pip"), "install", "--quiet", ...specs);
      writeFileSync(join(venv, "complete"), "");
    }
    return join(venv, "bin");
  };
  return withLock(folder, build, { waitSeconds: 900 });
}

export const check50Tools = () => pipTools("check50==3.5.0");
