import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, extname, isAbsolute, join, resolve } from "node:path";
import { checkDraft, loosen, settingsOf } from "../bank/drafts.ts";
import { asExerciseFile, TestBankError, within } from "../core/errors.ts";
import { isObject } from "../core/json.ts";
import { checkSize, type Limits } from "../core/limits.ts";
import { sha256 } from "../core/revision.ts";
import { META_KEYS, validated } from "../core/schemas.ts";
import { closest } from "../core/text.ts";
import type { Draft, Meta } from "../core/types.ts";
import { readJson, readLimited, readText } from "../files/read.ts";
import { LANGUAGES, languageOfFile } from "../runtime/languages/registry.ts";

/** An exercise as it was read from an author's files. */
export interface ExerciseFile {
  /** The meta file if there is one, else the code file. */
  path: string;
  codePath: string;
  meta: Meta;
  draft: Draft;
  /** Keys of the meta file that mean nothing to TestBank. */
  unknownKeys: string[];
}

const CODE_FILES = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(
  Object.values(LANGUAGES).flatMap(({ extensions }) => extensions),
);

export const isMetaPath = (path: string): boolean => /\.json$/i.test(path);
export const metaPathOf = (codePath: string): string => `${codePath.slice(0, -extname(codePath).length)}.json`;

const withSlashes = (path: string): string => path.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
const beside = (metaPath: string, path: string): string => (isAbsolute(path) ? path : join(dirname(metaPath), path));

function readMeta(path: string, limits: Limits): Meta {
  const json = loosen(readJson(path, "a meta file", limits.templateBytes), ["tags", "alt", "allow", "files"]);
  if (isObject(json)) {
    if (typeof json.code === "string") json.code = withSlashes(json.code.trim());
    if (Array.isArray(json.files))
      json.files = json.files.map((name) => (typeof name === "string" ? withSlashes(name) : name));
    // Passing over this one typo would publish an exercise that was meant to be private.
    const typo = Object.keys(json).find((key) => key !== "access" && closest(key.trim(), META_KEYS) === "access");
    if (typo) throw new TestBankError("invalid_exercise", `${path}: "${typo}" is not a key. Did you mean "access"?`);
  }
  return within(path, () => validated<Meta>("meta", json, "invalid_exercise"));
}

/** The code file that a meta file names, and its data files. Other JSON in a folder is data, or nothing of ours. */
function claimedBy(path: string, limits: Limits): string[] {
  try {
    const { code, files = [] } = readMeta(path, limits);
    return [code, ...files].map((name) => resolve(beside(path, name)));
  } catch {
    return [];
  }
}

/** The meta file that names this code file: the one of the same name, or else the only one beside it that does. */
function metaFor(codePath: string, limits: Limits): string | undefined {
  const namesIt = (path: string): boolean => claimedBy(path, limits)[0] === resolve(codePath);
  const sameName = metaPathOf(codePath);
  if (existsSync(sameName) && (namesIt(sameName) || claimedBy(sameName, limits).length === 0)) return sameName;
  const folder = dirname(codePath);
  const others = existsSync(folder)
    ? readdirSync(folder)
        .filter(isMetaPath)
        .map((name) => join(folder, name))
        .filter(namesIt)
    : [];
  if (others.length > 1)
    throw new TestBankError(
      "invalid_exercise",
      `${codePath}: Several meta files name it. Give one of ${others.join(", ")}.`,
    );
  return others[0];
}

/** Reads an exercise from its code file or its meta file, with its data files. */
export const loadExercise = (path: string, limits: Limits): ExerciseFile =>
  asExerciseFile(() => readExercise(path, limits));

function readExercise(given: string, limits: Limits): ExerciseFile {
  if (!isMetaPath(given) && !languageOfFile(given)) {
    const problem = existsSync(given)
      ? `An exercise is a ${CODE_FILES} file, or its .json meta file.`
      : "There is no such file.";
    throw new TestBankError("invalid_exercise", `${given}: ${problem}`);
  }
  const metaPath = isMetaPath(given) ? given : metaFor(given, limits);
  const path = metaPath ?? given;
  const meta = metaPath ? readMeta(metaPath, limits) : { code: given };
  const codePath = metaPath ? beside(metaPath, meta.code) : given;
  const language = meta.language ?? languageOfFile(codePath);
  if (!language) throw new TestBankError("invalid_exercise", `${path}: "code" must name a ${CODE_FILES} file.`);
  const exercise = readText(codePath, "a template", limits.templateBytes);
  const data = new Map<string, Buffer>();
  let dataBytes = 0;
  for (const name of meta.files ?? []) {
    const content = readLimited(beside(path, name), "one exercise's data files", limits.dataBytes);
    dataBytes += content.length;
    within(path, () => checkSize("one exercise's data files", dataBytes, limits.dataBytes));
    data.set(name, content);
  }
  // Hashed, so that a bank and its backups hold nobody's folder names.
  const origin = sha256(`${hostname()}:${realpathSync(codePath)}`).slice(0, 16);
  const draft = { ...settingsOf(meta), language, exercise, data, origin };
  within(path, () => checkDraft(draft, limits));
  return { path, codePath, meta, draft, unknownKeys: Object.keys(meta).filter((key) => !META_KEYS.includes(key)) };
}

/** Every path whose change could change the exercise, as far as its files can be read just now. */
export function filesOf(given: string, limits: Limits): string[] {
  try {
    const metaPath = isMetaPath(given) ? given : (metaFor(given, limits) ?? metaPathOf(given));
    return [given, metaPath, ...claimedBy(metaPath, limits)];
  } catch {
    return [given];
  }
}

export function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !/^(\.|__pycache__$|__MACOSX$|node_modules$)/.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name)));
}

function looksLikeMeta(path: string, limits: Limits): boolean {
  try {
    const named = readText(path, "a meta file", limits.templateBytes).matchAll(
      /["“']code["”']\s*:\s*["“']([^\n]*?\.\w+)\s*["”']/gi,
    );
    return [...named].some(([, code = ""]) => languageOfFile(code));
  } catch {
    return false;
  }
}

function exercisesUnder(folder: string, limits: Limits): string[] {
  const files = filesUnder(folder);
  const metas = files.filter((path) => isMetaPath(path) && looksLikeMeta(path, limits));
  const claimed = new Set(metas.flatMap((path) => claimedBy(path, limits)));
  const loose = (path: string): boolean => !claimed.has(resolve(path)) && !metas.includes(metaPathOf(path));
  const found = files.filter((path) => metas.includes(path) || (languageOfFile(path) && loose(path)));
  if (found.length === 0)
    throw new TestBankError("invalid_exercise", `${folder}: There are no exercises in this folder.`);
  return found;
}

/** One path for each exercise that the given meta files, code files and folders hold. */
export function findExercises(paths: string[], limits: Limits): string[] {
  const found = paths.flatMap((path) => {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return exercisesUnder(path, limits);
    return (languageOfFile(path) && metaFor(path, limits)) || path;
  });
  return [...new Map(found.map((path) => [resolve(path), path])).values()];
}
