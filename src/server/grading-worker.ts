// The script of a grading thread.

import type { Answer, Part, ReadingReply } from "../core/types.ts";
import { GRADING_JOBS } from "../grading/jobs.ts";
import { offerJobs } from "../threads/pool-worker.ts";
import { readingOf } from "../web/fields.ts";

// The parsers are built when they are first used, and that time must not count against a student.
readingOf({ type: "formula", variables: ["x"] }, "x^2");
readingOf({ type: "quantity", unit: "m" }, "1 km");

offerJobs({
  ...GRADING_JOBS,
  typesetReadings: (typed: [Part, Answer][]): ReadingReply[] => typed.map(([part, answer]) => readingOf(part, answer)),
});
