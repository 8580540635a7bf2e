// Marks responses by an exported file's own rules, as Moodle and Canvas apply them. It knows nothing of the writers.
import { XMLParser } from "fast-xml-parser";
import { strFromU8, unzipSync } from "fflate";
import type { Lms, Response } from "./item.ts";

interface XmlNode {
  [child: string]: XmlNode[];
}
type Field = (response: Response | undefined) => number;
/** An answer's text, the share of the marks that it earns, and its tolerance. */
type Rule = [text: string, share: number, tolerance?: number];

const parser = new XMLParser({
  ignoreAttributes: false,
  parseTagValue: false,
  alwaysCreateTextNode: true,
  processEntities: false,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
});
const NAMED: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"' };
const decode = (text: string): string =>
  text.replace(/&(?:#(\d+)|(amp|lt|gt|quot));/g, (_, code, name) => NAMED[name] ?? String.fromCodePoint(Number(code)));
const textOf = (nodes: XmlNode[] | undefined, key = "#text"): string => decode(String(nodes?.[0]?.[key] ?? ""));

function moodleField(kind: string, rules: Rule[], isCaseSensitive: boolean): Field {
  const fold = (text: string): string => (isCaseSensitive ? text : text.toLowerCase()).trim();
  return (response) => {
    if (Array.isArray(response)) {
      const earned = response.reduce((sum, at) => sum + (rules[at]?.[1] ?? Number.NaN), 0);
      return /^multi/i.test(kind) ? Math.max(0, earned) : Number.NaN;
    }
    const matches = ([text, , tolerance = 0]: Rule): boolean =>
      /numerical/i.test(kind)
        ? Math.abs(Number(text) - Number(response)) <= tolerance
        : fold(text.replaceAll("\\*", "*")) === fold(String(response));
    return rules.find(matches)?.[1] ?? 0;
  };
}

function clozeFields(text: string): [number, Field][] {
  return [...text.matchAll(/\{(\d*):([A-Z_]+):(.+?)(?<!\\|&|&amp;)\}/gs)].map(([, weight, kind = "", body = ""]) => {
    const rules = body.split(/(?<!\\|&|&amp;)~/).map((alternative): Rule => {
      const [, equals, percent = "0", answer = ""] =
        /^(?:(=)|%(-?[\d.]+)%)?(.*?)(?:(?<!\\|&|&amp;)#.*)?$/s.exec(alternative) ?? [];
      const [value = "", tolerance] = kind === "NUMERICAL" ? answer.split(":") : [decode(answer)];
      return [value, equals ? 1 : Number(percent) / 100, Number(tolerance ?? 0)];
    });
    return [Number(weight || 1), moodleField(kind, rules, kind.endsWith("_C"))];
  });
}

export const readMoodle: Lms["read"] = (file) => {
  const questions = (parser.parse(strFromU8(file)) as XmlNode).quiz?.[0]?.question ?? [];
  return questions.flatMap((question) => {
    const type = textOf([question], "@_type");
    if (type === "category") return [];
    const rules = (question.answer ?? []).map(
      (answer): Rule => [
        textOf(answer.text),
        Number(textOf([answer], "@_fraction")) / 100,
        Number(textOf(answer.tolerance)),
      ],
    );
    const fields: [number, Field][] =
      type === "cloze"
        ? clozeFields(textOf(question.questiontext?.[0]?.text))
        : [[1, moodleField(type, rules, textOf(question.usecase) === "1")]];
    const total = fields.reduce((sum, [weight]) => sum + weight, 0);
    return (responses: Response[]): number =>
      responses.length === fields.length
        ? fields.reduce((sum, [weight, field], at) => sum + weight * field(responses[at]), 0) / total
        : Number.NaN;
  });
};

function holds(condition: XmlNode, response: Response, needsAll: boolean): boolean {
  const given = Array.isArray(response)
    ? response.map((at) => String(at + 1))
    : [String(response).toLowerCase().trim()];
  const number = typeof response === "number" ? Number(response.toFixed(4)) : Number.NaN;
  const each = (name: string, test: (node: XmlNode) => boolean): boolean[] => (condition[name] ?? []).map(test);
  const results = [
    ...each("varequal", (node) => Number(textOf([node])) === number || given.includes(textOf([node]).toLowerCase())),
    ...each("vargte", (node) => number >= Number(textOf([node]))),
    ...each("varlte", (node) => number <= Number(textOf([node]))),
    ...each("and", (node) => holds(node, response, true)),
    ...each("or", (node) => holds(node, response, false)),
    ...each("not", (node) => !holds(node, response, true)),
  ];
  return needsAll ? results.every(Boolean) : results.some(Boolean);
}

export const readQti: Lms["read"] = (file) => {
  const files = unzipSync(file);
  const read = (name: string): XmlNode => parser.parse(strFromU8(files[name] ?? new Uint8Array()));
  const quiz = read(textOf(read("imsmanifest.xml").manifest?.[0]?.resources?.[0]?.resource?.[0]?.file, "@_href"));
  const items = (quiz.questestinterop?.[0]?.assessment?.[0]?.section?.[0]?.section ?? []).flatMap(
    (group) => group.item ?? [],
  );
  return items.map((item) => ([response = ""]) => {
    const met = item.resprocessing?.[0]?.respcondition?.find(
      ({ setvar, conditionvar }) => setvar && holds(conditionvar?.[0] ?? {}, response, false),
    );
    return Number(textOf(met?.setvar)) / 100;
  });
};
