// Gives each student a different variant of a question, and never the same one twice, as long as the exercise has
// enough variants.

import { LRUCache } from "lru-cache";
import { sha256 } from "../../../common/core/revision.ts";
import type { ExerciseBody } from "../../../common/core/types.ts";
import { computeVariantKey } from "../../../exercises/engine/variant.ts";
import type { SolvedInstance } from "../../../exercises/grading/instance.ts";
import type { Sql } from "../../../storage/database/connection.ts";
import type { Instance, Question } from "../../../storage/database/tables.ts";
import { extractVisibleContent } from "../../exams/draw.ts";

const MAX_DRAWS = 300;

const hashVariant = (body: ExerciseBody): string => sha256(computeVariantKey(extractVisibleContent(body))).slice(0, 24);

/**
 * The hash ignores wrong options and the order of options, because one solution answers instances that differ only in
 * those.
 */
export function hashInstanceContent({ exercise, solution }: Omit<SolvedInstance, "key">): string {
  const solutions = [solution.solutions].flat(2).map(String).sort();
  return sha256(JSON.stringify([hashVariant({ ...exercise, parts: [] }), solutions])).slice(0, 24);
}

/**
 * The content of the member's instances of this question from before `round`, and of the same exercise in mastery
 * assignments and in practice. With the scope "course", it includes their instances in all other assignments too.
 */
export async function loadSeenContent(
  sql: Sql,
  question: Question,
  { member, round }: Pick<Instance, "member" | "round">,
  scope: "mastery" | "course",
): Promise<Set<string>> {
  const sameExercise = sql.selectFrom("questions").select("questions.id").where("exercise", "=", question.exercise);
  const inMastery = sameExercise
    .innerJoin("assignments", "assignments.id", "questions.assignment")
    .where((row) => row("mastery", "is not", null).or("questions.id", "=", question.id));
  const questions = scope === "course" ? sameExercise : inMastery;
  const instances = sql
    .selectFrom("instances")
    .where("member", "=", member)
    .where("question", "in", questions)
    .where((row) => row("question", "!=", question.id).or("round", "<", round));
  const stored = (await instances.select("content").execute()).map(({ content }) => content);
  // An earlier release stored no hash.
  const unhashed = stored.includes(null) ? await instances.selectAll().where("content", "is", null).execute() : [];
  const practice = sql.selectFrom("practice").select("seen").where("member", "=", member);
  const practised = await practice.where("question", "in", sameExercise).execute();
  return new Set([
    ...stored.filter((content) => content !== null),
    ...unhashed.map((row) =>
      hashInstanceContent({ exercise: JSON.parse(row.exercise), solution: JSON.parse(row.solution) }),
    ),
    ...practised.flatMap(({ seen }): string[] => JSON.parse(seen)),
  ]);
}

// These two caches only save work. A unique index in the database prevents two servers from storing the same variant.
/** The member who drew each variant that may not be stored yet. */
const claims = new LRUCache<string, string>({ max: 50_000, ttl: 600_000 });
/** Each question's search for unused variants. Students share it, so that a whole class does not repeat the same draws. */
const searches = new LRUCache<string, VariantSearch>({ max: 5000 });

interface VariantSearch {
  /** How many draws in a row have found no unused variant, and the variants that they gave. */
  misses: number;
  taken: Set<string>;
  /** The unused variants that were found, but have not been solved yet. */
  unsolved: Set<string>;
  isExhausted: boolean;
}

const getSearchKey = ({ id, rev }: Question): string => `${id} ${rev}`;

/** If one of n variants is still free, 6n draws miss it about once in 400 times. */
const countDrawsNeeded = (variants: number): number => Math.min(MAX_DRAWS, 8 + 6 * variants);

/** Records one draw, and says whether the question has run out of unused variants. */
function recordDraw(question: Question, hash: string, wasFree: boolean): boolean {
  const key = getSearchKey(question);
  const search = searches.get(key) ?? { misses: 0, taken: new Set(), unsolved: new Set(), isExhausted: false };
  if (search.isExhausted) return true;
  if (wasFree) {
    searches.delete(key);
    return false;
  }
  search.isExhausted = ++search.misses >= countDrawsNeeded(search.taken.add(hash).size);
  searches.set(key, search);
  return search.isExhausted;
}

/**
 * An unused variant restarts the count of misses at once, because many more can arrive while it is solved. It does so
 * only the first time, because its solution may always fail.
 */
function recordUnsolvedVariant(question: Question, hash: string): void {
  const search = searches.get(getSearchKey(question));
  if (!search || search.unsolved.has(hash)) return;
  search.unsolved.add(hash);
  search.misses = 0;
}

/** Whose instance is being drawn, for a picker that keeps classmates' variants apart. */
interface Claimant {
  sql: Sql;
  question: Question;
  member: string;
}

/** Decides which of the instances drawn for one member to keep. */
export class VariantPicker {
  readonly #seenBefore: Set<string>;
  readonly #claimant: Claimant | undefined;
  readonly #drawnVariants = new Set<string>();
  #draws = 0;
  #skipped = 0;
  /** The last instance drawn that the member has not seen. If it is missing at the end, they have seen them all. */
  unseen: SolvedInstance | undefined;
  /** The hash of that instance, if no other student has that variant. */
  variant: string | null = null;

  constructor(seenBefore: Set<string>, claimant?: Claimant) {
    this.#seenBefore = seenBefore;
    this.#claimant = claimant;
  }

  /** Draws may be skipped once there is an instance to fall back on, and only to look for a variant that nobody has. */
  get maySkip(): boolean {
    return !!this.#claimant && !!this.unseen && this.#skipped < MAX_DRAWS;
  }

  /** Records a draw that has not been solved yet. Returns true if its variant is taken and the search goes on. */
  async skipIfTaken(exercise: ExerciseBody): Promise<boolean> {
    const claimant = this.#claimant as Claimant;
    const hash = hashVariant(exercise);
    if (!(await isVariantTaken(claimant, hash))) {
      recordUnsolvedVariant(claimant.question, hash);
      return false;
    }
    this.#skipped++;
    return !recordDraw(claimant.question, hash, false);
  }

  /** Whether to stop drawing. A classmate's variant will do once enough draws suggest that no unused one is left. */
  async isDoneAfter(solved: SolvedInstance): Promise<boolean> {
    const content = hashInstanceContent(solved);
    const hash = hashVariant(solved.exercise);
    const isSeen = this.#seenBefore.has(content);
    this.#drawnVariants.add(isSeen ? content : hash);
    const maxDraws = countDrawsNeeded(this.#drawnVariants.size);
    this.#draws++;
    if (isSeen) return this.#draws >= (this.unseen ? maxDraws : 2 * maxDraws);
    this.unseen = solved;
    if (!this.#claimant) return true;
    const isFree = await claimVariant(this.#claimant, hash);
    if (isFree) this.variant = hash;
    const isExhausted = recordDraw(this.#claimant.question, hash, isFree);
    return isFree || isExhausted || this.#draws + this.#skipped >= MAX_DRAWS;
  }
}

const getClaimKey = (question: Question, hash: string): string => `${getSearchKey(question)} ${hash}`;

const isClaimedByOther = ({ question, member }: Claimant, hash: string): boolean =>
  (claims.get(getClaimKey(question, hash)) ?? member) !== member;

async function isVariantTaken(claimant: Claimant, hash: string): Promise<boolean> {
  if (isClaimedByOther(claimant, hash)) return true;
  const holder = await claimant.sql
    .selectFrom("instances")
    .select("member")
    .where("question", "=", claimant.question.id)
    .where("variant", "=", hash)
    .executeTakeFirst();
  return !!holder;
}

async function claimVariant(claimant: Claimant, hash: string): Promise<boolean> {
  // A classmate may claim it while the database is being read.
  if ((await isVariantTaken(claimant, hash)) || isClaimedByOther(claimant, hash)) return false;
  claims.set(getClaimKey(claimant.question, hash), claimant.member);
  return true;
}
