/** Reserving exercises, and releasing them. */
export const RESERVATION_OPERATIONS = {};
