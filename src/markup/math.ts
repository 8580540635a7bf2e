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
 * stay text. Nor does a price reach to the `$` that opens a formula, as in `$5, so P($X$)`. Code and escaped characters are matched too, so that they are passed over.
 */
const SPAN = new RegExp(
  [
    String.raw`(?<!\`)(\`{1,10})(?!\`)[^]{1,${MAX_TEX}}?(?<!\`)\1(?!\`)`,
    String.raw`\$\$(?<block>[^]{1,${MAX_TEX}}?)\$\$`,
    String.raw`\\\[(?<bracket>[^]{1,${MAX_TEX}}?)\\\]`,
    String.raw`\\\((?<round>[^]{1,${MAX_TEX}}?)\\\)`,
    String.raw`\$(?![ \n$])(?!\d[^$]{0,${MAX_TEX}}[(\[=]\$[A-Za-z\\])(?<dollar>(?:[^\\$\n\`]|\\[^]|\n(?!\n)){1,${MAX_TEX}})(?<![ \n])\$(?!\d)`,
    String.raw`\\[^]`,
  ].join("|"),
  "g",
);

export function findMath(text: string): MathSpan[] {
  return [...text.matchAll(SPAN)].flatMap(({ 0: whole, index: start, groups = {} }) => {
    const displayed = groups.block ?? groups.bracket;
    // A bare % means per cent. To TeX it would begin a comment, and the rest of the formula would vanish.
    const tex = (displayed ?? groups.round ?? groups.dollar)?.replace(/\\.|%/gs, (found) =>
      found === "%" ? "\\%" : found,
    );
    return tex === undefined ? [] : { start, end: start + whole.length, tex, display: displayed !== undefined };
  });
}

/** Without what only KaTeX knows, for pandoc and MathJax. */
export const portableTex = (tex: string): string => tex.replace(/\\degree\b/g, "^{\\circ}");

/** Why KaTeX cannot render the span, or nothing if it can. */
export function texProblem({ tex, display }: MathSpan): string | undefined {
  try {
    katex.renderToString(tex, { displayMode: display, strict: false, output: "mathml" });
    return undefined;
  } catch (error) {
    return messageOf(error).replace(/^KaTeX parse error: | at (position|end of input).*$/gs, "");
  }
}
