import katex from "katex";
import MarkdownIt from "markdown-it";
import type { Figure } from "../core/types.ts";
import { findMath, type MathSpan } from "./math.ts";

export interface MarkupOptions {
  figures?: Figure[];
  /** No paragraphs, lists or quotations, so that an option such as `> 0.05` is shown as typed. */
  inline?: boolean;
  /** Writes a formula. By default it is typeset for a page that has KaTeX's style sheet. */
  math?: (span: MathSpan) => string;
  /** Gives a figure's address. By default the figure is in the page. */
  figureUrl?: (figure: Figure) => string;
}

const markdown = new MarkdownIt({ html: true });
export const escapeHtml: (text: string) => string = markdown.utils.escapeHtml;

/** Stands in for maths while Markdown is parsed, which would take `_`, `*`, `\` and `|` for its own. */
const PLACEHOLDER = /\uE000(\d+)\uE001/g;
const SAFE_TAG =
  /^<(\/?)(b|br|caption|code|em|hr|i|li|ol|p|pre|strong|su[bp]|table|t[dhr]|tbody|tfoot|thead|u|ul)(?:\s+[\w-]+=(?:"[^"]*"|'[^']*'))*\s*\/?>$/i;
const IMAGE_DATA = /^data:(image\/(?:png|jpeg));base64,([\w+/=]+)$/;

/** Writes out a few harmless tags afresh, with no attributes. Everything else is shown as text. */
function sanitise(html: string): string {
  return html.replace(/<[^<>]*>|[<>"]/g, (found) => {
    const [, slash, name] = SAFE_TAG.exec(found) ?? [];
    return name ? `<${slash}${name.toLowerCase()}>` : escapeHtml(found);
  });
}

/** Even an SVG is only ever an image, where its scripts do not run. */
export function figureHtml(figure: Figure, { figureUrl }: MarkupOptions = {}): string {
  const url = figureUrl?.(figure) ?? `data:${figure.type};base64,${figure.data}`;
  return `<img class="figure" src="${escapeHtml(url)}" alt="${escapeHtml(figure.alt)}">`;
}

export function typesetMath({ tex, display }: MathSpan, output: "mathml" | "htmlAndMathml" = "htmlAndMathml"): string {
  return katex.renderToString(tex, { displayMode: display, output, strict: false, throwOnError: false, maxSize: 20 });
}

interface Rendering {
  spans: (MathSpan & { source: string })[];
  options: MarkupOptions;
}

function typeset(html: string, { spans, options }: Rendering): string {
  return html.replace(PLACEHOLDER, (_, index) => {
    const span = spans[Number(index)];
    return span ? (options.math ?? typesetMath)({ ...span, display: span.display && !options.inline }) : "";
  });
}

const { rules } = markdown.renderer;
const contentAt = (tokens: { content: string }[], index: number): string => tokens[index]?.content ?? "";
rules.text = (tokens, index, _, env) => typeset(escapeHtml(contentAt(tokens, index)), env as unknown as Rendering);
rules.html_inline = rules.html_block = (tokens, index, _, env) =>
  typeset(sanitise(contentAt(tokens, index)), env as unknown as Rendering);
// The page has the top headings.
rules.heading_open = () => '<p class="heading">';
rules.heading_close = () => "</p>\n";
rules.table_open = () => '<div class="scrolls" tabindex="0"><table>\n';
rules.table_close = () => "</table></div>\n";
rules.image = (tokens, index, _, env) => {
  const [source, alt] = [String(tokens[index]?.attrGet("src") ?? ""), contentAt(tokens, index)];
  const { options } = env as unknown as Rendering;
  const [, type = "", data] = IMAGE_DATA.exec(source) ?? [];
  const figure = data ? { type, data, alt } : options.figures?.[Number(/^figure:(\d+)$/.exec(source)?.[1]) - 1];
  if (figure) return figureHtml({ ...figure, alt: alt || figure.alt }, options);
  // Fetching it would tell another site who is looking at what.
  return /^https?:/i.test(source)
    ? `<a href="${escapeHtml(source)}">${escapeHtml(alt || source)} (an image on another site)</a>`
    : escapeHtml(alt);
};

/** A `\|` that is alone in its formula or its parentheses was escaped for the table, and is no half of a norm. */
function unescapeBars(tex: string): string {
  const ifAlone = (part: string): string => (part.split("\\|").length === 2 ? part.replace("\\|", "|") : part);
  return ifAlone(tex).replace(/\([^()]*\)/g, ifAlone);
}

/** The text with each formula replaced by `mark(index)`, and the formulas. */
function liftMath(text: string, mark: (index: number) => string): [string, Rendering["spans"]] {
  const spans = findMath(text).map((span) => {
    const isInRow =
      span.tex.includes("\\|") && /^\s*\|/.test(text.slice(text.lastIndexOf("\n", span.start) + 1, span.start));
    return { ...span, tex: isInRow ? unescapeBars(span.tex) : span.tex, source: text.slice(span.start, span.end) };
  });
  const lifted = spans.map(({ start }, index) => text.slice(spans[index - 1]?.end ?? 0, start) + mark(index)).join("");
  return [lifted + text.slice(spans.at(-1)?.end ?? 0), spans];
}

/** Markdown and TeX as HTML that is safe to put in a page. */
export function toHtml(text: string, options: MarkupOptions = {}): string {
  const [lifted, spans] = liftMath(text.replace(/[\uE000\uE001]/g, ""), (index) => `\uE000${index}\uE001`);
  const env = { spans, options };
  const html = options.inline ? markdown.renderInline(lifted, env) : markdown.render(lifted, env);
  // What is left stood in code or in an attribute, where it is not maths.
  return html.replace(PLACEHOLDER, (_, index) => escapeHtml(spans[Number(index)]?.source ?? ""));
}

/** The figures that none of the texts places, which follow the first text. */
export function unplacedFigures(texts: string[], figures: Figure[] = []): Figure[] {
  return figures.filter((_, index) => !texts.some((text) => text.includes(`](figure:${index + 1})`)));
}
