import { escapeHtml, typesetMath } from "../../markup/html.ts";
import { type MathSpan, portableTex, texProblem } from "../../markup/math.ts";
import { pandoc, type Tools } from "./tools.ts";

const mathIn = (html: string): string | undefined => /<math.*<\/math>/s.exec(html)?.[0];
const withoutSource = (html: string): string | undefined =>
  mathIn(html)?.replace(/<annotation.*?<\/annotation>|<\/?semantics>/gs, "");
/** In real TeX, ^^ spells any character and % hides the formula's end. */
const isPlain = (tex: string): boolean => !/\^\^|%/.test(tex.replace(/\\[\\%]/g, ""));

/** Rewrites what pandoc does not know, and spaces the columns of `cases`, which typst would run together. */
function forPandoc(tex: string): string {
  return portableTex(tex)
    .replace(/\{\\(rm|bf|it|sf|tt)\b([^{}]*)\}/g, "{\\math$1{$2}}")
    .replace(/\\begin\{cases\}.*?\\end\{cases\}/gs, (cases) => cases.replace(/(?<!\\)&/g, "&\\quad "))
    .replace(/<(?=[/!])/g, "< ");
}

/**
 * Turns an exam's formulas into MathML. A formula keeps its TeX source, which pandoc then prefers, only if both KaTeX
 * and pandoc read all of it as mathematics. So no other command reaches TeX or typst.
 */
export class Formulas {
  readonly #found = new Map<string, { index: number; span: MathSpan; exercise: string }>();
  #mathml: string[] = [];

  /** Gives a marker, which `fill` replaces. */
  collect(span: MathSpan, exercise: string): string {
    const key = `${span.display}${span.tex}`;
    if (!this.#found.has(key)) this.#found.set(key, { index: this.#found.size, span, exercise });
    return `<formula ${this.#found.get(key)?.index}>`;
  }

  async convert(tools: Tools, warn: (message: string) => void): Promise<void> {
    const all = [...this.#found.values()].map((found) => ({ ...found, problem: texProblem(found.span) }));
    const asHtml = ({ span: { tex, display }, problem }: (typeof all)[number]): string =>
      `<p>${
        problem ? "x" : `<script type="math/tex${display ? "; mode=display" : ""}">${forPandoc(tex)}</script>`
      }</p><hr>`;
    const converted =
      all.length > 0
        ? (await pandoc(tools, ["--to=html", "--mathml"], all.map(asHtml).join("\n"))).stdout.toString().split("<hr />")
        : [];
    const warned = new Set<string>();
    this.#mathml = all.map(({ span, exercise, problem, index }) => {
      // pandoc's own reading looks best. KaTeX knows more commands.
      const own = isPlain(span.tex) ? mathIn(converted[index] ?? "") : undefined;
      const mathml = problem ? undefined : (own ?? withoutSource(typesetMath(span, "mathml")));
      if (mathml) return mathml;
      if (!warned.has(exercise))
        warn(
          `${exercise}: The TeX $${span.tex.slice(0, 60)}$ cannot be typeset (${problem}), and is printed as typed.`,
        );
      warned.add(exercise);
      return `<code>${escapeHtml(span.tex)}</code>`;
    });
  }

  fill(html: string): string {
    return html.replace(/<formula (\d+)>/g, (_, index) => this.#mathml[Number(index)] ?? "");
  }
}
