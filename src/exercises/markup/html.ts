// Renders an exercise's Markdown and TeX as safe HTML.

import { LRUCache } from "lru-cache";
import MarkdownIt from "markdown-it";
import type { Attachment, Figure } from "../../common/core/types.ts";
import { isImage, linkToFileName } from "./links.ts";
import { findMath, type MathSpan, typesetMath } from "./math.ts";
import { rewritePandocBlocks } from "./pandoc-blocks.ts";
import { pandocInline } from "./pandoc-inline.ts";
import { escapeOtherTags, isolateTables, sanitizeAuthorHtml } from "./raw-html.ts";
import { keepMultiplicationStars } from "./stars.ts";

export interface MarkupOptions {
  figures?: Figure[];
  /** Renders no paragraphs, lists or quotations, so that an option such as `> 0.05` is shown as typed. */
  inline?: boolean;
  /** Writes a formula. By default it is typeset for a page that has KaTeX's style sheet. */
  math?: (span: MathSpan) => string;
  /** Returns a figure's URL. The default is a data URL. */
  figureUrl?: (figure: Figure) => string;
  attachments?: Attachment[];
  /** Returns an attachment's URL, or undefined for no link. The default is a data URL. */
  attachmentUrl?: (attachment: Attachment) => string | undefined;
  /** Fills the gap that `![](part:1)` leaves for a part, counted from 0. */
  gap?: (index: number) => string | undefined;
}

const markdown = new MarkdownIt({ html: true }).use(keepMultiplicationStars).use(pandocInline);
export const escapeHtml: (text: string) => string = markdown.utils.escapeHtml;

/** Replaces each formula while Markdown is parsed. Otherwise `_`, `*`, `\` and `|` would be read as Markdown. */
const MATH_PLACEHOLDER = /\uE000(\d+)\uE001/g;
/** Replaces HTML that TestBank generated, such as a formula or a figure, while the author's HTML is sanitised. */
const TRUSTED_PLACEHOLDER = /\uE002(\d+)\uE001/g;
/**
 * The placeholders' characters are removed from the input, also as entities. Otherwise an author could put trusted HTML
 * inside an attribute.
 */
const RESERVED_CHARACTERS = /[\uE000-\uE002]|&#(?:x0*e00[0-2]|0*5734[4-6]);?/gi;
const IMAGE_DATA = /^data:(image\/(?:png|jpeg));base64,([\w+/=]+)$/;

/** A long line scrolls, so the block has to be reachable by keyboard. */
export const codeBlockHtml = (code: string): string => `<pre tabindex="0"><code>${escapeHtml(code)}</code></pre>`;

export const figureDataUrl = ({ type, data }: Figure): string => `data:${type};base64,${data}`;

/** An SVG is also shown with `img`, which does not run its scripts. */
export function figureHtml(figure: Figure, { figureUrl }: MarkupOptions = {}): string {
  const url = (figureUrl ?? figureDataUrl)(figure);
  return `<img class="figure" src="${escapeHtml(url)}" alt="${escapeHtml(figure.alt)}">`;
}

interface Rendering {
  spans: (MathSpan & { source: string })[];
  options: MarkupOptions;
  trusted: string[];
  hasRawHtml: boolean;
  hasImage: boolean;
  linkEnd?: string;
}

const addTrustedHtml = (html: string, { trusted }: Rendering): string => `\uE002${trusted.push(html) - 1}\uE001`;

function typeset(html: string, rendering: Rendering): string {
  const { spans, options } = rendering;
  return html.replace(MATH_PLACEHOLDER, (_, index) => {
    const span = spans[Number(index)];
    return span
      ? addTrustedHtml((options.math ?? typesetMath)({ ...span, display: span.display && !options.inline }), rendering)
      : "";
  });
}

const { rules } = markdown.renderer;
const tokenContent = (tokens: { content: string }[], index: number): string => tokens[index]?.content ?? "";
rules.text = (tokens, index, _, env) => typeset(escapeHtml(tokenContent(tokens, index)), env as unknown as Rendering);
rules.html_inline = rules.html_block = (tokens, index, _, env) => {
  const rendering = Object.assign(env as unknown as Rendering, { hasRawHtml: true });
  const html = tokenContent(tokens, index);
  // As in pandoc, the text in a list or a paragraph is Markdown.
  if (
    tokens[index]?.type === "html_block" &&
    /^\s*<\/?(ol|ul|li|p)\b/i.test(html) &&
    !/<(pre|code|table)\b/i.test(html)
  )
    return markdown.renderInline(html, env);
  return typeset(escapeOtherTags(html, escapeHtml), rendering);
};
// Headings become styled paragraphs, so that they do not disturb the page's own outline.
rules.heading_open = () => '<p class="heading">';
rules.heading_close = () => "</p>\n";
rules.table_open = () => '<div class="scrolls" tabindex="0"><table>\n';
rules.table_close = () => "</table></div>\n";
/** A pipe table must have a header row, so authors write an empty one. This removes it. */
markdown.core.ruler.push("empty_headings", (state) => {
  let start = 0;
  const kept: typeof state.tokens = [];
  for (const token of state.tokens) {
    if (token.type === "thead_open") start = kept.length;
    kept.push(token);
    if (token.type === "thead_close" && kept.slice(start).every(({ content }) => !content)) kept.length = start;
  }
  state.tokens = kept;
});
const findAttachment = (link: string, { attachments = [] }: MarkupOptions): Attachment | undefined =>
  attachments.find(({ name }) => name === linkToFileName(link));

rules.link_open = (tokens, index, settings, env, renderer) => {
  const rendering = env as unknown as Rendering;
  const file = findAttachment(String(tokens[index]?.attrGet("href")), rendering.options);
  if (!file) return renderer.renderToken(tokens, index, settings);
  // An attachment is always downloaded, so that it can never run as a page on this site.
  const { attachmentUrl = ({ data }) => `data:application/octet-stream;base64,${data}` } = rendering.options;
  const url = attachmentUrl(file);
  rendering.linkEnd = addTrustedHtml(url ? "</a>" : "", rendering);
  return addTrustedHtml(
    url ? `<a href="${escapeHtml(url)}" download="${escapeHtml(file.name.replace(/.*\//, ""))}">` : "",
    rendering,
  );
};
rules.link_close = (_tokens, _index, _settings, env) => {
  const rendering = env as unknown as Rendering;
  const { linkEnd = "</a>" } = rendering;
  rendering.linkEnd = undefined;
  return linkEnd;
};
rules.image = (tokens, index, _, env) => {
  const source = String(tokens[index]?.attrGet("src") ?? "");
  const alt = tokenContent(tokens, index);
  const rendering = Object.assign(env as unknown as Rendering, { hasImage: true });
  const { options } = rendering;
  const gap = /^part:\d+$/.test(source) && options.gap?.(Number(source.slice(5)) - 1);
  if (gap) return addTrustedHtml(gap, rendering);
  const [, type = "", data] = IMAGE_DATA.exec(source) ?? [];
  const figure = data
    ? ({ type, data, alt } as Figure)
    : options.figures?.[Number(/^figure:(\d+)$/.exec(source)?.[1]) - 1];
  const file = findAttachment(source, options);
  if (file && isImage(file))
    return addTrustedHtml(figureHtml({ type: file.type, data: file.data, alt } as Figure, options), rendering);
  if (figure) return addTrustedHtml(figureHtml({ ...figure, alt: alt || figure.alt }, options), rendering);
  // An external image becomes a link, because loading it would tell the other site who is viewing the question.
  return /^https?:/i.test(source)
    ? `<a href="${escapeHtml(source)}">${escapeHtml(alt || source)} (an image on another site)</a>`
    : escapeHtml(alt);
};

/** A single `\|` in a formula, or in parentheses, was escaped for the table. It is not one half of a norm. */
function unescapeBars(tex: string): string {
  const ifAlone = (part: string): string => (part.split("\\|").length === 2 ? part.replace("\\|", "|") : part);
  return ifAlone(tex).replace(/\([^()]*\)/g, ifAlone);
}

/** Replaces each formula with a placeholder, and returns the formulas separately. */
function extractMath(text: string): { withoutMath: string; spans: Rendering["spans"] } {
  const spans = findMath(text).map((span) => {
    const isInRow =
      span.tex.includes("\\|") && /^\s*\|/.test(text.slice(text.lastIndexOf("\n", span.start) + 1, span.start));
    return { ...span, tex: isInRow ? unescapeBars(span.tex) : span.tex, source: text.slice(span.start, span.end) };
  });
  const pieces = spans.map(
    ({ start }, index) => `${text.slice(spans[index - 1]?.end ?? 0, start)}\uE000${index}\uE001`,
  );
  return { withoutMath: pieces.join("") + text.slice(spans.at(-1)?.end ?? 0), spans };
}

function render(text: string, options: MarkupOptions): { html: string; hasImage: boolean } {
  const safe = text.replace(RESERVED_CHARACTERS, "\uFFFD");
  const { withoutMath, spans } = extractMath(options.inline ? safe : rewritePandocBlocks(safe));
  const env = { spans, options, trusted: [] as string[], hasRawHtml: false, hasImage: false };
  const rendered = options.inline
    ? markdown.renderInline(withoutMath, env)
    : markdown.render(isolateTables(withoutMath), env);
  const sanitized = env.hasRawHtml ? sanitizeAuthorHtml(rendered).replace(/(?<=<\/table>)\n$/, "") : rendered;
  const html = sanitized.replace(TRUSTED_PLACEHOLDER, (_, index) => env.trusted[Number(index)] ?? "");
  // Any remaining placeholder was inside code or an attribute, so its source text is restored.
  const restored = html.replace(MATH_PLACEHOLDER, (_, index) => escapeHtml(spans[Number(index)]?.source ?? ""));
  return { html: restored, hasImage: env.hasImage };
}

/** Many texts are the same for every student, and a question is drawn again after each answer. */
const cache = new LRUCache<string, string>({
  maxSize: 4_000_000,
  sizeCalculation: (html, key) => html.length + key.length,
});

/** Markdown and TeX as HTML that is safe to put in a page. */
export function toHtml(text: string, options: MarkupOptions = {}): string {
  if (options.math || options.attachments?.length) return render(text, options).html;
  const key = `${options.inline ? "inline" : "block"} ${text}`;
  const known = cache.get(key);
  if (known !== undefined) return known;
  const { html, hasImage } = render(text, options);
  // Figures and gaps are written as images, and depend on the options.
  if (!hasImage) cache.set(key, html);
  return html;
}

export const mathHtml = (tex: string, { math = typesetMath }: MarkupOptions = {}): string =>
  math({ tex, display: false, start: 0, end: 0 });

/** Finds the figures that no text refers to. They are shown after the first text. */
export function findUnplacedFigures(texts: string[], figures: Figure[] = []): Figure[] {
  return figures.filter((_, index) => !texts.some((text) => text.includes(`](figure:${index + 1})`)));
}
