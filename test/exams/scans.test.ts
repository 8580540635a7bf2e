import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import sharp from "sharp";
import { beforeAll, expect, test } from "vitest";
import { BOXES_EXERCISE, DAMAGES, fillSheets, tally } from "../../bench/made-up-scans.ts";
import { readManifest } from "../../src/assessments/exams/manifest.ts";
import { locateChangedBubble } from "../../src/assessments/exams/sheets/geometry.ts";
import { addAnswerSheets } from "../../src/assessments/exams/sheets/plan.ts";
import { listScanPages } from "../../src/assessments/scans/files.ts";
import { ScanFolder } from "../../src/assessments/scans/folder.ts";
import { PIXELS_PER_MM } from "../../src/assessments/scans/projection.ts";
import { readPage } from "../../src/assessments/scans/read-page.ts";
import { ScanReview } from "../../src/assessments/scans/review.ts";
import { createReviewApp } from "../../src/server/review-app.tsx";
import { expectAccessible, launchBrowser, newPage, picture } from "../support/browser.ts";
import { exec, waitForServer, workspace } from "../support/cli.ts";
import { debianTools, environment } from "../support/tools.ts";

const space = workspace({
  "boxes.py": BOXES_EXERCISE,
  "mixed.py": `import random
n = random.choice([1, -1234567.5])
{"context": "#< SEED >#", "questions": ["N?", "Which?", "Word?", "Why?"], "solutions": [n, ["a"], "yes", "Because $x$."],
 "parts": [{"type": "number", "abs": 0}, {"type": "multi", "options": ["a", "b"]}, {"type": "text"}, {"type": "essay", "points": 2}]}`,
  "rows.py": `options = ["w", "x", "y", "z"]
{"context": "#< SEED >#", "questions": ["N?", "Order?", "Formula?", "Why?", "How?", "And?"],
 "solutions": [0.654, ["z", "w", "y", "x"], "x^2", "So.", "So.", "So."],
 "parts": [{"type": "number", "abs": 0}, {"type": "order", "options": options, "partial": True, "points": 3},
  {"type": "formula"}] + [{"type": "essay"}] * 3}`,
  "rows.json": { id: "Rows", code: "rows.py", access: "private" },
  "rows.yaml": "{title: Rows, paper: letter, questions: [{id: Rows}]}",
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
async function build(name, roster, ...more) {
  const options = ["--roster", roster, "--sheets", "--format", "html", "--out", name, ...more];
  const { status, stderr } = await space.run("exam", `${name}.yaml`, ...options);
  expect(status, stderr).toBe(0);
}
const NOTHING_SKIPPED = { missing: [], repeated: [], blank: [], foreign: [] };
const SCALE = 200 / 25.4;

/** A student's sheet with these drawn on it, by a renderer that `scan` does not use. */
async function sheetWith(student, out, draw, { exam = "mixed", page = 1 } = {}) {
  const paper = json(`${exam}/manifest.json`).papers.find((found) => found.student === student);
  const boxAt = (column, value, place) =>
    json(`${exam}/boxes.json`).find(
      (box) => [box.student, box.column, box.value, box.place].join() === [student, column, value, place].join(),
    );
  const field = (column) => paper.sheet.fields.find((found) => found.column === column);
  const crossAt = ({ x, y }, colour = "#222") =>
    `<path d="M${x - 1.6} ${y - 1.6}l3.2 3.2m0-3.2l-3.2 3.2" stroke="${colour}" stroke-width="0.45"/>`;
  const pen = {
    cross: (column, value, place?, colour?) => crossAt(boxAt(column, value, place), colour),
    ring: (column, value, place, radius) =>
      `<circle cx="${boxAt(column, value, place).x}" cy="${boxAt(column, value, place).y}" r="${radius}" fill="none" stroke="#222" stroke-width="0.35"/>`,
    crossBelow: (column, value, place) =>
      crossAt({ ...boxAt(column, value, place), y: boxAt(column, value, place).y + 2.7 }),
    tick: (column, value, across = 0) =>
      `<path d="M${boxAt(column, value).x + across - 1.2} ${boxAt(column, value).y}l1 1.3l2.1-2.9" fill="none" stroke="#444" stroke-width="0.35"/>`,
    write: (column) =>
      `<path d="M${field(column).x + 9} ${field(column).y + 14}q4-9 8 0t8 0t8 0" fill="none" stroke="#235" stroke-width="0.3"/>`,
    writeOut: (column) =>
      `<path d="M${field(column).x + 6} ${field(column).y + 7}l1-1v5" fill="none" stroke="#235" stroke-width="0.3"/>`,
    changed: (column) => crossAt((([x, y]) => ({ x, y }))(locateChangedBubble(field(column)))),
    streak: (column, value) => `<path d="M${boxAt(column, value).x} 0v280" stroke="black" stroke-width="0.3"/>`,
    cover: (column) => `<rect x="${field(column).x}" y="${field(column).y + 30}" width="30" height="20" fill="white"/>`,
  };
  const plain = path(`${exam}-${student}-${page}`);
  const pdf = path(exam, paper.file.replace(/papers(.*)html/, "sheets$1pdf"));
  if (!existsSync(`${plain}.png`)) {
    await exec("pdftoppm", ["-r", "200", "-f", String(page), "-png", "-singlefile", pdf, plain]);
  }
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="1690" height="2190"><g transform="scale(${SCALE})">${draw(pen).join("")}</g></svg>`;
  await sharp(`${plain}.png`)
    .composite([{ input: Buffer.from(svg), left: 0, top: 0 }])
    .toFile(path(out));
}

beforeAll(async () => {
  await debianTools({ pdftoppm: "poppler-utils" });
  await space.run("insert", "boxes.json", "mixed.json", "rows.json", "--force");
  await Promise.all([
    build("boxes", "twelve.csv"),
    build("mixed", "class.csv", "--spares", "1"),
    build("rows", "class.csv", "--spares", "2"),
  ]);
  for (const name of ["damaged", "first"]) mkdirSync(path(name));
});

test("no bubble is misread in a damaged scan, and one that is doubled, half erased, circled or left out needs review", async () => {
  const files = ["all.pdf", "#.png", "all.pdf", "#.jpg", "#.tif", "#.jpg"];
  const planScan = (at) => ({ damage: DAMAGES[at % 6], out: path("damaged", files[at % 6].replace("#", at)) });
  const truths = await fillSheets({ python: environment.python, exam: path("boxes"), seed: 7, flawed: 0.3, planScan });
  expect(await space.json("scan", "boxes/manifest.json", "damaged", "--out", "read.csv")).toMatchObject({
    read: 12,
    ...NOTHING_SKIPPED,
  });
  const { answers, misread, doubtful, flawed, passed } = tally(truths, path("read.csv"));
  expect(answers + flawed).toBe(120);
  expect(new Set(truths.map(({ flaw }) => flaw))).toEqual(
    new Set([null, "rubbed", "doubled", "ringed", "astray", "unmarked"]),
  );
  expect(misread).toEqual([]);
  // The only clean answers that need review are the blanks of a black-and-white scan.
  expect(doubtful).toEqual(truths.filter(({ damage, cell }) => damage === "black and white" && cell === ""));
  // A black-and-white copier drops the grey that an eraser leaves, so that bubble rightly reads as empty.
  expect(passed.filter(({ damage, flaw }) => damage !== "black and white" || flaw !== "rubbed")).toEqual([]);
});

test("photos from a steep angle are read", async () => {
  mkdirSync(path("steep"));
  const planScan = (at) => ({ damage: "steep photo", out: path("steep", `${at}.jpg`) });
  const truths = await fillSheets({ python: environment.python, exam: path("boxes"), seed: 8, flawed: 0, planScan });
  const summary = await space.json("scan", "boxes/manifest.json", "steep", "--out", "steep.csv");
  expect(summary).toMatchObject({ read: 12, ...NOTHING_SKIPPED });
  expect(tally(truths, path("steep.csv"))).toMatchObject({ answers: 120, misread: [], doubtful: [] });
});

test.each([
  [[1, -1234567.5], 10],
  [[1, -12345678.5], 20],
])("where the solutions are %j, everyone's grid has %d places", async (solutions, places) => {
  const papers = solutions.map((solution, at) => ({
    student: String(at),
    questions: [{ key: [{ type: "number", abs: 0, numbers: [solution] }] }],
  }));
  await addAnswerSheets({ seeds: async (labels) => labels.map((_, at) => 2 * at) }, { id: "e", papers }, "a4");
  expect(papers.map(({ sheet }) => sheet.fields[0].places)).toEqual([places, places]);
});

test("boxes.json lists every bubble, and each sheet has its own code, which holds no seed", () => {
  const { papers } = json("mixed/manifest.json");
  expect(papers.map(({ sheet }) => sheet.fields.find(({ column }) => column === "1a").places)).toEqual(
    Array(5).fill(10),
  );
  expect(json("mixed/boxes.json")[0]).toEqual({
    student: "01",
    page: 1,
    column: "1a",
    value: "-",
    place: 0,
    x: 24.2,
    y: 58.5,
  });
  // A number has 10 places of 12 characters, and the other part has two options and "none".
  expect(json("mixed/boxes.json")).toHaveLength(papers.length * (10 * 12 + 3));
  const codes = papers.map(({ sheet }) => sheet.code);
  expect(codes).toEqual(Array(5).fill(expect.stringMatching(`^${codes[0].slice(0, 7)}[0-9A-Z]{10}$`)));
  expect(new Set(codes).size).toBe(5);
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
  await sharp({ create: { width: 600, height: 2, channels: 3, background: "#888" } }).toFile(path("first/strip.png"));
  writeFileSync(path("first/torn.pdf"), readFileSync(path("damaged/all.pdf")).subarray(0, 900));
  expect(await scan("first")).toMatchObject({
    read: 2,
    missing: [
      { student: "03", page: 1 },
      { student: "04", page: 1 },
    ],
    repeated: [{ student: "01", scans: ["first/a.png", "first/again.png"] }],
    blank: ["first/back.jpg"],
    foreign: [
      { scan: "first/torn.pdf", why: "This PDF is damaged." },
      { scan: "first/other.png", why: "It is from another exam." },
      { scan: "first/strip.png", why: "It is too small or too narrow to be a page." },
    ],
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
  expect(await scan("b2.png", "c.png", "s.png", "first/a.png")).toMatchObject({
    read: 4,
    missing: [
      { student: "04", page: 1 },
      { student: "05", page: 1 },
    ],
    blank: [],
    foreign: [],
  });
  expect(cells()).toEqual(["5,,,", "?,?,?,?", "-.5,,,", "7,?,?,?", "?,A,,"]);
  expect(rowsOf("mixed/answers.csv").map(({ notes }) => notes)).toEqual(["n3", "n2", "n1", "n0", ""]);
});

test("unclear and handwritten answers are reviewed by keyboard, and saved in answers.csv and overrides.csv", async () => {
  const review = await waitForServer(
    space.begin("scan", "mixed/manifest.json", "--out", "mixed/answers.csv", "--review"),
  );
  expect((await fetch(new URL("/", review.url))).status).toBe(404);
  const browser = await launchBrowser();
  const page = await newPage(browser);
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
    const widths = await page.locator("img.crop").evaluateAll((images) => images.map((image) => image.naturalWidth));
    // The answers of 04 were typed in, and that sheet was never scanned.
    if ((await page.textContent(".page-description")).includes("04 Di")) expect(widths).toEqual([]);
    else {
      // The picture is the field with 5 mm on each side. The fields for 1a and 1b take a third of the page.
      const millimetres = /1[ab]$/.test(group) ? 68.5 : 190.5;
      expect(new Set(widths.map((width) => Math.round((2 * width) / PIXELS_PER_MM) / 2))).toEqual(
        new Set([millimetres]),
      );
    }
    if (group !== seen.at(-1)) {
      seen.push(group);
      await expectAccessible(page);
      await picture(page, `review-${seen.length}`);
      if (group.endsWith("b")) {
        await page.locator("[autofocus]").fill("");
        await enter("Z");
        expect(await page.textContent(".notice.is-error")).toBe(
          "Give the options' letters, or their texts exactly, with semicolons between them. Type it again, or give points.",
        );
      }
      if (group.endsWith("d")) await enter("3");
      if (group.endsWith("d"))
        expect(await page.textContent(".notice.is-error")).toBe("Give this part from 0 to 2 points.");
    }
    await page.locator("[autofocus]").fill("");
    await enter(typed[group]);
  }
  expect([seen, await page.textContent(".notice.is-warning p")]).toEqual([
    Object.keys(typed),
    "Everything is settled on the sheets that are here, but 1 student will have no score.",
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
  expect(students.map(({ student, score }) => [student, score])).toEqual([
    ["01", 3.5],
    ["02", 1.5],
    ["03", 3.5],
    ["04", 1.5],
    ["05", null],
    ["99", 2.5],
  ]);
});

const onRows = (student, out, draw, page = 1) => sheetWith(student, out, draw, { exam: "rows", page });
const scanRows = (out, ...files) => space.json("scan", "rows/manifest.json", ...files, "--out", `${out}.csv`);
const number = ({ cross }, text) => [...text].map((character, place) => cross("1a", character, place));
const ordering = ({ cross }, text) =>
  [...text].flatMap((letter, place) => (letter === "-" ? [] : cross("1b", letter, place)));

test("a ring of any size, or a cross between two boxes, sends a number to review", async () => {
  const { sheet } = json("rows/manifest.json").papers[0];
  const read = async (last) => {
    await onRows("01", "ring.png", (pen) => [...number(pen, "0.65"), last(pen)]);
    const [page] = await listScanPages(path("ring.png"));
    return (await readPage(page, new Map([[sheet.code, sheet]]), path("ring.jpg"))).readings["1a"];
  };
  expect(await read(({ cross }) => cross("1a", "4", 4))).toBe("0.654");
  for (const radius of [2.2, 2.9, 3.15, 3.4, 3.9])
    expect(await read(({ ring }) => ring("1a", "4", 4, radius)), `radius ${radius}`).toBe("?");
  expect(await read(({ ring }) => ring("1a", "5", 3, 2.9)), "around a filled bubble").toBe("?");
  expect(await read(({ crossBelow }) => crossBelow("1a", "4", 4))).toBe("?");
});

test("a tick between an empty box and one that is ticked already sends the answer to review", async () => {
  const { sheet } = json("mixed/manifest.json").papers[0];
  const read = async (draw) => {
    await sheetWith("01", "tick.png", draw);
    const [page] = await listScanPages(path("tick.png"));
    return (await readPage(page, new Map([[sheet.code, sheet]]), path("tick.jpg"))).readings["1b"];
  };
  expect(await read(({ tick }) => [tick("1b", "B")])).toBe("B");
  for (const across of [2, 2.2, 2.3])
    expect(await read(({ tick }) => [tick("1b", "A", across), tick("1b", "B")]), `${across} mm`).toBe("?");
});

test("the printed lines of an empty sheet are not taken for ink, at any resolution", async () => {
  const { sheet, file } = json("boxes/manifest.json").papers[0];
  const pdf = path("boxes", file.replace(/papers(.*)html/, "sheets$1pdf"));
  for (const dpi of ["140", "150", "160", "185", "200", "300"]) {
    await exec("pdftoppm", ["-r", dpi, "-gray", "-png", "-singlefile", pdf, path("empty")]);
    const [page] = await listScanPages(path("empty.png"));
    const { readings } = await readPage(page, new Map([[sheet.code, sheet]]), path("empty.jpg"));
    expect(Object.values(readings), `${dpi} dpi`).toEqual(Array(10).fill(""));
  }
});

test("blanks in a black-and-white scan need review, until a grey scan shows them", async () => {
  await onRows("01", "grey.png", (pen) => [...number(pen, "7"), ...ordering(pen, "DA-B")]);
  await sharp(path("grey.png")).threshold(160).toFile(path("bilevel.jpg"));
  const cells = () => ["1a", "1b", "1c"].map((column) => rowsOf("bilevel.csv")[0][column]);
  expect((await scanRows("bilevel", "bilevel.jpg")).blackAndWhite).toEqual(["bilevel.jpg"]);
  expect(cells()).toEqual(["7", "?", "?"]);
  await scanRows("bilevel", "grey.png");
  expect(cells()).toEqual(["7", "D; A; -; B", ""]);
});

/** The review's pages, opened afresh for each request as after a restart. Items are named by student and column. */
function reviewOf(name) {
  const manifest = readManifest(path("rows/manifest.json"));
  // `grade` stores points beside the manifest, so each test has its own copy.
  copyFileSync(path("rows/manifest.json"), path(`rows/${name}.json`));
  const open = () => ScanReview.open(new ScanFolder(manifest, path(`${name}.csv`)), path(`${name}-points.csv`));
  const codeOf = (student) => manifest.papers.find((paper) => paper.student === student).sheet.code;
  const request = async (url, init?) =>
    createReviewApp(await open(), "/r/", "next", () => {}).request(`/r/${url}`, init);
  return {
    codeOf,
    page: async (student?, column?) => (await request(student ? `${codeOf(student)}-${column}` : "")).text(),
    async save(student, column, fields, refusal?) {
      const reply = await request(`${codeOf(student)}-${column}`, {
        method: "POST",
        body: new URLSearchParams(fields),
      });
      expect(reply.status).toBe(refusal ? 400 : 303);
      if (refusal) expect(await reply.text()).toContain(refusal);
    },
    async stillOpen() {
      const items = (await (await open()).listItems()).filter(({ isOpen }) => isOpen);
      return items.map(({ id, sheet }) => `${sheet.paper.student} ${id.split("-")[1]}`).sort();
    },
    async grade() {
      const files = [`${name}.csv`, "--overrides", `${name}-points.csv`];
      return (await space.json("grade", `rows/${name}.json`, ...files)).students;
    },
  };
}

test("the review lists every answer that grade leaves without a score", async () => {
  mkdirSync(path("pile"));
  await onRows("01", "pile/1.png", (pen) => [...number(pen, "0.654"), ...ordering(pen, "DAAB"), pen.write("1c")]);
  await onRows("02", "pile/2.png", () => []);
  await onRows("02", "pile/3.png", () => [], 2);
  await scanRows("pile", "pile");
  const rows = rowsOf("pile.csv");
  rows[0]["1c"] = "x^^";
  rows[2]["1a"] = "about five";
  writeFileSync(path("pile.csv"), stringify(rows, { header: true }));
  const review = reviewOf("pile");
  const open = await review.stillOpen();
  const unscored = (await review.grade()).flatMap(({ student, parts }) =>
    parts.filter(({ score }) => score === null).map(({ column }) => `${student} ${column}`),
  );
  expect(unscored).toEqual(["01 1b", "01 1c", "01 1d", "01 1e", "01 1f", "03 1a", "03 1d", "03 1e", "03 1f"]);
  expect(open).toEqual([...unscored, "02 blank", "02 1d", "02 1e", "02 1f"].sort());
  expect(await review.page("01", "1f")).toContain("Page 2 of this sheet has not been scanned.");
  expect(await review.page("01", "1b")).toContain("Use every option once.");

  await review.save("01", "1b", { answer: "DA-B" });
  await review.save("01", "1c", { answer: "x^^^" }, "At character 3: ^ is not expected here. Type it again");
  await review.save("01", "1c", { answer: "x^2" });
  await review.save("03", "1a", { answer: "about five", points: "0.5" });
  for (const student of ["01", "03"])
    for (const column of ["1d", "1e", "1f"]) await review.save(student, column, { points: "1" });
  await review.save("02", "blank", { answer: "zero" });
  const scores = async () => (await review.grade()).map(({ status, score }) => [status, score]);
  expect(await review.stillOpen()).toEqual([]);
  expect(await scores()).toEqual([
    ["ok", 7],
    ["ok", 0],
    ["ok", 3.5],
    ["missing", null],
  ]);
  expect(await review.page()).toMatch(/1 student will have no score.*>04<.*Di/s);
  await review.save("02", "blank", { answer: "absent" });
  expect(await review.stillOpen()).toEqual([]);
  expect((await scores())[1]).toEqual(["missing", null]);
});

test("if a spare sheet has the id of a student who has a sheet, the review asks which counts, and each keeps its own points", async () => {
  mkdirSync(path("twice"));
  await onRows("01", "twice/1.png", (pen) => number(pen, "0.654"));
  await onRows("spare-1", "twice/2.png", (pen) => [pen.write("student"), ...ordering(pen, "DACB")]);
  for (const page of [1, 2]) await onRows("spare-2", `twice/unused-${page}.png`, () => [], page);
  await scanRows("twice", "twice");
  const review = reviewOf("twice");
  await review.save("spare-2", "blank", { answer: "absent" });
  for (const column of ["1d", "1e", "1f"]) {
    await review.save("01", column, { points: "0" });
    await review.save("spare-1", column, { points: "1" });
  }
  const scores = async () =>
    (await review.grade()).filter(({ score }) => score !== null).map(({ student, score }) => [student, score]);
  await review.save("spare-1", "student", { answer: "1" });
  expect(await review.stillOpen()).toEqual(["01 duplicate"]);
  expect(await review.page("01", "duplicate")).toContain("01 has 2 sheets. Which one counts?");
  await review.save("01", "duplicate", { answer: review.codeOf("spare-2") }, "Choose one of the options.");
  await review.save("01", "duplicate", { answer: review.codeOf("spare-1") });
  await scanRows("twice", "twice");
  expect(await review.stillOpen()).toEqual([]);
  expect(await scores()).toEqual([["01", 6]]);
  await review.save("01", "duplicate", { answer: review.codeOf("01") });
  expect(await scores()).toEqual([["01", 1]]);
  // The id was misread after all.
  await review.save("spare-1", "student", { answer: "04" });
  expect(await review.stillOpen()).toEqual([]);
  expect(await scores()).toEqual([
    ["01", 1],
    ["04", 6],
  ]);
  expect(rowsOf("twice.csv").map(({ student }) => student)).toEqual(["01", "02", "03", "04", "04"]);
});
