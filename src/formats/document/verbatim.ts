import type { Gap } from "./gaps.ts";

/** A gap in Moodle's own syntax, if it is a number or a short answer. Its other answers become feedback. */
export function verbatimGap(text: string): Pick<Gap, "part" | "solution" | "feedback"> | undefined {
  const [, kind = "", list = ""] = /^\{?\d*:(\w+):(.*?)\}?$/s.exec(text) ?? [];
  const answers = list
    .split("~")
    .filter(Boolean)
    .map((entry) => {
      const [, mark = "", answer = "", message = ""] = /^(=|%-?[\d.]+%)?([^#]*)#?(.*)$/s.exec(entry) ?? [];
      return { answer, message, credit: mark === "=" ? 1 : Math.max(0, Number(mark.slice(1, -1)) / 100) };
    });
  const right = answers.find(({ credit }) => credit === 1);
  const others = answers.filter((entry) => entry !== right && entry.answer !== "*");
  if (!right) return undefined;
  if (/^(SHORTANSWER|SA|MW)(_?C)?$/.test(kind) && !list.includes("*"))
    return { part: { type: "text", caseSensitive: kind.endsWith("C") }, solution: right.answer, feedback: others };
  const [value, tolerance = "0"] = right.answer.split(":");
  if (!/^(NUMERICAL|NM)$/.test(kind) || !Number.isFinite(Number(value) + Number(tolerance))) return undefined;
  const feedback = others.map((entry) => ({ ...entry, answer: Number(entry.answer.split(":")[0]) }));
  return { part: { type: "number", abs: Number(tolerance) }, solution: Number(value), feedback };
}
