import { enterPaperMarks } from "../gradebook/paper-marks.ts";
import { onCourse } from "./define.ts";

/** Assignments that are delivered on paper. */
export const PAPER_OPERATIONS = {
  enterPaperMarks: onCourse({
    route: "POST /paper-marks",
    summary: "Put a paper exam's scores into the gradebook",
    permission: "teach",
    takes: "paper:paperMarks",
    run: enterPaperMarks,
  }),
};
