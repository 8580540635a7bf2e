/** The notices about paper exams. */
export const PAPER_NOTICES = {};
