import { letterOf } from "../../core/text.ts";
import type { KeyedPart } from "../../grading/answer-key.ts";
import { sumPoints } from "../../grading/mark.ts";
import { marginOf, withoutNoise } from "../../grading/tolerance.ts";
import { escapeHtml } from "../../markup/html.ts";
import { isBlock } from "../../markup/instance.ts";
import { type Item, type Lms, refuse, rightPositions, singleText, spellingsOf } from "./item.ts";
import { readMoodle } from "./moodle-import.ts";
import { writeXml, type Xml } from "./xml.ts";

type Part = Item["parts"][number];

const PREFIX = "@@PLUGINFILE@@/";
const entity = (char: string): string => `&#${char.codePointAt(0)};`;
/** HTML that Moodle takes for no cloze field. */
const asText = (html: string): string => html.replace(/\{(?=\d*:|#)/g, entity);
/** In a short answer, * stands for any text. */
const literal = (text: string): string => text.replaceAll("*", "\\*");

/** Each text carries the files that it links to. */
function richText(html: string, { files }: Item): Xml {
  const file = [...files]
    .filter(([name]) => html.includes(PREFIX + name))
    .map(([name, content]) => ({
      "@name": name,
      "@path": "/",
      "@encoding": "base64",
      "#": content.toString("base64"),
    }));
  return { "@format": "html", text: html, file };
}

function rangeOf(key: KeyedPart, value: number): { text: number; tolerance: number } {
  return { text: withoutNoise(value), tolerance: withoutNoise(marginOf(key, value)) };
}

function requireOptions({ key, options }: Part, item: Item): number[] {
  const right = rightPositions(key);
  if (options.length < 2) throw refuse(item, "has a part with one option, and Moodle needs two");
  if (right.length === 0) throw refuse(item, "has a part with 0 right options, which Moodle cannot weigh");
  return right;
}

/** The percentage for each option. A wrong tick cancels everything, so ticking every box earns nothing. */
function weightsOf(part: Part, item: Item): number[] {
  const right = requireOptions(part, item);
  // Moodle takes only weights on its fixed list, which has 1/1 to 1/10, and 1/20.
  if (right.length > 10 && right.length !== 20)
    throw refuse(item, `has a part with ${right.length} right options, which Moodle cannot weigh`);
  return part.options.map((_, at) =>
    right.includes(at) ? Number((100 / right.length).toFixed(5)) : part.key.type === "multi" ? -100 : 0,
  );
}

function single(part: Part, item: Item): [type: string, body: Xml] {
  const { key, options, solution } = part;
  if ("numbers" in key) return ["numerical", { answer: { "@fraction": 100, ...rangeOf(key, key.numbers[0] ?? 0) } }];
  if (key.type === "essay") return ["essay", { responseformat: "editor", graderinfo: richText(solution, item) }];
  if (key.type === "text") {
    const answer = spellingsOf(key.texts).map((text) => ({
      "@fraction": 100,
      "@format": "plain_text",
      text: literal(text),
    }));
    return ["shortanswer", { usecase: key.caseSensitive ? 1 : 0, answer }];
  }
  const answer = weightsOf(part, item).map((weight, at) => ({
    "@fraction": weight,
    ...richText(options[at] ?? "", item),
  }));
  return ["multichoice", { single: key.type === "choice", shuffleanswers: false, answernumbering: "ABCD", answer }];
}

/**
 * One alternative of a cloze field. Moodle ends it at `~`, `#` or `}`, and only a backslash spares these in every version.
 * It then decodes entities once, and drops the backslash before `#` and `}`, but not before `~`. The space keeps a closing
 * `&` from sparing what follows.
 */
const alternative = (text: string): string =>
  text
    .replaceAll("&", "&amp;")
    .replace(/[#}]/g, "\\$&")
    .replace(/&amp;$/, "$& ");

function clozeFields(part: Part, weight: number, item: Item): string {
  const { key, options } = part;
  const field = (kind: string, alternatives: string[]): string => `{${weight}:${kind}:${alternatives.join("~")}}`;
  if ("numbers" in key) {
    const ranges = key.numbers.map((value) => rangeOf(key, value));
    return `${ranges.map(({ text, tolerance }) => field("NUMERICAL", [`=${text}:${tolerance}`])).join(" ")} ${asText(escapeHtml(key.unit ?? ""))}`;
  }
  if (key.type === "essay") throw refuse(item, "has an essay among several parts, which a Moodle question cannot hold");
  if (key.type === "text") {
    const [lost] = /[\\~]/.exec(key.texts.join()) ?? [];
    if (lost)
      throw refuse(
        item,
        `has a ${lost === "~" ? "~" : "backslash"} in a text answer, which a Moodle cloze question cannot hold. Make that part a choice, or an exercise of its own`,
      );
    const typed = spellingsOf(key.texts).map((text) => `=${alternative(literal(text)).replaceAll("<", "&lt;")}`);
    return field(key.caseSensitive ? "SHORTANSWER_C" : "SHORTANSWER", typed);
  }
  if (options.some((option) => option.includes(PREFIX)))
    throw refuse(item, "has a figure in an option, which a Moodle cloze question cannot hold");
  // Moodle shares the marks among the right options itself, and older versions read only whole percentages.
  const [right, wrong] = [requireOptions(part, item), key.type === "multi" ? "%-100%" : "%0%"];
  const wrapped = options.map((option) => (isBlock(option) ? `<div>${option}</div>` : `<span>${option}</span>`));
  return field(
    key.type === "choice" ? "MULTICHOICE_V" : "MULTIRESPONSE",
    wrapped.map((html, at) => (right.includes(at) ? "=" : wrong) + alternative(html.replace(/~/g, entity))),
  );
}

/** A cloze field's weight is a whole number, so all are scaled until they are. */
function clozeText(item: Item, warn: (message: string) => void): string {
  const shares = item.parts.map(({ key }) => key.points / ("numbers" in key ? key.numbers.length : 1));
  const scale = Array.from({ length: 2520 }, (_, index) => index + 1).find((factor) =>
    shares.every((share) => Math.abs(share * factor - Math.round(share * factor)) < 1e-9),
  );
  if (!scale || shares.includes(0)) throw refuse(item, "has points that Moodle's whole-number weights cannot hold");
  if (scale > 1)
    warn(
      `${item.id}: Moodle needs whole-number weights, so its points are multiplied by ${scale}. Set its mark in the quiz.`,
    );
  const parts = item.parts.map((part, index) => {
    const label = item.parts.length > 1 ? `<p><strong>(${letterOf(index)})</strong></p>` : "";
    return `${label}${asText(part.question)}<div>${clozeFields(part, Math.round((shares[index] ?? 0) * scale), item)}</div>`;
  });
  return asText(item.context) + parts.join("");
}

function question(item: Item, warn: (message: string) => void): Xml {
  const [first] = item.parts;
  const isCloze = !first || item.parts.length > 1 || first.key.type === "vector";
  for (const { key } of item.parts) {
    if (key.type === "multi" || key.type === "vector")
      warn(
        `${item.id}: Moodle gives part of the marks for a ${key.type} answer that is partly right, where TestBank gives none.`,
      );
  }
  const [type, body] = isCloze ? ["cloze", {}] : single(first, item);
  return {
    "@type": type,
    name: { text: item.label },
    questiontext: richText(isCloze ? clozeText(item, warn) : singleText(item), item),
    generalfeedback: richText(item.explanation, item),
    defaultgrade: sumPoints(item.parts.map(({ key }) => key.points)),
    penalty: 0,
    ...body,
  };
}

export const moodle: Lms = {
  filePrefix: PREFIX,
  displayMath: ["\\[", "\\]"],
  write(groups, warn) {
    const questions = groups.flatMap(({ title, items }) => [
      { "@type": "category", category: { text: `$course$/top/TestBank/${title.replaceAll("/", "//")}` } },
      ...items.map((item) => question(item, warn)),
    ]);
    return writeXml("quiz", { question: questions });
  },
  read: readMoodle,
};
