import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { condaSpecs } from "../../src/kernels/environment/packages.ts";
import { ROOT } from "../support/folders.ts";

const LEVELS = {
  core: 0,
  template: 1,
  store: 1,
  grading: 1,
  markup: 1,
  sandbox: 1,
  kernels: 2,
  bank: 3,
  checks: 4,
  exams: 4,
  web: 4,
  server: 5,
  "index.ts": 6,
};
const sources = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => ({ path, folder: path.split("/")[0], text: readFileSync(join(ROOT, "src", path), "utf8") }));

test("a folder imports only from lower levels", () => {
  const imports = sources.flatMap(({ path, folder, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)].map(([, target]) => ({
      path,
      folder,
      target: join(dirname(path), target).split("/")[0],
    })),
  );
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ folder, target }) => folder !== target && !(LEVELS[target] < LEVELS[folder]))).toEqual([]);
});

test("only the command line reads arguments and the environment, and core does no I/O", () => {
  const breaksRule = ({ folder, text }) =>
    /process\.(env|argv)/.test(text) || (folder === "core" && /node:(fs|net|http|child_process)/.test(text));
  expect(sources.filter(breaksRule).map(({ path }) => path)).toEqual([]);
});

test("bubblewrap is asked for on Linux alone", () => {
  expect(condaSpecs("linux").filter((spec) => !condaSpecs("darwin").includes(spec))).toEqual(["bubblewrap"]);
});
