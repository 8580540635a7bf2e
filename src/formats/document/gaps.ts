import { closest, plural } from "../../core/text.ts";
import type { FeedbackRule, Part, PartType, SolutionValue } from "../../core/types.ts";
import type { Input } from "../../parts/inputs.ts";
import { hasTolerance } from "../../parts/number/tolerance.ts";
import type { PartKind } from "../../parts/part-type.ts";
import { PART_TYPES, typeOf } from "../../parts/registry.ts";
import type { MetaLines } from "./meta.ts";
import type { Shuffler } from "./shuffle.ts";
import { verbatimGap } from "./verbatim.ts";

/** A remark that adds nothing to the mark. */
const BARE_VERDICT = /^\W*(?:false|wrong|incorrect|no|falsch)?\W*$/i;

// From a document's meta-information and answer lists to its parts and their solutions.

export interface Gap {
  part: Part;
  solution: SolutionValue;
  feedback: FeedbackRule[];
  /** Its item in the question's answer list, where that is no option. */
  question: string;
  /** Its items in the solution's answer list, each with the option that it is about. */
  remarks: { option?: string; text: string }[];
}

export interface Lists {
  question?: string[];
  solution?: string[];
}

/** R/exams' names for TestBank's types. A student pastes in what would have been a file. */
const TYPES: Record<string, PartType> = {
  num: "number",
  schoice: "choice",
  mchoice: "multi",
  string: "text",
  file: "essay",
};
const OTHER_TYPES = ["cloze", "verbatim", ...Object.keys(PART_TYPES)];

/** What one gap is made from. `type` is as the document names it. */
interface GapSource {
  number: number;
  type: string;
  solution: string;
  items: string[];
  remarks: string[];
  tolerance?: number;
}

const kindOf = (type: string): PartKind | undefined =>
  type === "verbatim" ? undefined : PART_TYPES[TYPES[type] ?? (type as PartType)];
const inputKindOf = (type: string): Input["kind"] | undefined => kindOf(type)?.input({ type: "text" }).kind;

function typesOf(meta: MetaLines): string[] {
  const type = meta.get("extype").toLowerCase();
  const isEssay = type === "string" && (/essay|file/.test(meta.get("exstringtype")) || meta.isExtra("essay"));
  const types = type === "cloze" ? meta.list("exclozetype") : [isEssay ? "essay" : type];
  const known = [...Object.keys(TYPES), ...OTHER_TYPES];
  const unknown = types.length === 0 ? "" : types.find((name) => !known.includes(name) || name === "cloze");
  if (unknown === undefined) return types;
  const [key, meant] = [type === "cloze" ? "exclozetype" : "extype", closest(unknown, known)];
  throw meta.fault(
    key,
    `${key} ${unknown ? "names a type that is not known" : "is missing"}`,
    meant ? `Did you mean ${meant}?` : `The types are ${known.join(", ")}.`,
  );
}

function sourcesOf(meta: MetaLines, lists: Lists): GapSource[] {
  const isCloze = meta.get("extype").toLowerCase() === "cloze";
  const solutions = isCloze ? meta.list("exsolution") : [meta.get("exsolution")];
  const named = typesOf(meta);
  const types = named.length === 1 ? solutions.map(() => named[0] ?? "") : named;
  if (types.length !== solutions.length || types.length === 0)
    throw meta.fault(
      "exsolution",
      `exclozetype has ${plural(types.length, "gap")} and exsolution ${solutions.length}`,
      "Give one solution for each gap, with | between them.",
    );
  const counts = types.map((type, at) => {
    const [kind, solution = ""] = [inputKindOf(type), solutions[at]];
    if (kind === "options") return solution.length;
    return kind === "menus" ? Number(solution) || (lists.question?.length ?? 0) : Number(isCloze);
  });
  const total = counts.reduce((sum, count) => sum + count, 0);
  const hasOptions = types.some((type) => /options|menus/.test(inputKindOf(type) ?? ""));
  if ((hasOptions || (isCloze && lists.question)) && lists.question?.length !== total)
    throw meta.fault(
      "exsolution",
      `the question's answer list has ${plural(lists.question?.length ?? 0, "item")}, and exsolution calls for ${total}`,
      "A choice takes one item for each digit of its solution, and any other gap of a cloze takes one.",
    );
  const [tolerances, numeric] = [
    meta.numbers("extol"),
    types.flatMap((type, at) => (kindOf(type)?.settings.includes("abs") ? at : [])),
  ];
  let taken = 0;
  return types.map((type, at) => {
    const [from, count = 0] = [taken, counts[at]];
    taken += count;
    const remarks =
      lists.solution?.length === total
        ? lists.solution.slice(from, taken)
        : lists.solution?.length === types.length
          ? lists.solution.slice(at, at + 1)
          : [];
    const place = tolerances.length === numeric.length ? numeric.indexOf(at) : at % tolerances.length;
    const tolerance = !isCloze && tolerances.length > 0 ? Math.max(...tolerances) : tolerances[place];
    return {
      number: at + 1,
      type,
      solution: solutions[at] ?? "",
      items: lists.question?.slice(from, taken) ?? [],
      remarks,
      tolerance,
    };
  });
}

function choiceGap({ solution, items, remarks }: GapSource, part: Part, meta: MetaLines, shuffler: Shuffler): Gap {
  if (!/^[01]+$/.test(solution))
    throw meta.fault(
      "exsolution",
      "the solution of a choice is not a row of 0s and 1s",
      "Give one digit for each option.",
    );
  const all = items.map((text, at) => ({
    text,
    isRight: solution[at] === "1",
    remark: remarks.length === items.length ? remarks[at] : undefined,
  }));
  const [shuffle, isSingle] = [meta.get("exshuffle"), !typeOf(part).isList];
  const drawn =
    Number(shuffle) > 1
      ? shuffler.sampled(all, Number(shuffle), isSingle)
      : /^(T|TRUE|1)$/i.test(shuffle)
        ? shuffler.shuffled(all)
        : all;
  // Two options that are the same, and as right as each other, are one.
  const options = drawn.filter(
    (option, at) => drawn.findIndex(({ text, isRight }) => text === option.text && isRight === option.isRight) === at,
  );
  const right = options.filter(({ isRight }) => isRight).map(({ text }) => text);
  if (isSingle && right.length !== 1)
    throw meta.fault(
      "exsolution",
      "a single choice does not have exactly one right option",
      "Mark one with a 1, or give exshuffle a number, which draws one of them.",
    );
  const explained = options.flatMap(({ text, isRight, remark }) =>
    remark ? { option: text, text: remark, isRight } : [],
  );
  return {
    part: { ...part, options: options.map(({ text }) => text) },
    solution: isSingle ? (right[0] ?? "") : right,
    feedback: explained
      .filter(({ isRight, text }) => isSingle && !isRight && !BARE_VERDICT.test(text) && !text.includes("]("))
      .map(({ option, text }) => ({ answer: option, message: text.replace(/\*\*/g, "") })),
    question: "",
    remarks: remarks.length === items.length ? explained : remarks.map((text) => ({ text })),
  };
}

/** The list is written as it is solved, so it is always shuffled. `prompt => option` is a pair. */
function menusGap({ items, remarks }: GapSource, part: Part, shuffler: Shuffler): Gap {
  const pairs = items.map((item) =>
    (part.type === "match" ? item.split(/=>(.*)/s, 2) : [item]).map((side) => side.trim()),
  );
  const prompts = pairs.flatMap(([prompt, option]) => (prompt && option !== undefined ? prompt : []));
  const solution = pairs.flatMap((pair) => (pair[0] ? (pair.at(-1) ?? "") : []));
  const options = shuffler.shuffled([...new Set(pairs.map((pair) => pair.at(-1) ?? ""))]);
  return {
    part: { ...part, options, ...(prompts.length > 0 && { prompts }) },
    solution,
    feedback: [],
    question: "",
    remarks: remarks.map((text) => ({ text })),
  };
}

/** A solution is written as a student would type it, but for a number's unit. */
function solutionIn(text: string, part: Part): SolutionValue | undefined {
  const { settings, read } = typeOf(part);
  if (!settings.includes("abs")) return text;
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && !typeOf(part).isList) return Number(text);
  const reading = read(text.replaceAll("|", ", "), part);
  return "value" in reading ? ((reading.value ?? undefined) as SolutionValue | undefined) : undefined;
}

function typedGap({ solution, items, remarks, tolerance, type }: GapSource, given: Part, meta: MetaLines): Gap {
  const isSeveral = type === "num" && /\||, /.test(solution);
  // In R/exams a number without a tolerance has to be exact.
  const abs = tolerance ?? (type === "num" && !hasTolerance(given) ? 0 : undefined);
  const part: Part = {
    ...(abs !== undefined && typeOf(given).settings.includes("abs") && { abs }),
    ...given,
    type: isSeveral ? "vector" : given.type,
  };
  const value =
    typeOf(part).isManual && /^(nil|)$/.test(solution) ? "See the explanation." : solutionIn(solution, part);
  if (value === undefined)
    throw meta.fault(
      "exsolution",
      `a solution cannot be read as a ${part.type}`,
      "Write it as a student would type it.",
    );
  return { part, solution: value, feedback: [], question: items[0] ?? "", remarks: remarks.map((text) => ({ text })) };
}

/** `exfeedback: ANSWER => MESSAGE`, or `ANSWER => CREDIT => MESSAGE`. */
function feedbackOf(meta: MetaLines, number: number, part: Part): FeedbackRule[] {
  return meta.all("exfeedback", number).map((line) => {
    const [, text, credit, message] = /^(.+?)\s*=>(?:\s*([\d.]+)\s*=>)?\s*(.*)$/.exec(line) ?? [];
    const answer = text === undefined ? undefined : solutionIn(text, part);
    if (answer === undefined)
      throw meta.fault(
        "exfeedback",
        "a line of feedback cannot be read",
        "Write ANSWER => MESSAGE, or ANSWER => CREDIT => MESSAGE.",
      );
    return { answer, message, ...(credit && { credit: Number(credit) }) };
  });
}

function gapOf(source: GapSource, meta: MetaLines, shuffler: Shuffler): Gap {
  if (source.type === "verbatim") {
    const gap = verbatimGap(source.solution);
    if (gap) return { ...gap, question: source.items[0] ?? "", remarks: source.remarks.map((text) => ({ text })) };
    throw meta.fault(
      "exclozetype",
      "a verbatim gap is neither NUMERICAL nor SHORTANSWER",
      "Make it a num, string, schoice or mchoice gap, with exfeedback for any part marks.",
    );
  }
  const part = { ...meta.options(source.number), type: TYPES[source.type] ?? source.type } as Part;
  const kind = inputKindOf(source.type);
  return kind === "options"
    ? choiceGap(source, part, meta, shuffler)
    : kind === "menus"
      ? menusGap(source, part, shuffler)
      : typedGap(source, part, meta);
}

export function gapsOf(meta: MetaLines, lists: Lists, shuffler: Shuffler): Gap[] {
  const [sources, points] = [sourcesOf(meta, lists), meta.numbers("expoints")];
  return sources.map((source, at) => {
    const gap = gapOf(source, meta, shuffler);
    const own =
      points.length === sources.length ? points[at] : points[0] === undefined ? undefined : points[0] / sources.length;
    return {
      ...gap,
      part: { ...(own !== undefined && { points: own }), ...gap.part },
      feedback: [...feedbackOf(meta, source.number, gap.part), ...gap.feedback],
    };
  });
}
