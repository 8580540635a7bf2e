/** The notices about reserved exercises. */
export const RESERVATION_NOTICES = {};
