import katex from "katex";
import { messageOf } from "../core/errors.ts";

export interface MathSpan {
  start: number;
  end: number;
  tex: string;
  display: boolean;
}

const MAX_TEX = 5000;
/**
 * A single `$` opens only before a non-space, and closes only after a non-space and not before a digit, so that prices
 * stay text. Code and escaped characters are matched too, so that they are passed over.
 */
const SPAN = new RegExp(
  [
    String.raw`(?<!\`)(\`{1,10})(?!\`)[^]{1,${MAX_TEX}}?(?<!\`)\1(?!\`)`,
    String.raw`\$\$(?<block>[^]{1,${MAX_TEX}}?)\$\$`,
    String.raw`\\\[(?<bracket>[^]{1,${MAX_TEX}}?)\\\]`,
    String.raw`\\\((?<round>[^]{1,${MAX_TEX}}?)\\\)`,
    String.raw`\$(?![ \n$])(?<dollar>(?:[^\\$\n\`]|\\[^]|\n(?!\n)){1,${MAX_TEX}})(?<![ \n])\$(?!\d)`,
    String.raw`\\[^]`,
  ].join("|"),
  "g",
);

export function findMath(text: string): MathSpan[] {
  return [...text.matchAll(SPAN)].flatMap(({ 0: whole, index: start, groups = {} }) => {
    const displayed = groups.block ?? groups.bracket;
    const tex = displayed ?? groups.round ?? groups.dollar;
    return tex === undefined ? [] : { start, end: start + whole.length, tex, display: displayed !== undefined };
  });
}

/** Why KaTeX cannot render the span, or nothing if it can. */
export function texProblem({ tex, display }: MathSpan): string | undefined {
  try {
    katex.renderToString(tex, { displayMode: display, strict: false, output: "mathml" });
    return undefined;
  } catch (error) {
    return messageOf(error).replace(/^KaTeX parse error: | at (position|end of input).*$/gs, "");
  }
}
