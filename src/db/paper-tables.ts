// The tables that only assignments on paper use.

export interface PaperTables {
  /** `layout` is JSON: the keys of the assignment file that say how its papers look. */
  paperExams: { assignment: string; layout: string };
}

/** Each table's key, with parents before their children. */
export const PAPER_KEYS: { [Table in keyof PaperTables]: (keyof PaperTables[Table])[] } = {
  paperExams: ["assignment"],
};
