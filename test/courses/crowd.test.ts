import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { useBank } from "../support/bank.ts";
import { databaseFor, newCourse, sumCode, sumOf } from "../support/courses.ts";

const world = useBank(async () => ({ databaseUrl: await databaseFor("PostgreSQL") }));

test("an answer that waits for the database until after the due time is neither refused nor late", async () => {
  const course = await newCourse(world.call);
  const questions = [{ id: await world.add("python", sumCode(), { access: "private" }) }];
  await course.assign({ questions });
  const right = sumOf((await course.view("s1")).questions[0]);
  await course.assign({ questions, due: new Date(Date.now() + 10_000).toISOString() });

  // The pool's ten connections need 13 s for these, which is past its timeout too.
  const reader = await world.bank.database.reader();
  const crowd = Array.from({ length: 130 }, () => sql`select pg_sleep(1)`.execute(reader));
  await sleep(100);
  const [answered] = await Promise.all([course.answer("s1", 1, [right]), ...crowd]);
  expect(answered.body).toMatchObject({ marked: true, score: 1, late: false });
});
