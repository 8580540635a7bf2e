/** The notices about an LMS. */
export const LMS_NOTICES = {};
