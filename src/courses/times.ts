import { Temporal } from "temporal-polyfill";
import { TestBankError } from "../core/errors.ts";

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ]+(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) *(Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** The zone under its usual spelling. An offset such as +01:00 would be wrong for half of the year. */
export function checkedZone(zone: string): string {
  try {
    if (/^[a-z]/i.test(zone)) return Temporal.Now.zonedDateTimeISO(zone).timeZoneId;
  } catch {
    // It is told below.
  }
  throw new TestBankError("bad_request", `"${zone}" is no time zone. Write one such as America/New_York or UTC.`);
}

export const localZone = (): string => Temporal.Now.timeZoneId();

function inZone(local: Temporal.PlainDateTime, zone: string): number | string {
  const [earlier, later] = (["earlier", "later"] as const).map((disambiguation) =>
    local.toZonedDateTime(zone, { disambiguation }),
  ) as [Temporal.ZonedDateTime, Temporal.ZonedDateTime];
  if (earlier.equals(later)) return earlier.epochMilliseconds;
  return earlier.toPlainDateTime().equals(local)
    ? `comes twice in ${zone}, because the clocks go back. Pick another time, or add ${earlier.offset} or ${later.offset}`
    : `does not exist in ${zone}, because the clocks go forward then. Pick another time`;
}

/** A time as people write it. A day without a time is its start or its end. */
export function parseTime(what: string, text: string, zone: string, edge: "start" | "end"): number {
  const fail = (problem: string, cause?: unknown): TestBankError =>
    new TestBankError("invalid_file", `${what}: ${text} ${problem}.`, { cause });
  const [, date, hour, rest, offset] = TIME.exec(text.trim()) ?? [];
  if (!date) throw fail("is not a time. Write it as 2027-01-25 23:59, or as the day alone");
  let time: number | string;
  try {
    const day = Temporal.PlainDate.from(date);
    const local = `${date}T${hour?.padStart(2, "0")}${rest}`;
    if (offset) time = Temporal.Instant.from(local + offset.replace(/utc/i, "Z")).epochMilliseconds;
    else if (hour) time = inZone(Temporal.PlainDateTime.from(local), zone);
    else if (edge === "start") time = day.toZonedDateTime(zone).epochMilliseconds;
    else time = day.add({ days: 1 }).toZonedDateTime(zone).epochMilliseconds - 1;
  } catch (cause) {
    throw fail("is on no calendar or clock. The order is year, month, day, and a day ends at 23:59", cause);
  }
  if (typeof time === "string") throw fail(time);
  return time;
}

/** As a form's field holds it. */
export const localTime = (time: number, zone: string): string =>
  Temporal.Instant.fromEpochMilliseconds(time)
    .toZonedDateTimeISO(zone)
    .toPlainDateTime()
    .toString({ smallestUnit: "minute" });

export const isoTime = (time: number | null): string | null => (time === null ? null : new Date(time).toISOString());

/** For a message. */
export const timeText = (time: number, zone: string): string => `${localTime(time, zone).replace("T", " ")} (${zone})`;
