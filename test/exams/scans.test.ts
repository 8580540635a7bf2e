import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { BOXES_EXERCISE, DAMAGES, fillSheets, tally } from "../../bench/made-up-scans.ts";
import { changedBox } from "../../src/exams/sheets/geometry.ts";
import { expectAccessible, launchProfile, picture } from "../support/browser.ts";
import { exec, served, workspace } from "../support/cli.ts";
import { debianTools, environment } from "../support/tools.ts";

const space = workspace({
  "boxes.py": BOXES_EXERCISE,
  "mixed.py": `import random
n = random.choice([1, -1234567.5])
{"context": "#< SEED >#", "questions": ["N?", "Which?", "Word?", "Why?"], "solutions": [n, ["a"], "yes", "Because $x$."],
 "parts": [{"type": "number", "abs": 0}, {"type": "multi", "options": ["a", "b"]}, {"type": "text"}, {"type": "essay", "points": 2}]}`,
  "boxes.json": { id: "Boxs", code: "boxes.py", access: "private" },
  "mixed.json": { id: "Mixd", code: "mixed.py", access: "private" },
  "boxes.yaml": "{title: Boxes, questions: [{id: Boxs}]}",
  "mixed.yaml": "{title: Mixed, paper: letter, questions: [{id: Mixd}]}",
  "twelve.csv": `id\n${[..."abcdefghijkl"].join("\n")}`,
  "class.csv": "id,name\n01,Ada\n02,Bo\n03,李雷\n04,Di",
});
const path = (...parts) => join(space.cwd, ...parts);
const json = (file) => JSON.parse(readFileSync(path(file), "utf8"));
const rowsOf = (file) => parse(readFileSync(path(file)), { bom: true, columns: true });
const scan = (...args) => space.json("scan", "mixed/manifest.json", ...args, "--out", "mixed/answers.csv");
const build = (name, roster, ...more) =>
  space.run("exam", `${name}.yaml`, "--roster", roster, "--sheets", "--format", "html", "--out", name, ...more);
const SCALE = 200 / 25.4;

/** A student's sheet with these drawn on it, by a renderer that `scan` does not use. */
async function sheetWith(student, out, draw) {
  const paper = json("mixed/manifest.json").papers.find((found) => found.student === student);
  const boxAt = (column, value, place) =>
    json("mixed/boxes.json").find(
      (box) => [box.student, box.column, box.value, box.place].join() === [student, column, value, place].join(),
    );
  const field = (column) => paper.sheet.fields.find((found) => found.column === column);
  const crossAt = ({ x, y }, colour = "#222") =>
    `<path d="M${x - 1.6} ${y - 1.6}l3.2 3.2m0-3.2l-3.2 3.2" stroke="${colour}" stroke-width="0.45"/>`;
  const pen = {
    cross: (column, value, place?, colour?) => crossAt(boxAt(column, value, place), colour),
    write: (column) =>
      `<path d="M${field(column).x + 9} ${field(column).y + 14}q4-9 8 0t8 0t8 0" fill="none" stroke="#235" stroke-width="0.3"/>`,
    writeOut: (column) =>
      `<path d="M${field(column).x + 6} ${field(column).y + 7}l1-1v5" fill="none" stroke="#235" stroke-width="0.3"/>`,
    changed: (column) => crossAt((([x, y]) => ({ x, y }))(changedBox(field(column)))),
    streak: (column, value) => `<path d="M${boxAt(column, value).x} 0v280" stroke="black" stroke-width="0.3"/>`,
    cover: (column) => `<rect x="${field(column).x}" y="${field(column).y + 30}" width="30" height="20" fill="white"/>`,
  };
  await exec("pdftoppm", [
    "-r",
    "200",
    "-png",
    "-singlefile",
    path("mixed", paper.file.replace(/papers(.*)html/, "sheets$1pdf")),
    path("plain"),
  ]);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1690" height="2190"><g transform="scale(${SCALE})">${draw(pen).join("")}</g></svg>`;
  await sharp(readFileSync(path("plain.png")))
    .composite([{ input: Buffer.from(svg), left: 0, top: 0 }])
    .toFile(path(out));
}

beforeAll(async () => {
  await debianTools({ pdftoppm: "poppler-utils" });
  await space.run("insert", "boxes.json", "mixed.json", "--force");
  await Promise.all([build("boxes", "twelve.csv"), build("mixed", "class.csv", "--spares", "1")]);
  for (const name of ["damaged", "first"]) mkdirSync(path(name));
});

test("no mark is misread through any damage, and one that is doubled, half rubbed out, ringed or left out is doubtful", async () => {
  const files = ["all.pdf", "#.png", "all.pdf", "#.jpg", "#.tif", "#.jpg"];
  const scanOf = (at) => ({ damage: DAMAGES[at % 6], out: path("damaged", files[at % 6].replace("#", at)) });
  const truths = await fillSheets({ python: environment.python, exam: path("boxes"), seed: 7, flawed: 0.2, scanOf });
  expect(await space.json("scan", "boxes/manifest.json", "damaged", "--out", "read.csv")).toMatchObject({
    read: 12,
    missing: [],
    foreign: [],
  });
  const { answers, misread, doubtful, flawed, passed } = tally(truths, path("read.csv"));
  expect([answers > 80, flawed > 15, misread, doubtful.length <= 1]).toEqual([true, true, [], true]);
  // A copier that knows only black and white drops the grey of a rubbed mark.
  expect(passed.filter(({ damage, flaw }) => damage !== "black and white" || flaw !== "rubbed")).toEqual([]);
});

test("photos from a steep angle are read", async () => {
  mkdirSync(path("steep"));
  const scanOf = (at) => ({ damage: "steep photo", out: path("steep", `${at}.jpg`) });
  const truths = await fillSheets({ python: environment.python, exam: path("boxes"), seed: 8, flawed: 0, scanOf });
  await space.run("scan", "boxes/manifest.json", "steep", "--out", "steep.csv");
  expect(tally(truths, path("steep.csv"))).toMatchObject({ answers: 120, misread: [], doubtful: [] });
});

test("every student's grid is the same size, and a code holds no seed", () => {
  const { papers } = json("mixed/manifest.json");
  expect(
    new Set(papers.map(({ sheet }) => JSON.stringify(sheet.fields.find(({ column }) => column === "1a").places))).size,
  ).toBe(1);
  expect(json("mixed/boxes.json")[0]).toEqual({
    student: "01",
    page: 1,
    column: "1a",
    value: "-",
    place: 0,
    x: expect.any(Number),
    y: expect.any(Number),
  });
  for (const { sheet, questions } of papers)
    expect(sheet.code).not.toContain((questions[0].seed / 2).toString(36).toUpperCase().slice(-5));
});

test("it lists missing, repeated, blank and foreign pages, and keeps corrections when more come", async () => {
  await sheetWith("01", "first/a.png", ({ cross, write }) => [
    cross("1a", "1", 0),
    cross("1b", "A"),
    cross("1b", "B", undefined, "#bbb"),
    write("1c"),
    write("1d"),
  ]);
  await sheetWith("02", "first/b.png", ({ cross, cover, changed }) => [cover("1a"), cross("1b", "A"), changed("1b")]);
  copyFileSync(path("first/a.png"), path("first/again.png"));
  copyFileSync(path("damaged/1.png"), path("first/other.png"));
  await sharp({ create: { width: 800, height: 1100, channels: 3, background: "#eee" } }).toFile(path("first/back.jpg"));
  writeFileSync(path("first/torn.pdf"), readFileSync(path("damaged/all.pdf")).subarray(0, 900));
  expect(await scan("first")).toMatchObject({
    read: 2,
    missing: [{ student: "03", page: 1 }, { student: "04" }],
    repeated: [{ student: "01", scans: ["first/a.png", "first/again.png"] }],
    blank: ["first/back.jpg"],
    foreign: [{ scan: "first/torn.pdf" }, { scan: "first/other.png", why: "It is from another exam." }],
  });
  const cells = () =>
    rowsOf("mixed/answers.csv").map((row) => ["1a", "1b", "1c", "1d"].map((column) => row[column]).join());
  expect(cells()).toEqual(["1,?,?,?", "?,?,,", ",,,", ",,,"]);
  const { students } = await space.json("grade", "mixed/manifest.json", "mixed/answers.csv");
  expect([students[0].status, students[0].parts.slice(1).map(({ score }) => score)]).toEqual([
    "incomplete",
    [null, null, null],
  ]);

  const edited = rowsOf("mixed/answers.csv").map((row, at) => ({
    ...row,
    ...[{ "1a": "7" }, { "1b": "" }, {}, { "1a": "5" }][at],
    notes: `n${at}`,
  }));
  writeFileSync(path("mixed/answers.csv"), stringify(edited.reverse(), { header: true, delimiter: ";" }));
  await sheetWith("02", "b2.png", ({ cross }) => [
    cross("1a", "-", 2),
    cross("1a", ".", 3),
    cross("1a", "5", 4),
    cross("1b", "B"),
  ]);
  await sheetWith("03", "c.png", ({ cross, streak }) => [cross("1a", "1", 0), cross("1a", "2", 2), streak("1b", "B")]);
  await sheetWith("spare-1", "s.png", ({ cross, write, writeOut }) => [
    write("student"),
    writeOut("1a"),
    cross("1b", "A"),
  ]);
  // A sheet that is printed already is still good after a student is added.
  writeFileSync(path("class.csv"), "id,name\n01,Ada\n02,Bo\n03,李雷\n04,Di\n05,Ed");
  await build("mixed", "class.csv");
  expect(await scan("b2.png", "c.png", "s.png", "first/a.png")).toMatchObject({ read: 4, foreign: [] });
  expect(cells()).toEqual(["5,,,", expect.stringMatching(/^\?,\?/), "-.5,,,", "7,?,?,?", "?,A,,"]);
  expect(rowsOf("mixed/answers.csv").map(({ notes }) => notes)).toEqual(["n3", "n2", "n1", "n0", ""]);
});

test("doubtful and written answers are settled by keyboard, into the answers and the overrides", async () => {
  const review = await served(space.begin("scan", "mixed/manifest.json", "--out", "mixed/answers.csv", "--review"));
  expect((await fetch(new URL("/", review.url))).status).toBe(404);
  const browser = await launchProfile({});
  const page = await browser.newPage();
  await page.goto(review.url);
  const enter = async (text) => {
    await page.waitForFunction(() => document.activeElement !== document.body);
    await page.keyboard.type(text);
    await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  };
  await enter("");
  const seen = [];
  const typed = {
    "Whose sheet": "99",
    "Question 1a": "-",
    "Question 1b": "a",
    "Question 1c": "yes",
    "Question 1d": "1.5",
  };
  while (page.url() !== review.url) {
    const group = (await page.textContent("h1")).replace(/ \(.*/, "");
    expect(
      await page
        .locator("img.crop")
        .first()
        .evaluate(({ naturalWidth }) => naturalWidth),
    ).toBeGreaterThan(300);
    if (group !== seen.at(-1)) {
      seen.push(group);
      await expectAccessible(page);
      await picture(page, `review-${seen.length}`);
      if (group.endsWith("b")) {
        await page.locator("[autofocus]").fill("");
        await enter("Z");
        expect(await page.textContent(".trouble")).toMatch(/Type it again/);
      }
      if (group.endsWith("d")) await enter("3");
      if (group.endsWith("d")) expect(await page.textContent(".trouble")).toMatch(/0 to 2 points/);
    }
    await page.locator("[autofocus]").fill("");
    await enter(typed[group]);
  }
  expect([seen, await page.textContent(".done")]).toEqual([
    Object.keys(typed),
    expect.stringMatching(/Everything is settled/),
  ]);
  await Promise.all([browser.close(), review.stop()]);
  await scan("first");
  const { students } = await space.json(
    "grade",
    "mixed/manifest.json",
    "mixed/answers.csv",
    "--overrides",
    "mixed/overrides.csv",
  );
  expect(students.filter(({ status }) => status === "ok").map(({ student, score }) => [student, score])).toEqual([
    ["01", 3.5],
    ["02", 1.5],
    ["03", expect.any(Number)],
    ["99", 2.5],
  ]);
});
