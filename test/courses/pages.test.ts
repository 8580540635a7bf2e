import { createServer } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { expectAccessible, launchBrowser, newPage, openSlowly, picture, textOf } from "../support/browser.ts";
import { workspace } from "../support/cli.ts";
import { callerOf, hours, newCourse, sumCode, sumOf } from "../support/courses.ts";
import { ROOT } from "../support/folders.ts";

const PHONE = { viewport: { width: 360, height: 740 } };
let [browser, server, key, call] = [];

beforeAll(async () => {
  const space = workspace({
    "e.py": sumCode(),
    "e.json": { code: "e.py", id: "Sum1", access: "private" },
    "m.py":
      '{"context": "Fill it in.", "parts": [{"type": "matrix", "rows": 2, "columns": 2}], "solutions": [[[1, 2], [3, 5]]]}',
    "m.json": { code: "m.py", id: "Mat1", access: "private" },
    "b.py": '{"context": "Tick.", "parts": [{"type": "multi", "options": ["x", "y", "z"]}], "solutions": [["x"]]}',
    "b.json": { code: "b.py", id: "Box1", access: "private" },
  });
  [browser, server] = await Promise.all([launchBrowser(), space.serve("--rate-limit", "0")]);
  await space.run("insert", "e.json", "m.json", "b.json", join(ROOT, "examples/course/exercises/bus.json"), "--force");
  key = (await space.run("key", "add", "me", "--role", "author")).stdout.trim();
  call = callerOf(server.url, key);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const press = (page, name) => page.getByRole("button", { name }).first().click();
const follow = (page, name) => page.getByRole("link", { name }).first().click();

async function look(page, name) {
  await page.waitForLoadState();
  await expectAccessible(page);
  expect(await page.evaluate("document.documentElement.scrollWidth - innerWidth"), name).toBeLessThanOrEqual(0);
  expect(page.faults).toEqual([]);
  await picture(page, name);
}

async function signedIn(course, student, path = "", options = PHONE) {
  const page = await newPage(browser, options);
  await page.goto(`${server.url}/join/${course.tokens[student]}`);
  await press(page, /^Continue as/);
  await page.waitForURL(/courses/);
  if (path) await page.goto(`${server.url}/courses/${course.name}${path}`);
  return page;
}

async function withHomework(rules = {}, students?) {
  const course = await newCourse(call, students, { title: "Statistics 101" });
  await course.assign({ due: hours(1), attempts: 3, questions: [{ id: "Sum1", points: 4 }], ...rules });
  return course;
}

describe("a student", () => {
  test("signs in after a mail scanner has visited, sees times in their own zone, and answers by keyboard", async () => {
    const course = await withHomework({ due: "2099-01-25 23:59", hints: true });
    await course.assign({ id: "next", title: "Next week", opens: hours(200), questions: [{ id: "Sum1" }] });
    await course.assign({ id: "old", title: "Last week", due: hours(-1), questions: [{ id: "Sum1" }] });
    const scanned = await call(`/join/${course.tokens.s1}`);
    expect([scanned.status, scanned.headers.get("set-cookie")]).toEqual([200, null]);

    const page = await newPage(browser, { ...PHONE, timezoneId: "Asia/Tokyo", locale: "en-GB" });
    await page.goto(`${server.url}/join/${course.tokens.s1}`);
    await look(page, "student-join");
    const tabTo = async (selector) => {
      for (let presses = 0; (await page.locator(`${selector}:focus`).count()) === 0; presses++) {
        expect(presses).toBeLessThan(20);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo("main button");
    await page.keyboard.press("Enter");
    await textOf(page, "main").toMatch(/Due Mon,? 26 Jan 2099, 13:59/);
    await look(page, "student-home");
    await tabTo("h3 a");
    await page.keyboard.press("Enter");
    await page.waitForURL(/hw$/);
    await tabTo("[data-part]");
    await page.keyboard.type(`${sumOf((await course.view("s1")).questions[0])}\n`);
    await textOf(page, "#total").toBe("Your score: 4 of 4");
    await textOf(page, ".outcome:focus").toBe("This attempt earned 4 of 4.");
    await textOf(page, "#q1").toContain("2 attempts left");
    await textOf(page, "#q1").not.toContain("Carry the ones");
  });

  test("keeps typed text through a lost connection, and a double click or a lost reply spends one attempt", async () => {
    const course = await withHomework();
    const page = await signedIn(course, "s1", "/assignments/hw");
    const [box, left] = [page.locator("[data-part]"), async () => (await course.view("s1")).questions[0].attemptsLeft];
    await box.fill("12");
    await page.context().setOffline(true);
    await press(page, /^Submit/);
    await textOf(page, ".outcome").toContain("could not be reached");
    await page.context().setOffline(false);
    await page.reload();
    expect([await box.inputValue(), await left()]).toEqual(["12", 3]);
    await page.getByRole("button", { name: /^Submit/ }).dblclick();
    await textOf(page, ".result").toMatch(/^Not|^Incorrect/);
    expect(await left()).toBe(2);

    await box.fill("13");
    await textOf(page, ".outcome").toBe("Not submitted yet.");
    await page.route(/questions/, async (route) => {
      if (route.request().postData().includes("draft=")) return route.continue();
      await route.fetch();
      await route.abort();
      await page.unroute(/questions/);
    });
    await press(page, /^Submit/);
    await textOf(page, ".outcome").toContain("could not be reached");
    await press(page, /^Submit/);
    await textOf(page, "#q1").toContain("1 attempt left");
    expect(await left()).toBe(1);

    const other = await signedIn(course, "s1", "/assignments/hw", { javaScriptEnabled: false });
    expect(await other.locator("[data-part]").inputValue()).toBe("13");
    await other.locator("[data-part]").fill("14");
    await press(other, /^Submit/);
    await textOf(other, "#q1").toContain("No attempts left");
  });

  test("is told that what they typed before the script arrived is not submitted, and keeps it", async () => {
    const page = await signedIn(await withHomework(), "s1", "/assignments/hw");
    const box = page.locator("[data-part]");
    await box.fill("12");
    await press(page, /^Submit/);
    await textOf(page, "#q1").toContain("2 attempts left");
    await openSlowly(page, page.url(), () => box.fill("13"));
    await textOf(page, ".outcome").toBe("Not submitted yet.");
    await page.reload();
    expect(await box.inputValue()).toBe("13");
  });

  test("answers every kind of question on a phone, and no page or download has an id or a seed", async () => {
    const ids = ["N7Hc", "Ch4n", "Mx2v", "Wh2t", "Gr6w", "Cm8t", "Bus1", "S8TR"];
    const course = await withHomework({ timeLimit: 90, hints: true, questions: ids.map((id) => ({ id })) });
    const page = await signedIn(course, "s1", "/assignments/hw");
    await textOf(page, "main").toMatch(/it ends when it is due.*only 5\d minutes/);
    await look(page, "student-start");
    await press(page, "Start now");
    await textOf(page, "#clock").toMatch(/^5\d:\d\d/);
    await page.locator("#q2 [data-part]").fill("2x e^(x^2)");
    await textOf(page, "#q2").toContain("Read as");
    await press(page, "Submit question 2");
    await textOf(page, "#q2").toContain("2 attempts left");
    await page.locator("#q7 input[data-part]").first().fill("about 7");
    await press(page, "Submit question 7");
    await textOf(page, "#q7").toContain("No attempt was spent");
    await look(page, "student-assignment");

    await expect
      .poll(() => page.locator("#q1 img[src*='/figures/']").evaluate((image) => image.naturalWidth))
      .toBeGreaterThan(100);
    const links = await page.locator("a[href*='data.csv']").evaluateAll((all) => all.map(({ href }) => href));
    const downloads = await Promise.all(links.map((link) => page.request.get(link)));
    expect(downloads.map((reply) => reply.status())).toContain(200);
    const texts = await Promise.all(
      downloads.map(async (reply) => JSON.stringify(reply.headers()) + (await reply.text())),
    );
    const seen = [await page.content(), ...texts].join().replace(/base64,[\w+/=]+/g, "");
    const { questions } = await course.must("/assignments/hw/work", { student: "s1" });
    const seeds = questions.map(({ instances }) => instances[0].seed);
    for (const secret of [...ids, ...seeds]) expect(seen).not.toMatch(new RegExp(`\\b${secret}\\b`));
    expect(seeds.map((seed) => seed % 2)).toEqual(ids.map(() => 0));
  });

  test("cannot be made to answer by another site, and is signed out when their link is replaced", async () => {
    const course = await withHomework();
    const page = await signedIn(course, "s1", "/assignments/hw");
    const form = await page.locator("form.answers").evaluate((own) => {
      own.querySelector("[data-part]").setAttribute("value", "1");
      return own.outerHTML.replace(/action="[^"]*"/, `action="${own.action}"`);
    });
    // Another port is the same site to a cookie, so the cookie and even the form's token go along.
    const elsewhere = createServer((_, reply) => reply.setHeader("content-type", "text/html").end(form));
    await new Promise((resolve) => elsewhere.listen(0, "127.0.0.1", resolve));
    const tab = await page.context().newPage();
    await tab.goto(`http://127.0.0.1:${elsewhere.address().port}`);
    await press(tab, /^Submit/);
    await textOf(tab, "main").toContain("sent from another site");
    elsewhere.close();

    await course.must("/links", { reset: "s1" });
    await page.locator("[data-part]").fill("5");
    await press(page, /^Submit/);
    await textOf(page, ".outcome").toContain("Your session has ended");
    expect((await course.must("/assignments/hw/work", { student: "s1" })).questions[0].attempts).toEqual([]);
  });
});

describe("two tabs or two devices", () => {
  const essayOf = (page) => page.locator("#q1 textarea");
  const saved = (page) => page.waitForResponse((reply) => reply.status() === 204);
  const submit = async (page, left) => {
    await press(page, /^Submit/);
    await textOf(page, "#q1").toContain(left);
  };

  test("an essay outlasts what another device or an old tab submits, and every attempt is listed", async () => {
    const course = await withHomework({ attempts: 5, questions: [{ id: "Bus1" }] });
    const [laptop, phone] = await Promise.all(
      [{}, PHONE].map((size) => signedIn(course, "s1", "/assignments/hw", size)),
    );
    await Promise.all([saved(laptop), essayOf(laptop).fill("Not sent yet.")]);
    await phone.locator("input[data-part]").first().fill("1");
    await submit(phone, "4 attempts left");
    await laptop.reload();
    expect([await essayOf(laptop).inputValue(), await essayOf(phone).inputValue()]).toEqual([
      "Not sent yet.",
      "Not sent yet.",
    ]);

    await essayOf(laptop).fill("The first text.");
    await submit(laptop, "3 attempts left");
    await phone.reload();
    await essayOf(laptop).fill("The final text.");
    await submit(laptop, "2 attempts left");
    await phone.locator("input[data-part]").first().fill("2");
    await submit(phone, "1 attempt left");
    expect(await essayOf(phone).inputValue()).toBe("The final text.");
    await phone.getByText("All 4 attempts").click();
    await textOf(phone, "#q1 .attempts").toMatch(/The first text.*The final text/s);
    await look(phone, "student-attempts");
    await course.answer("s1", 1, [3, null, null]);
    expect((await course.view("s1")).questions[0].answers).toEqual([3, null, "The final text."]);
  });

  test("signing out leaves no draft in the browser, and the server has it", async () => {
    const course = await withHomework();
    const page = await signedIn(course, "s1", "/assignments/hw");
    await page.locator("[data-part]").fill("4711");
    await press(page, "Sign out");
    await page.waitForURL(/courses$/);
    expect(await page.evaluate("JSON.stringify(localStorage)")).not.toContain("4711");
    expect(await (await signedIn(course, "s1", "/assignments/hw")).locator("[data-part]").inputValue()).toBe("4711");
  });

  test("when time runs out, what is typed is submitted, and the page closes and says what counted", async () => {
    const course = await withHomework({ timeLimit: 60, questions: [{ id: "Sum1", points: 4 }, { id: "Sum1" }] });
    const type = async (student) => {
      await course.as(student, "/assignments/hw/start", { method: "POST" });
      const page = await signedIn(course, student, "/assignments/hw");
      await Promise.all([
        saved(page),
        page.locator("#q1 [data-part]").fill(String(sumOf((await course.view(student)).questions[0]))),
      ]);
      await Promise.all([saved(page), page.locator("#q2 [data-part]").fill("about 7")]);
      return page;
    };
    const [stays, leaves] = await Promise.all(["s1", "s2"].map(type));
    await leaves.close();
    await course.assign({
      due: hours(4 / 3600),
      attempts: 3,
      timeLimit: 60,
      questions: [{ id: "Sum1", points: 4 }, { id: "Sum1" }],
    });
    await stays.reload();
    await textOf(stays, "main").toMatch(/Your time is up.*earned 4 of 5.*did not count/s);
    expect([await stays.locator("#q2 [data-part]").inputValue(), await stays.locator("main button").count()]).toEqual([
      "",
      0,
    ]);
    await look(stays, "student-time-up");
    await expect.poll(() => course.marks(), { timeout: 60_000 }).toEqual({ s1: 4, s2: 4 });
  });

  test("Enter in a matrix cell or on a tick box moves on, and spends no attempt", async () => {
    const course = await withHomework({ questions: [{ id: "Mat1" }, { id: "Box1" }] });
    const page = await signedIn(course, "s1", "/assignments/hw");
    await page.locator("#q1 [data-part]").first().focus();
    await page.keyboard.type("1\n2\n3\n4\n");
    expect(await page.locator("#q1 [data-part]").evaluateAll((cells) => cells.map(({ value }) => value).join())).toBe(
      "1,2,3,4",
    );
    await page.locator("#q2 [data-part]").first().check();
    await Promise.all([saved(page), page.keyboard.press("Enter")]);
    expect(await page.locator("#q2 [data-part]:focus").getAttribute("value")).toBe("1");
    expect((await course.view("s1")).questions).toMatchObject([{ attemptsLeft: 3 }, { attemptsLeft: 3 }]);
  });
});

describe("two instructors", () => {
  async function twoInstructors(course, path) {
    for (const name of ["Ann", "Bob"])
      course.tokens[name] = (await course.must("/instructors", { name })).url.split("/").at(-1);
    return Promise.all(["Ann", "Bob"].map((name) => signedIn(course, name, path, {})));
  }

  test("who both save an assignment get a conflict that shows both edits", async () => {
    const course = await withHomework();
    const [ann, bob] = await twoInstructors(course, "/manage/edit?assignment=hw");
    await ann.getByLabel(/^Attempts/).fill("5");
    await press(ann, "Save the assignment");
    await textOf(ann, "[role=status]").toContain("Saved");
    await bob.getByLabel(/^Title/).fill("Renamed");
    await press(bob, "Save the assignment");
    await textOf(bob, ".plan").toMatch(
      /title is now “Homework”, and yours is “Renamed”.*attempts is now 5, and yours is 3/s,
    );
    await look(bob, "staff-conflict");
    await bob.getByLabel(/^Attempts/).fill("5");
    await press(bob, "Save the assignment");
    await textOf(bob, ".plan").not.toContain("attempts");
    await press(bob, "Go ahead");
    await textOf(bob, "h1").toBe("Renamed");
    const file = { due: hours(1), attempts: 3, questions: [{ id: "Sum1", points: 4 }] };
    expect((await course.assign(file, course.ask)).body.error.plan.notices).toMatchObject([{ code: "edited_on_page" }]);
  });

  test("keep their edits while adding questions, and can put back a private question that they took out", async () => {
    const course = await withHomework({ questions: [{ id: "Sum1", points: 4 }, { id: "Bus1" }] });
    const [ann] = await twoInstructors(course, "/manage/edit?assignment=hw");
    await ann.getByLabel(/^Title/).fill("Kept");
    await ann.getByLabel(/^Keep/).first().uncheck();
    await ann.getByText("Add questions").click();
    await ann.getByLabel(/^Words/).fill("0Y7x");
    await press(ann, "Search");
    await ann.locator("[name=add]").check();
    await look(ann, "staff-add-questions");
    await press(ann, "Save the assignment");
    await textOf(ann, "main").toMatch(/^Kept.*Bus1.*0Y7x/s);
    await follow(ann, "Edit");
    await ann.getByLabel(/^Keep/).last().check();
    await press(ann, "Save the assignment");
    await textOf(ann, "table").toMatch(/Bus1.*0Y7x.*Sum1/s);
  });

  test("make one assignment from a form that is sent twice", async () => {
    const course = await newCourse(call);
    const [ann] = await twoInstructors(course, "/manage/edit?ids=0Y7x");
    await ann.getByLabel(/^Title/).fill("Once");
    const statuses = await ann.locator("main form").evaluate((form) => {
      const send = () => fetch(form.action, { method: "POST", body: new URLSearchParams(new FormData(form)) });
      return Promise.all([send(), send()]).then((replies) => replies.map(({ status }) => status));
    });
    expect([statuses, (await course.must("")).assignments.length]).toEqual([[200, 200], 1]);
  });

  test("get different essays, and neither overwrites the other's grade or score unseen", async () => {
    const course = await withHomework({ questions: [{ id: "Sum1", points: 4 }, { id: "Bus1" }] });
    for (const student of ["s1", "s2"]) await course.answer(student, 2, [1, 1, `By ${student}.`]);
    const pages = await twoInstructors(course, "/manage/assignments/hw/essays");
    const texts = await Promise.all(pages.map((page) => page.locator("blockquote.typed").textContent()));
    expect(texts.toSorted()).toEqual(["By s1.", "By s2."]);
    const [ann] = pages;
    const { id, member } = (await course.must("/assignments/hw/essays")).essays.find(({ text }) => text === texts[0]);
    await course.must("/assignments/hw/essays", { essay: id, points: 0.5 });
    await ann.getByLabel(/^Points/).fill("1");
    await press(ann, "Save, and show the next");
    await textOf(ann, ".plan").toContain("is now 0.5 of 1 point, and yours is 1 of 1 point");

    await ann.goto(`${server.url}/courses/${course.name}/manage/students/${member}/hw`);
    await course.assign({ due: hours(1), attempts: 3, questions: [{ id: "Bus1" }, { id: "Sum1", points: 4 }] });
    await course.must("/assignments/hw/marks", { student: member, question: 2, points: 1, reason: "Bob's" });
    await ann.getByText("Set this score by hand").first().click();
    await ann.locator("details[open]").getByLabel("Points").fill("3");
    await ann.locator("details[open]").getByLabel("Reason").fill("Ann's");
    await press(ann, "Save the score");
    await textOf(ann, ".plan").toMatch(/is now 1 of 4 points.*yours is 3 of 4/s);
    await press(ann, "Go ahead");
    await textOf(ann, "[role=status]").toContain("Saved");
    expect((await course.must("/assignments/hw/work", { student: member })).questions[1]).toMatchObject({
      id: "Sum1",
      score: 3,
    });
  });
});

describe("an instructor who opens no terminal", () => {
  test("makes a course, uploads a roster, builds an assignment from the search page and tries it", async () => {
    const page = await newPage(browser, { timezoneId: "Europe/Vienna" });
    await page.goto(`${server.url}/author`);
    await page.locator("input[type=password]").fill(key);
    await page.keyboard.press("Enter");
    await follow(page, "Courses");
    await page.getByLabel(/^Title/).fill("Statistik für Alle");
    await page.getByLabel("Short name").fill("stat");
    await look(page, "staff-courses");
    await press(page, "Make the course");
    await follow(page, "Upload a roster");
    await page.locator("[type=file]").setInputFiles(join(ROOT, "examples/course/roster.csv"));
    await press(page, "Upload the roster");
    await textOf(page, "table").toContain("Zoë Muster");
    await look(page, "staff-students");

    await follow(page, "Assignments");
    await follow(page, "New assignment");
    await page.getByLabel("Words").fill("normal distribution");
    await page.keyboard.press("Enter");
    await page.locator("[type=checkbox][value='0Y7x']").check();
    await look(page, "staff-search");
    await press(page, /assignment/);
    await page.getByLabel(/^Title/).fill("Week 1");
    await page.getByLabel("Due").fill("2099-03-29T02:30");
    await press(page, "Save the assignment");
    await textOf(page, ".trouble").toMatch(/does not exist in Europe\/Vienna/);
    await page.getByLabel("Due").fill("2099-03-29T23:59");
    await look(page, "staff-editor");
    await press(page, "Save the assignment");
    await textOf(page, "[role=status]").toMatch(/Saved.*0Y7x.*reserved/s);
    await follow(page, "Try it as a student");
    await page.locator("[data-part]").fill("0.5");
    await press(page, /^Submit/);
    await textOf(page, ".outcome").toContain("This attempt earned");
    await look(page, "staff-trial");
    expect((await call("/api/courses/stat", { as: true })).body).toMatchObject({
      timezone: "Europe/Vienna",
      assignments: [{ id: "week-1", answered: 0 }],
    });
  });

  test("marks essays, extends, changes a mark and regrades, in their own course alone", async () => {
    const students = Array.from({ length: 12 }, (_, at) => `s${at}`);
    const course = await withHomework({ questions: [{ id: "Sum1", points: 4 }, { id: "Bus1" }] }, students);
    for (const [at, student] of students.entries()) await course.solve(student, 1, at % 3);
    await course.answer("s1", 2, [1, 1, "The median.\n<b>One</b> wait is long."]);
    course.tokens.staff = (await course.must("/instructors", { name: "Assistant" })).url.split("/").at(-1);
    const page = await signedIn(course, "staff", "", {});
    await look(page, "staff-home");
    await follow(page, "1 essay to grade");
    await textOf(page, "blockquote.typed").toBe("The median.\n<b>One</b> wait is long.");
    await look(page, "staff-essays");
    await page.keyboard.type("1\n");
    await textOf(page, "main").toContain("All are graded");

    await follow(page, "Gradebook");
    await page
      .getByRole("row", { name: /^Name s1 / })
      .locator("a[href$='/hw']")
      .click();
    await page.getByText("Give an extension").click();
    await page.getByLabel("Attempts in all").fill("5");
    await press(page, "Save the extension");
    await page.getByText("Set this score by hand").first().click();
    await page.locator("details[open]").getByLabel("Points").fill("2.5");
    await page.locator("details[open]").getByLabel("Reason").fill("A slip of the pen");
    await press(page, "Save the score");
    await textOf(page, "[role=status]").toContain("2.5");
    await look(page, "staff-work");
    expect(await course.view("s1")).toMatchObject({ score: 3.5, questions: [{ attemptsLeft: 4 }, {}] });

    await follow(page, "Assignments");
    await follow(page, "Homework");
    await press(page, "Give full credit");
    await textOf(page, ".plan").toMatch(/Nothing was changed yet.*moves 7 scores/s);
    await look(page, "staff-analysis");
    expect((await course.marks()).s2).toBe(0);
    await press(page, "Go ahead");
    await textOf(page, "[role=status]").toMatch(/^Regraded/);
    expect((await course.marks()).s2).toBe(4);

    await page.setViewportSize(PHONE.viewport);
    for (const tab of ["Gradebook", "Settings", "Log"]) {
      await follow(page, tab);
      await look(page, `staff-${tab.toLowerCase()}`);
    }
    await textOf(page, "table").toMatch(/Assistant.*s1.*A slip of the pen/);
    const other = await withHomework();
    expect((await page.goto(`${server.url}/courses/${other.name}/manage/gradebook`)).status()).toBe(401);
  });
});
