// A change that would do harm either does the safe thing by itself, or stops before it changes anything.
import { beforeAll, describe, expect, test, vi } from "vitest";
import { pregenerateInstances } from "../../src/assessments/courses/instances/pregenerate.ts";
import { template, useBank } from "../support/bank.ts";
import { hours, newCourse, noticesIn, sumCode, sumOf } from "../support/courses.ts";

const world = useBank();
const add = (code, settings?) => world.add("python", `${code}\n# ${Math.random()}`, { access: "private", ...settings });
const choiceCode = (right) =>
  template(
    "",
    '{"context": "Pick.", "questions": ["Which?", "One?"], "parts": [{"type": "choice", "options": ["w", "x", "y", "z"], "points": 3}, {"type": "number"}]}',
    `{"solutions": ["${right}", 1]}`,
  );
let sum;
beforeAll(async () => {
  sum = await add(sumCode());
});

async function setUp(rules = {}, students?) {
  const course = await newCourse(world.call, students);
  const file = { due: hours(1), questions: [{ id: sum, points: 4 }], ...rules };
  expect((await course.assign(file)).status).toBe(200);
  return Object.assign(course, {
    change: (more) => course.assign({ ...file, ...more }),
    propose: (more, confirm?) => course.assign({ ...file, ...more }, (path, json) => course.ask(path, json, confirm)),
    extend: (wanted) => course.ask("/assignments/hw/extensions", { student: "s1", ...wanted }),
    score: (wanted) => course.ask("/assignments/hw/marks", { student: "s1", reason: "By hand", ...wanted }),
  });
}
const harmsIn = ({ body }) =>
  body.error?.plan.notices.filter(({ severity }) => severity === "harm").map(({ code }) => code);

describe("a plan", () => {
  test("stops a due time that a typo put in the past, and names whom it closes and what it reveals", async () => {
    const course = await setUp();
    const past = { due: hours(-24) };
    const { status, body } = await course.propose(past);
    const students = [{ student: "s1" }, { student: "s2" }];
    expect([status, body.error.code]).toEqual([409, "needs_confirmation"]);
    expect(body.error.plan.notices).toMatchObject([
      { code: "closes", students },
      { code: "reveals_solutions", students },
    ]);
    expect(await course.view("s1")).toMatchObject({ state: "open" });
    expect((await course.propose(past, body.error.plan.id)).status).toBe(200);
    expect((await course.view("s1")).questions[0]).toHaveProperty("solutions");
    expect(harmsIn(await course.propose({ id: "next", ...past }))).toEqual(["already_due"]);
  });

  test("lets harmless changes through", async () => {
    const course = await setUp({ attempts: 3 });
    await course.solve("s1", 1, 1);
    for (const change of [{ title: "New" }, { due: hours(5) }, { due: hours(0.5) }, { attempts: 2 }, { hints: true }])
      expect((await course.propose(change)).status, JSON.stringify(change)).toBe(200);
  });

  test.each([
    [{ attempts: 1 }, ["ends_attempts"]],
    [{ opens: hours(0.5) }, ["closes"]],
    [{ timeLimit: 5 }, ["shortens_time"]],
    [{ due: hours(-1), late: { until: hours(1), credit: 0.5 } }, ["turns_late"]],
    [{ attempts: 1, solutions: "after-attempts" }, ["ends_attempts", "reveals_solutions"]],
  ])("stops %j once a student has begun", async (change, harms) => {
    const course = await setUp({ attempts: 3 }, ["s1"]);
    await course.solve("s1", 1, 1);
    expect(harmsIn(await course.propose(change))).toEqual(harms);
  });

  test("scales scores that were set by hand with their points", async () => {
    const course = await setUp({ questions: [{ id: sum, points: 10 }] });
    await course.score({ question: 1, points: 8 });
    await course.score({ student: "s2", points: 5 });
    const fewer = { questions: [{ id: sum, points: 2 }] };
    expect((await course.propose(fewer)).body.error.plan.scoreChanges).toMatchObject([
      { student: "s1", question: 1, from: 8, to: 1.6 },
      { student: "s2", question: null, from: 5, to: 1 },
    ]);
    expect(await course.marks()).toEqual({ s1: 8, s2: 5 });
    await course.change(fewer);
    expect(await course.marks()).toEqual({ s1: 1.6, s2: 1 });
    expect(harmsIn(await course.score({ points: 20 }))).toEqual(["bonus"]);
  });

  test("is computed again when the key or the answers change after it was shown", async () => {
    const id = await add(sumCode(1));
    const course = await setUp({ questions: [{ id, points: 4 }] });
    await course.solve("s1");
    await course.solve("s2", 1, 2);
    await add(sumCode(), { id });
    const regrade = (confirm?) => course.ask("/assignments/hw/regrade", {}, confirm);
    const shown = (await regrade()).body.error.plan;
    await add(sumCode(2), { id });
    const second = (await regrade(shown.id)).body.error.plan;
    expect([shown.scoreChanges, second.scoreChanges]).toMatchObject([[{ student: "s1" }], [{ student: "s2" }]]);
    await course.solve("s1", 1, 1);
    const third = (await regrade(second.id)).body.error.plan;
    expect(await course.marks()).toEqual({ s1: 4, s2: 0 });
    expect((await regrade(third.id)).body.moved).toEqual(third.scoreChanges);
    expect(await course.marks()).toEqual({ s1: 0, s2: 4 });
  });

  test("stops dropping students, archiving open work and deleting answers", async () => {
    const course = await setUp();
    await course.solve("s1");
    const stopped = [
      await course.ask("/roster", { csv: "id\ns2", dropMissing: true }),
      await course.ask("/settings", { archived: true }),
      await course.ask("/assignments/hw/removal", {}),
    ];
    expect(stopped.map(harmsIn)).toEqual([["drops_students"], ["closes"], ["deletes_assignment"]]);
    expect(await course.view("s1")).toMatchObject({ state: "open", score: 4 });
  });

  test("keeps two titles apart, even where they give one id", async () => {
    const course = await newCourse(world.call);
    const assign = (title) => course.ask("/assignments", { file: `title: ${title}\nquestions: [{id: "${sum}"}]` });
    for (const title of ["Homework #1", "Homework #2", "C++"]) await assign(title);
    expect(noticesIn(await assign("C#"))).toMatch(/replaces “C\+\+”, because both titles give the id c\./);
    expect((await course.must("")).assignments.map(({ title }) => title)).toEqual([
      "Homework #1",
      "Homework #2",
      "C++",
    ]);
  });
});

describe("a student who has seen the solution", () => {
  const copy = async (course, { solutions }) => (await course.answer("s1", 1, [solutions])).body.score;
  const seen = async (course) => (await course.view("s1")).questions[0];

  test("gets new numbers with an extension, which needs no confirmation", async () => {
    const course = await setUp({ due: hours(-1) });
    const old = await seen(course);
    expect(noticesIn(await course.extend({ due: hours(1) }))).toMatch(/new numbers in question 1 for 1 student/);
    expect([await copy(course, old), (await course.solve("s1")).body.score]).toEqual([0, 4]);
  });

  test("gets new numbers when the class's due time moves, and one who has not keeps theirs", async () => {
    const course = await setUp();
    const { context } = (await course.view("s2")).questions[0];
    await course.change({ due: hours(-1) });
    const old = await seen(course);
    expect(harmsIn(await course.propose({}))).toEqual(["reopens"]);
    await course.change({});
    expect([await copy(course, old), (await course.view("s2")).questions[0].context]).toEqual([0, context]);
  });

  test("gets new numbers when a regrade takes their points, or a question is put back", async () => {
    const id = await add(sumCode());
    const questions = [{ id, points: 4 }, { id: sum }];
    const course = await setUp({ solutions: "after-attempts", attempts: 2, questions });
    await course.solve("s1");
    const first = await seen(course);
    await add(sumCode(1), { id });
    await course.must("/assignments/hw/regrade", {});
    expect((await course.answer("s1", 1, [first.solutions + 1])).body.score).toBe(0);
    const second = await seen(course);
    await course.change({ questions: questions.slice(1) });
    await course.change({ attempts: 3 });
    expect([second.solutions, await copy(course, second)]).toEqual([expect.any(Number), 0]);
  });

  test("keeps their numbers only if the instructor asks for that, and confirms", async () => {
    const course = await setUp({ due: hours(-1) });
    const old = await seen(course);
    const wanted = { student: "s1", due: hours(1), keepNumbers: true };
    expect(harmsIn(await course.extend(wanted))).toEqual(["keeps_seen_numbers"]);
    await course.must("/assignments/hw/extensions", wanted);
    await course.change({ due: hours(-1), title: "Another edit" });
    expect(await copy(course, old)).toBe(4);
  });

  test("stops the extension where the exercise has no other numbers", async () => {
    const id = await add('{"context": "Two and two?", "parts": [{"type": "number"}], "solutions": 4}');
    const course = await setUp({ due: hours(-1), questions: [{ id }] });
    await seen(course);
    expect(harmsIn(await course.extend({ due: hours(1) }))).toEqual(["no_other_numbers"]);
  });
});

describe("a choice", () => {
  const tryEach = async (course, student, options) => {
    const replies = [];
    for (const option of options) replies.push((await course.answer(student, 1, [option, 1])).body);
    return replies;
  };

  test("earns less after each wrong try, and nothing as the last option left", async () => {
    const id = await add(choiceCode("z"));
    const course = await setUp({ questions: [{ id, points: 4 }] }, ["s1", "s2", "s3"]);
    const replies = await tryEach(course, "s1", "wxyz");
    expect(replies.map(({ parts }) => parts[0].message.match(/\d+%/)[0])).toEqual(["67%", "33%", "0%", "0%"]);
    await tryEach(course, "s2", "wwzxz");
    await tryEach(course, "s3", "z");
    expect(await course.marks()).toEqual({ s1: 1, s2: 3, s3: 4 });
    await add(choiceCode("x"), { id });
    await course.must("/assignments/hw/regrade", {});
    expect(await course.marks()).toEqual({ s1: 3, s2: 2, s3: 1 });
  });

  test("costs nothing where the instructor has set the attempts", async () => {
    const course = await setUp({ attempts: 2, questions: [{ id: await add(choiceCode("z")), points: 4 }] });
    expect((await tryEach(course, "s1", "wz"))[1].score).toBe(4);
  });
});

describe("one exercise twice in an assignment", () => {
  const twice = (first, second) => ({ questions: [first, second].flatMap((own) => (own ? { id: sum, ...own } : [])) });

  test("stays in its place when its points change to those of the other", async () => {
    const course = await setUp(twice({ points: 5 }, { points: 10 }));
    await course.solve("s1", 2);
    const before = (await course.view("s1")).questions.map(({ context }) => context);
    expect((await course.propose(twice({ points: 10 }, { points: 10 }))).status).toBe(200);
    expect((await course.view("s1")).questions).toMatchObject([
      { context: before[0], score: 0 },
      { context: before[1], score: 10 },
    ]);
  });

  test("needs a name to say which use stays when one is removed", async () => {
    const course = await setUp(twice({ points: 5 }, { points: 5 }));
    await course.solve("s1", 2);
    expect((await course.change(twice(null, { points: 5 }))).body.error.message).toContain(`${sum}, ${sum}-2`);
    await course.change(twice(null, { points: 5, name: `${sum}-2` }));
    expect((await course.marks()).s1).toBe(5);
  });

  test("takes a score by its name after a reorder", async () => {
    const course = await setUp(twice({ name: "one" }, { name: "two" }));
    await course.change(twice({ name: "two" }, { name: "one" }));
    expect((await course.score({ question: "one", points: 1 })).body.moved).toMatchObject([{ question: 2, to: 1 }]);
  });
});

test("storing a fixed exercise lists every assignment on the old key, and one step regrades them all", async () => {
  const id = await add(sumCode(1));
  const courses = [await setUp({ questions: [{ id }] }), await setUp({ questions: [{ id }] })];
  for (const course of courses) await course.solve("s1");
  const json = { language: "python", exercise: sumCode(), access: "private" };
  const stored = await world.call(`/api/exercises/${id}?force`, { as: "author", method: "PUT", json });
  for (const { name } of courses) expect(noticesIn(stored)).toContain(`${name}/hw`);
  expect((await world.call(`/courses/${courses[0].name}/manage`, { as: "author" })).text).toContain("Regrade them");
  const regrade = (confirm) => world.call(`/api/regrade?confirm=${confirm}`, { as: "author", json: { exercise: id } });
  const { plan } = (await regrade("")).body.error;
  expect(plan.scoreChanges.map(({ assignment }) => assignment).sort()).toEqual(
    courses.map(({ name }) => `${name}/hw`).sort(),
  );
  await regrade(plan.id);
  for (const course of courses) expect([(await course.marks()).s1, (await course.must("")).outdated]).toEqual([1, []]);
});

test("a student with extra time gets all of it, however near the due time they start", async () => {
  const course = await setUp({ timeLimit: 60, due: hours(0.1) });
  await course.extend({ timeLimit: 90 });
  const minutes = async (student) => {
    const { closes } = (await course.as(student, "/assignments/hw/start", { method: "POST" })).body;
    return Math.round((Date.parse(closes) - Date.now()) / 60_000);
  };
  expect([await minutes("s1"), await minutes("s2")]).toEqual([90, 6]);
});

test("the instructor of a quiz with no due time is told that its solutions wait, and releases them", async () => {
  const course = await newCourse(world.call);
  const assigned = await course.assign({ timeLimit: 30, attempts: 1, questions: [{ id: sum }] }, course.ask);
  expect(noticesIn(assigned)).toContain(`course publish ${course.name} hw`);
  for (const student of ["s1", "s2"]) await course.as(student, "/assignments/hw/start", { method: "POST" });
  await course.solve("s1", 1, 1);
  const shown = () => Promise.all(["s1", "s2"].map(async (id) => "solutions" in (await course.view(id)).questions[0]));
  expect(harmsIn(await course.ask("/assignments/hw/publication", {}))).toEqual(["reveals_solutions"]);
  expect(await shown()).toEqual([false, false]);
  await course.must("/assignments/hw/publication", {});
  expect(await shown()).toEqual([true, false]);
});

test("a student gets only the data in `random` that the question offers", async () => {
  const body = '{"context": "Find the mean.", "random": {"x": list(range(20)), "secret": 31337, "z": [27182, 16180]}}';
  const course = await setUp({ questions: [{ id: await add(template("", body, '{"solutions": 9.5}')) }] });
  const headers = { authorization: `Bearer ${course.tokens.s1}` };
  expect((await course.view("s1")).questions[0].random).toMatchObject({ x: expect.any(Array) });
  const replies = [
    await course.as("s1", "/assignments/hw"),
    await world.call(`/courses/${course.name}/assignments/hw`, { headers }),
    await course.staff("/export", { student: "s1" }),
  ];
  for (const { text } of replies) expect(text).not.toContain("31337");
  const plain = await setUp();
  expect((await plain.view("s1")).questions[0].random).toEqual({});
});

test("students get different variants where there are enough, whether made ahead or on opening", async () => {
  const id = await add(
    template(
      "import random, time; a = random.randrange(24)",
      '{"context": f"Say {a}."}',
      'time.sleep(0.05)\n{"solutions": a}',
    ),
  );
  const students = Array.from({ length: 20 }, (_, at) => `s${at}`);
  const course = await setUp({ questions: [{ id }] }, students);
  await Promise.all(students.slice(0, 8).map((student) => course.view(student)));
  await pregenerateInstances(world.bank, new AbortController().signal);
  const views = await Promise.all(students.map((student) => course.view(student)));
  expect(new Set(views.map(({ questions }) => sumOf(questions[0]))).size).toBe(20);
});

test("the search for the last unused variants does not solve those that classmates have", async () => {
  const id = await add(
    template("import random; a = random.randrange(40)", '{"context": f"Say {a}."}', '{"solutions": a}'),
  );
  const students = Array.from({ length: 40 }, (_, at) => `s${at}`);
  await setUp({ questions: [{ id }] }, students);
  const { calls } = vi.spyOn(world.bank.generator, "getBody").mock;
  await pregenerateInstances(world.bank, new AbortController().signal);
  const countSeeds = (wanted) =>
    new Set(calls.filter(([{ source }, section]) => source.id === id && section === wanted).map((call) => call[2]))
      .size;
  expect(countSeeds("solution")).toBeLessThan(countSeeds("exercise"));
});

test("a personal link expires after its course has ended", async () => {
  const course = await setUp();
  await course.must("/settings", { archived: true });
  const sql = await world.bank.database.reader();
  const { linksExpire } = await sql.selectFrom("courses").selectAll().where("id", "=", course.name).executeTakeFirst();
  expect([Math.round((linksExpire - Date.now()) / 86_400_000), (await course.view("s1")).state]).toEqual([
    120,
    "closed",
  ]);
  await world.bank.database.write({}, (own) =>
    own
      .updateTable("courses")
      .set({ linksExpire: Date.now() - 1 })
      .where("id", "=", course.name)
      .execute(),
  );
  expect((await course.as("s1", "/assignments/hw")).body.error.message).toMatch(/links have expired/);
  await course.must("/settings", { archived: false });
  expect((await course.view("s1")).state).toBe("open");
});

test("a make-up's percentage replaces the score of those who take it, and nobody else's", async () => {
  const course = await setUp({ questions: [{ id: sum, points: 50 }] }, ["s1", "s2", "s3"]);
  await course.solve("s2");
  const makeUp = {
    id: "again",
    makeUpFor: "hw",
    students: ["s1", "s3"],
    questions: [
      { id: sum, points: 15 },
      { id: sum, points: 5 },
    ],
  };
  expect((await course.assign({ ...makeUp, students: ["nobody"] })).body.error.message).toMatch(/students: .* nobody/);
  await course.assign(makeUp);
  const [question] = (await course.view("s1", "again")).questions;
  const answer = (student) =>
    course.as(student, "/assignments/again/questions/1/answers", { json: { answers: [sumOf(question)] } });
  expect([(await answer("s1")).status, (await answer("s2")).status]).toEqual([200, 403]);
  expect((await course.as("s2", "/assignments")).body.assignments).toHaveLength(1);
  expect((await course.must("/gradebook")).csv).toBe(
    "student,name,hw,total\r\ns1,Name s1,37.5,37.5\r\ns2,Name s2,50,50\r\ns3,Name s3,,0\r\n",
  );
  expect(harmsIn(await course.assign({ ...makeUp, students: ["s3"] }, course.ask))).toContain("withdraws_make_up");
  await course.assign({ ...makeUp, students: ["s3"] });
  expect((await course.marks()).s1).toBeNull();
  await course.assign(makeUp);
  expect((await course.marks()).s1).toBe(37.5);
  await course.must("/assignments/again/removal", {});
  expect(await course.marks()).toEqual({ s1: null, s2: 50, s3: null });
});

describe("a make-up", () => {
  async function withMakeUp(id) {
    const course = await setUp({ questions: [{ id: sum, points: 50 }] }, ["s1"]);
    await course.solve("s1");
    await course.assign({ id: "again", makeUpFor: "hw", students: ["s1"], questions: [{ id, points: 20 }] });
    return course;
  }

  test("replaces nothing through full credit, for a student who has not taken it", async () => {
    const course = await withMakeUp(sum);
    await course.must("/assignments/again/regrade", { fullCredit: sum });
    await course.must("/assignments/hw/marks", { student: "s1", points: 45, reason: "Late" });
    expect(await course.marks()).toEqual({ s1: 45 });
  });

  test("counts once its essay is graded, and its plans show the score that it replaces", async () => {
    const course = await withMakeUp(
      await add('{"context": "Why?", "parts": [{"type": "essay"}], "solutions": ["So."]}'),
    );
    await course.as("s1", "/assignments/again/questions/1/answers", { json: { answers: ["Because."] } });
    expect(await course.marks()).toEqual({ s1: 50 });
    const [{ id }] = (await course.must("/assignments/again/essays")).essays;
    const { body } = await course.ask("/assignments/again/essays", { essay: id, points: 10 });
    const replaced = { assignment: "hw", question: null, from: 50, to: 25 };
    expect(body.moved).toMatchObject([{ assignment: "again", to: 10 }, replaced]);
    expect((await course.must("/log")).log).toContainEqual(expect.objectContaining(replaced));
    expect(await course.marks()).toEqual({ s1: 25 });
  });
});

test("an edit stops before it deletes an extension, or opens practice on work that has begun", async () => {
  const course = await setUp({ questions: [{ id: await add(sumCode(), { access: "practice" }) }] });
  await course.view("s1");
  await course.extend({ due: hours(5) });
  expect(harmsIn(await course.propose({ due: hours(9000) }))).toEqual(["extensions_replaced"]);
  expect(harmsIn(await course.propose({ openPractice: true }))).toEqual(["opens_practice"]);
});

test("an instance that differs only in its wrong options does not count as new numbers", async () => {
  const body = '{"context": "Which is even?", "parts": [{"type": "choice", "options": ["2", *odd]}]}';
  const id = await add(
    template("import random; odd = [str(n) for n in random.sample(range(1, 99, 2), 3)]", body, '{"solutions": "2"}'),
  );
  const course = await setUp({ due: hours(-1), questions: [{ id }] });
  await course.view("s1");
  expect(harmsIn(await course.extend({ due: hours(1) }))).toEqual(["no_other_numbers"]);
});

test("an exercise that prints its seed stops an assignment, unless it is private", async () => {
  const course = await newCourse(world.call);
  const assign = async (access) => {
    const id = await add('{"context": "Seed #< SEED >#", "solutions": 1}', { access });
    return course.assign({ id: access, questions: [{ id }] }, course.ask);
  };
  expect([harmsIn(await assign("practice")), (await assign("private")).status]).toEqual([["prints_seed"], 200]);
});
