import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { SCHEMAS } from "../../src/core/schemas.ts";
import { condaSpecs } from "../../src/runtime/environment/packages.ts";
import { ROOT } from "../support/folders.ts";

const LEVELS = Object.fromEntries(
  [...readFileSync(join(ROOT, "docs/architecture.md"), "utf8").matchAll(/^\| (\d+) \| `src\/([\w.]+)`/gm)].map(
    ([, level, folder]) => [folder, Number(level)],
  ),
);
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

test("no module needs itself, by way of others, in order to load", () => {
  const files = ["src", "cli"].flatMap((top) =>
    readdirSync(join(ROOT, top), { recursive: true }).map((path) => join(top, path)),
  );
  const needs = new Map(
    files
      .filter((path) => path.endsWith(".ts"))
      .map((path) => {
        // In cli/ not even a type may go round.
        const imports = readFileSync(join(ROOT, path), "utf8").matchAll(
          /^import (type )?[^;]*? from "(\.[^"]+\.ts)"/gm,
        );
        const loaded = [...imports].filter(([, isType]) => !isType || path.startsWith("cli"));
        return [
          path,
          loaded.map(([, , target]) => join(dirname(path), target)).filter((target) => target[0] === path[0]),
        ];
      }),
  );
  for (let before = -1; before !== needs.size; ) {
    before = needs.size;
    for (const [path, targets] of needs) if (!targets.some((target) => needs.has(target))) needs.delete(path);
  }
  expect([...needs.keys()]).toEqual([]);
});

test.each([
  ["a language", /(?:[=!]==|case) "(?:python|r)"/, /^runtime\/languages\//],
  ["a part type", /\btype [=!]== "(?:number|vector|text|choice|multi|essay)"/, /^(parts|formats|markup)\//],
  ["a role", /[=!]== "(?:anyone|grader|author)"/, /^(policy\/|web\/layout)/],
  ["the Mustache format", /formats\/mustache/, /^formats\//],
])("only its own folder tests for %s by name", (_, pattern, home) => {
  expect(sources.filter(({ path, text }) => pattern.test(text) && !home.test(path)).map(({ path }) => path)).toEqual(
    [],
  );
});

test("the types are those that the schemas give", () => {
  const fresh = execSync("node cli/write-types.mjs | npx biome format --stdin-file-path shapes.ts", { cwd: ROOT });
  expect(readFileSync(join(ROOT, "src/core/shapes.ts"), "utf8")).toBe(fresh.toString());
});

test("every schema is valid JSON Schema", () => {
  const ajv = new Ajv();
  expect(Object.values(SCHEMAS).filter((schema) => !ajv.validateSchema(schema))).toEqual([]);
});
