import { escapeHtml, typesetMath } from "../../markup/html.ts";
import { type MathSpan, texProblem } from "../../markup/math.ts";
import { pandoc, type Tools } from "./tools.ts";

const bare = (html: string): string | undefined =>
  /<math.*<\/math>/s.exec(html)?.[0].replace(/<annotation.*?<\/annotation>|<\/?semantics>/gs, "");

/** pandoc does not know the old font switches, and would set their letters in italics. */
const modern = (tex: string): string => tex.replace(/\{\\(rm|bf|it|sf|tt)\b([^{}]*)\}/g, "{\\math$1{$2}}");

/**
 * Turns an exam's formulas into MathML, from which pandoc writes them afresh for each format. So no TeX of an
 * exercise's reaches TeX or typst as it was typed.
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
      `<p>${problem ? "x" : `<script type="math/tex${display ? "; mode=display" : ""}">${modern(tex).replaceAll("<", "< ")}</script>`}</p><hr>`;
    const converted =
      all.length > 0
        ? (await pandoc(tools, ["--to=html", "--mathml"], all.map(asHtml).join("\n"))).stdout.toString().split("<hr />")
        : [];
    const warned = new Set<string>();
    this.#mathml = all.map(({ span, exercise, problem, index }) => {
      // pandoc's own reading looks best. KaTeX knows more commands, such as \degree.
      const mathml = problem ? undefined : (bare(converted[index] ?? "") ?? bare(typesetMath(span, "mathml")));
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
