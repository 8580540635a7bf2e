import { strToU8, zipSync } from "fflate";
import { sha256 } from "../../core/revision.ts";
import { isWithin, marginOf } from "../../grading/tolerance.ts";
import { type Group, type Item, type Lms, refuse, rightPositions, singleText, xml } from "./item.ts";
import { readQti } from "./read-back.ts";

const HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n';
const material = (html: string): string => `<material><mattext texttype="text/html">${xml(html)}</mattext></material>`;
const compare = (operator: string, value: string | number): string =>
  `<${operator} respident="response1">${xml(value)}</${operator}>`;
const field = (label: string, entry: string | number): string =>
  `<qtimetadatafield><fieldlabel>${label}</fieldlabel><fieldentry>${entry}</fieldentry></qtimetadatafield>`;
const blank = (type = ""): string =>
  `<response_str ident="response1" rcardinality="Single"><render_fib${type}><response_label ident="answer1"/></render_fib></response_str>`;

function grading(item: Item, warn: (message: string) => void): [type: string, input: string, condition: string] {
  const [part, second] = item.parts;
  if (!part || second || part.key.type === "vector") {
    throw refuse(
      item,
      "has several parts or a vector. Canvas has no such item, and a group for each part would mix seeds. Make an exercise of each part, or use Moodle",
    );
  }
  const { key, options } = part;
  if ("numbers" in key) {
    const [value = 0] = key.numbers;
    if (!isWithin(key, value, Number(value.toFixed(4))) || (Math.abs(value) < 1e-4 && Math.abs(value) > 1e-12)) {
      throw refuse(
        item,
        `has the answer ${value} in ${item.label}, and Canvas rounds what is typed to 4 decimals. Ask for it in a smaller unit`,
      );
    }
    // Canvas has no slack of its own, so 0.7 + 0.1 must be written as 0.8.
    const bound = (sign: number): number =>
      marginOf(key, value) === 0 ? value : Number((value + sign * marginOf(key, value)).toPrecision(15));
    return [
      "numerical_question",
      blank(' fibtype="Decimal"'),
      `<or>${compare("varequal", value)}<and>${compare("vargte", bound(-1))}${compare("varlte", bound(1))}</and></or>`,
    ];
  }
  if (key.type === "essay") return ["essay_question", blank(), ""];
  if (key.type === "text") {
    if (key.caseSensitive) throw refuse(item, "has a case-sensitive answer, and Canvas ignores case");
    return ["short_answer_question", blank(), key.texts.map((text) => compare("varequal", text)).join("")];
  }
  const right = rightPositions(key);
  const labels = options
    .map((option, at) => `<response_label ident="${at + 1}">${material(option)}</response_label>`)
    .join("");
  const input = `<response_lid ident="response1" rcardinality="${key.type === "multi" ? "Multiple" : "Single"}"><render_choice>${labels}</render_choice></response_lid>`;
  if (key.type === "choice") return ["multiple_choice_question", input, compare("varequal", (right[0] ?? 0) + 1)];
  if (right.length === 0) throw refuse(item, "has a part with no right option, which Canvas cannot grade");
  warn(
    `${item.id}: Canvas gives part of the marks for a multi answer that is partly right, where TestBank gives none.`,
  );
  const each = options.map((_, at) =>
    right.includes(at) ? compare("varequal", at + 1) : `<not>${compare("varequal", at + 1)}</not>`,
  );
  return ["multiple_answers_question", input, `<and>${each.join("")}</and>`];
}

function itemXml(item: Item, ident: string, warn: (message: string) => void): string {
  const [type, input, condition] = grading(item, warn);
  const scoring =
    condition &&
    `<respcondition continue="No"><conditionvar>${condition}</conditionvar><setvar action="Set" varname="SCORE">100</setvar></respcondition>`;
  return `<item ident="${ident}" title="${xml(item.label)}"><itemmetadata><qtimetadata>${field("question_type", type)}${field("points_possible", item.parts[0]?.key.points ?? 1)}</qtimetadata></itemmetadata>
<presentation>${material(singleText(item))}${input}</presentation>
<resprocessing><outcomes><decvar maxvalue="100" minvalue="0" varname="SCORE" vartype="Decimal"/></outcomes>
<respcondition continue="Yes"><conditionvar><other/></conditionvar><displayfeedback feedbacktype="Response" linkrefid="general_fb"/></respcondition>${scoring}</resprocessing>
<itemfeedback ident="general_fb"><flow_mat>${material(item.explanation)}</flow_mat></itemfeedback></item>\n`;
}

function groupXml({ id, title, items }: Group, ident: string, warn: (message: string) => void): string {
  const points = `<selection_extension><points_per_item>${items[0]?.parts[0]?.key.points ?? 1}</points_per_item></selection_extension>`;
  const selection = `<selection_ordering><selection><selection_number>1</selection_number>${points}</selection></selection_ordering>`;
  return `<section ident="${ident}" title="${xml(`${id} ${title}`.trim())}">${selection}\n${items.map((item, at) => itemXml(item, `${ident}i${at}`, warn)).join("")}</section>\n`;
}

export const qti: Lms = {
  filePrefix: "%24IMS-CC-FILEBASE%24/",
  write(groups, warn) {
    // Canvas replaces an earlier import that has the same identifier.
    const ident = `tb${sha256(JSON.stringify(groups.map(({ items }) => items.map(({ label, context, parts }) => [label, context, parts])))).slice(0, 24)}`;
    const sections = groups.map((group, at) => groupXml(group, `${ident}g${at}`, warn)).join("");
    const quiz = `${HEAD}<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2"><assessment ident="${ident}" title="${xml(`TestBank ${groups.map(({ id }) => id).join(" ")}`)}"><section ident="root_section">\n${sections}</section></assessment></questestinterop>\n`;
    const files = new Map(groups.flatMap(({ items }) => items.flatMap((item) => [...item.files])));
    const resources = [...files.keys()].map(
      (name, at) =>
        `<resource identifier="${ident}f${at}" type="webcontent" href="${name}"><file href="${name}"/></resource>`,
    );
    const manifest = `${HEAD}<manifest identifier="${ident}m" xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"><metadata><schema>IMS Content</schema><schemaversion>1.1.3</schemaversion></metadata><organizations/>
<resources><resource identifier="${ident}" type="imsqti_xmlv1p2"><file href="${ident}/${ident}.xml"/></resource>${resources.join("")}</resources></manifest>\n`;
    return zipSync({
      "imsmanifest.xml": strToU8(manifest),
      [`${ident}/${ident}.xml`]: strToU8(quiz),
      ...Object.fromEntries(files),
    });
  },
  read: readQti,
};
