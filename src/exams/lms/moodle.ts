import { letterOf } from "../../core/text.ts";
import { sumPoints } from "../../grading/mark.ts";
import { marginOf } from "../../grading/tolerance.ts";
import { escapeHtml } from "../../markup/html.ts";
import { type Item, type Lms, refuse, rightPositions, singleText, xml } from "./item.ts";
import { readMoodle } from "./read-back.ts";

type Part = Item["parts"][number];

const PREFIX = "@@PLUGINFILE@@/";
const entity = (char: string): string => `&#${char.codePointAt(0)};`;
/** In a short answer, * stands for any text. */
const literal = (text: string): string => text.replaceAll("*", "\\*");

/** Each text carries the files that it links to. */
function richText(html: string, { files }: Item): string {
  const linked = [...files].filter(([name]) => html.includes(PREFIX + name));
  return `<text>${xml(html)}</text>${linked.map(([name, content]) => `<file name="${name}" path="/" encoding="base64">${content.toString("base64")}</file>`).join("")}`;
}

/** The percentage for each option. A wrong tick cancels everything, so ticking every box earns nothing. */
function weightsOf({ key, options }: Part, item: Item): number[] {
  const right = rightPositions(key);
  if (options.length < 2) throw refuse(item, "has a part with one option, and Moodle needs two");
  // Moodle takes only weights on its fixed list, which has 1/1 to 1/10, and 1/20.
  if (right.length === 0 || (right.length > 10 && right.length !== 20))
    throw refuse(item, `has a part with ${right.length} right options, which Moodle cannot weigh`);
  return options.map((_, at) =>
    right.includes(at) ? Number((100 / right.length).toFixed(5)) : key.type === "multi" ? -100 : 0,
  );
}

function single(part: Part, item: Item): [type: string, body: string] {
  const { key, options } = part;
  if ("numbers" in key) {
    const [value = 0] = key.numbers;
    return [
      "numerical",
      `<answer fraction="100"><text>${value}</text><tolerance>${marginOf(key, value)}</tolerance></answer>`,
    ];
  }
  if (key.type === "essay")
    return [
      "essay",
      `<responseformat>editor</responseformat><graderinfo format="html">${richText(escapeHtml(key.texts.join(" ")), item)}</graderinfo>`,
    ];
  if (key.type === "text") {
    const answers = key.texts.map(
      (text) => `<answer fraction="100" format="plain_text"><text>${xml(literal(text))}</text></answer>`,
    );
    return ["shortanswer", `<usecase>${key.caseSensitive ? 1 : 0}</usecase>${answers.join("")}`];
  }
  const answers = weightsOf(part, item).map(
    (weight, at) => `<answer fraction="${weight}" format="html">${richText(options[at] ?? "", item)}</answer>`,
  );
  return [
    "multichoice",
    `<single>${key.type === "choice"}</single><shuffleanswers>false</shuffleanswers><answernumbering>ABCD</answernumbering>${answers.join("")}`,
  ];
}

function clozeFields(part: Part, weight: number, item: Item): string {
  const { key, options } = part;
  if ("numbers" in key) {
    const fields = key.numbers.map((value) => `{${weight}:NUMERICAL:=${value}:${marginOf(key, value)}}`);
    return `${fields.join(" ")} ${escapeHtml(key.unit ?? "")}`;
  }
  if (key.type === "essay") throw refuse(item, "has an essay among several parts, which a Moodle question cannot hold");
  if (key.type === "text") {
    if (key.texts.some((text) => text.includes("\\")))
      throw refuse(item, "has a backslash in a text answer, which a Moodle cloze question would drop");
    return `{${weight}:SHORTANSWER${key.caseSensitive ? "_C" : ""}:${key.texts.map((text) => `=${literal(text).replace(/[^\p{L}\p{N} ]/gu, entity)}`).join("~")}}`;
  }
  if (options.some((option) => option.includes(PREFIX)))
    throw refuse(item, "has a figure in an option, which a Moodle cloze question cannot hold");
  // Moodle decodes an option's entities once and then takes `\}` for `}`, so its own marks are encoded twice.
  const encode = (option: string): string =>
    `<span>${option.replace(/[{}~#]/g, entity).replaceAll("&", "&amp;")}</span>`;
  const alternatives = weightsOf(part, item).map((percent, at) => `%${percent}%${encode(options[at] ?? "")}`);
  return `{${weight}:${key.type === "choice" ? "MULTICHOICE_V" : "MULTIRESPONSE"}:${alternatives.join("~")}}`;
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
  const asText = (html: string): string => html.replace(/\{(?=\d*:|#)/g, entity);
  const parts = item.parts.map((part, index) => {
    const label = item.parts.length > 1 ? `<p><strong>(${letterOf(index)})</strong></p>` : "";
    return `${label}${asText(part.question)}<div>${clozeFields(part, Math.round((shares[index] ?? 0) * scale), item)}</div>`;
  });
  return asText(item.context) + parts.join("");
}

function question(item: Item, warn: (message: string) => void): string {
  const [first] = item.parts;
  const isCloze = !first || item.parts.length > 1 || first.key.type === "vector";
  for (const { key } of item.parts) {
    if (key.type === "multi" || key.type === "vector")
      warn(
        `${item.id}: Moodle gives part of the marks for a ${key.type} answer that is partly right, where TestBank gives none.`,
      );
  }
  const [type, body] = isCloze ? ["cloze", ""] : single(first, item);
  return `<question type="${type}"><name><text>${xml(item.label)}</text></name>
<questiontext format="html">${richText(isCloze ? clozeText(item, warn) : singleText(item), item)}</questiontext>
<generalfeedback format="html">${richText(item.explanation, item)}</generalfeedback>
<defaultgrade>${sumPoints(item.parts.map(({ key }) => key.points))}</defaultgrade><penalty>0</penalty>${body}</question>\n`;
}

export const moodle: Lms = {
  filePrefix: PREFIX,
  write(groups, warn) {
    const categories = groups.map(({ id, title, items }) => {
      const path = `$course$/top/TestBank/${`${id} ${title}`.trim().replaceAll("/", "//")}`;
      return `<question type="category"><category><text>${xml(path)}</text></category></question>\n${items.map((item) => question(item, warn)).join("")}`;
    });
    return Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>\n<quiz>\n${categories.join("")}</quiz>\n`);
  },
  read: readMoodle,
};
