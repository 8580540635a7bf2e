import { expect, test } from "vitest";
import { parseAssignment, rulesOf } from "../../src/courses/assignment-file.ts";
import { checkedZone } from "../../src/courses/times.ts";

const rules = (lines) =>
  rulesOf(parseAssignment(`title: Week 3\nquestions:\n  - id: 0000\n${lines}`), "America/New_York");

test.each([
  ["due: 2027-01-25 23:59", "due", "2027-01-26T04:59:00.000Z"],
  ["due: 2027-07-25T9:05:30", "due", "2027-07-25T13:05:30.000Z"],
  ["due: 2027-01-25", "due", "2027-01-26T04:59:59.999Z"],
  ["due: 2027-03-14", "due", "2027-03-15T03:59:59.999Z"],
  ["opens: 2027-01-25", "opens", "2027-01-25T05:00:00.000Z"],
  ["due: 2027-01-25 12:00 +01:00", "due", "2027-01-25T11:00:00.000Z"],
  ["due: 2027-11-07 01:30-05:00", "due", "2027-11-07T06:30:00.000Z"],
  ['due: "2027-01-25T12:00:00.250Z"', "due", "2027-01-25T12:00:00.250Z"],
  ["due: 2027-01-25\nlate: {until: 2027-01-27, credit: .5}", "lateUntil", "2027-01-28T04:59:59.999Z"],
])("%s", (line, key, time) => {
  expect(new Date(rules(line)[key]).toISOString()).toBe(time);
});

test.each([
  ["due: 2027-03-14 02:30", /does not exist in America\/New_York, because the clocks go forward/],
  ["due: 2027-11-07 01:30", /comes twice.*-04:00 or -05:00/],
  ["due: 2027-02-30", /on no calendar/],
  ["due: 2027-01-25 24:00", /ends at 23:59/],
  ["due: 01/02/2027", /is not a time/],
  ["opens: 2027-02-01\ndue: 2027-01-25", /due before it opens/],
  ["late: {until: 2027-01-27, credit: 0.5}", /after the due time/],
  ["due: 2027-01-25\nlate: {until: 2027-01-27, credit: 50}", /share from 0 to 1/],
  ["attempts: 0", /attempts must be >= 1/],
  ["solutions: after_due", /looks like "after-due"/],
  ["timelimit: 5", /unknown key "timelimit"/],
  ["id: total", /own column/],
  ["id: ../x", /letters, digits/],
])("%s is refused", (line, message) => {
  expect(() => rules(line)).toThrow(message);
});

test("an empty key is left out, and the id comes from the title", () => {
  expect(rules("due:\nattempts: null\nhints: yes")).toMatchObject({
    slug: "week-3",
    due: null,
    attempts: null,
    hints: 1,
  });
});

test("a zone is one by name", () => {
  expect(checkedZone("europe/vienna")).toBe("Europe/Vienna");
  for (const zone of ["Mars/Olympus", "+01:00", ""]) expect(() => checkedZone(zone)).toThrow(/no time zone/);
});
