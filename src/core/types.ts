export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export type Language = "python" | "r";
export type Section = "exercise" | "solution";
export type Access = "open" | "practice" | "graded" | "private";
export type Role = "grader" | "author";
/** Who is asking: the role of their key, or `anyone` without one. */
export type Caller = Role | "anyone";
/** Library names and their versions. */
export type Versions = Record<string, string>;

export interface CheckSettings {
  file?: string;
  command?: string;
  timeout?: number;
}

/** Everything that decides an exercise's output. Its hash is the `rev`. */
export interface Revision {
  language: Language;
  exercise: string;
  /** Each data file's name and SHA-256. */
  files: Record<string, string>;
  alt: string[];
  kernel?: string;
}

export interface Summary {
  id: string;
  rev: string;
  title: string;
  language: Language;
  tags: string[];
  access: Access;
}

export interface ExerciseRecord extends Summary, Revision {
  timeout?: number;
  check?: CheckSettings;
  allow?: string[];
  /** Every rev that this exercise has had, oldest first. */
  revisions: string[];
  /** A hash of the path that it came from, or `starter` while it is a starter exercise that nobody changed. */
  origin?: string;
}

/** The keys that meta files and write requests share. */
export interface Settings {
  id?: string;
  title?: string;
  tags?: string[];
  access?: Access;
  alt?: string[];
  kernel?: string;
  timeout?: number;
  check?: CheckSettings;
  allow?: string[];
}

export interface Meta extends Settings {
  code: string;
  language?: Language;
  files?: string[];
  ID?: string | number;
  SEED?: string | number;
}

export interface WriteRequest extends Settings {
  language: Language;
  exercise: string;
  /** Each data file's name and base64. */
  files?: Record<string, string>;
  origin?: string;
}

/** An exercise that is not in a bank yet. */
export interface Draft extends Settings {
  language: Language;
  exercise: string;
  data?: Map<string, Uint8Array>;
  origin?: string;
}

export type PartType = "number" | "vector" | "text" | "choice" | "multi" | "essay";

export interface Part {
  type: PartType;
  points?: number;
  abs?: number;
  rel?: number;
  decimals?: number;
  unit?: string;
  caseSensitive?: boolean;
  options?: string[];
}

export interface Figure {
  type: string;
  data: string;
  alt: string;
}

interface Instance {
  id: string;
  seed: number;
  rev: string;
  random: JsonObject;
  figures?: Figure[];
}

export interface ExerciseBody extends Instance {
  context: string;
  questions: string[];
  parts?: Part[];
}

export type SolutionValue = number | string | SolutionValue[];

export interface SolutionBody extends Instance {
  solutions: SolutionValue;
  explanation?: string;
}

export type Body = ExerciseBody | SolutionBody;

export interface Listing {
  exercises: Summary[];
  total: number;
  last_updated: string;
}

/** A record as a caller may read it. `data` holds the data files in base64, for an author who asks for them. */
export type RecordView = Summary & Partial<Omit<ExerciseRecord, "origin">> & { data?: Record<string, string> };

/** One instance, reduced to what is needed to tell later whether it changed. */
export interface Fingerprint {
  seed: number;
  section: Section;
  /** A hash of the body without its numbers and figures. */
  shape: string;
  numbers: number[];
  figures: string;
}

export interface Baseline {
  libraries: Versions;
  samples: Fingerprint[];
}

export type Answer = null | number | string | Answer[];

export interface Mark {
  result: "correct" | "incorrect" | "unreadable" | "blank" | "manual";
  message?: string;
}

export interface Grade {
  /** Points earned, and points in all. */
  score: number;
  points: number;
  parts: Mark[];
}
