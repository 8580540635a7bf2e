// The values in answers.csv that have a meaning of their own. The threads that read scans need nothing else from grading.

/** The cell for an answer that a person still has to read, for example because its scan is unclear. */
export const NEEDS_REVIEW = "?";
/** The cell for a student who says that none of a part's options is right. */
export const NONE_OPTION = "none";
