// The steps of the build that follow the compiler. Each replaces some of its output with bundles.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";

const FOLDER = "dist/src/web/vendor";
/** The build empties dist/, so bundles are kept here until their inputs change. */
const CACHE = "node_modules/.cache/testbank";

/** The libraries' licences require their notices to go with every copy. */
function readLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return `/*! ${name} (${license})\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}*/\n`;
  });
}

async function bundle(entry) {
  const { build } = await import("esbuild");
  const options = { bundle: true, minify: true, format: "esm", metafile: true, write: false };
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry] });
  return [outputFiles[0].text, ...readLicences(Object.keys(metafile.inputs))].join("");
}

/** Each file of src/web/vendor/ names a library for the browser. */
export async function bundleBrowserLibraries() {
  mkdirSync(CACHE, { recursive: true });
  for (const name of readdirSync(FOLDER).filter((file) => file.endsWith(".js"))) {
    const entry = `${FOLDER}/${name}`;
    const hash = createHash("sha256");
    for (const input of [entry, "package-lock.json", "cli/bundle.mjs"]) hash.update(readFileSync(input));
    const cached = `${CACHE}/${hash.digest("hex").slice(0, 16)}-${name}`;
    if (!existsSync(cached)) {
      // Another build may read the cache at the same time, so it must never see half a file.
      writeFileSync(`${cached}.${process.pid}`, await bundle(entry));
      renameSync(`${cached}.${process.pid}`, cached);
    }
    copyFileSync(cached, entry);
  }
}

/** The `testbank` command, and the scripts of its threads. */
const COMMAND_SCRIPTS = [
  "cli/main.ts",
  "src/server/threads/staff-worker.ts",
  "src/server/threads/grading-worker.ts",
  "src/assessments/scans/page-worker.ts",
];

/** These libraries have many modules, and do not look for files of their own at run time. */
const BUNDLED = [
  "ajv",
  "commander",
  "csv-parse",
  "csv-stringify",
  "diff",
  "fast-xml-parser",
  "hono",
  "htmlparser2",
  "http-link-header",
  "intl-messageformat",
  "ipaddr.js",
  "jose",
  "kysely",
  "markdown-it",
  "prom-client",
  "sanitize-html",
  "temporal-polyfill",
  "xmlbuilder2",
  "yaml",
];

/** Loading a thousand small modules would take two thirds of the time of a quick command. */
export async function bundleCommand() {
  const { build } = await import("esbuild");
  const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const { metafile } = await build({
    entryPoints: COMMAND_SCRIPTS,
    outbase: ".",
    outdir: "dist",
    chunkNames: "cli/chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    // Names are kept for stack traces. Without the white space, Node has less to parse at each start.
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    // The CommonJS libraries in the bundle call `require` for Node's own modules.
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
  });
  writeFileSync("dist/cli/chunks/licences.txt", readLicences(Object.keys(metafile.inputs)).join(""));
}
