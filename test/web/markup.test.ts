import fc from "fast-check";
import { expect, test } from "vitest";
import { toHtml } from "../../src/exercises/markup/html.ts";

const formulas = (html) => [...html.matchAll(/x-tex">(.*?)<\/annotation>/gs)].map(([, tex]) => tex);

test.each([
  ["< 0.05", "&lt; 0.05"],
  ["> 0.05", "&gt; 0.05"],
  ["- 3", "- 3"],
  ["1. Reject", "1. Reject"],
  ["y ~ x", "y ~ x"],
])("the option %s is shown as typed", (option, html) => {
  expect(toHtml(option, { inline: true })).toBe(html);
});

test.each(["$P(A|B)$", "$P(A\\|B)$"])("a table row with %s has two cells", (cell) => {
  const html = toHtml(`| Event | Chance |\n|---|---|\n| ${cell} | 0.35 |`);
  expect([html.match(/<td>/g).length, formulas(html), html.includes("<td>0.35</td>")]).toEqual([2, ["P(A|B)"], true]);
});

test.each([
  ["Tea costs $3 and cake $5. Find the total $T$.", ["T"]],
  ["A ticket costs $5. Find P($X > 3$), and $2 + 3 =$ what?", ["X &gt; 3", "2 + 3 ="]],
  ["$r = 5% + 377$ and $5\\%$", ["r = 5\\% + 377", "5\\%"]],
  ["| a |\n|-|\n| $P(A\\|B) P(B\\|C) f(\\|x\\|)$ |", ["P(A|B) P(B|C) f(\\|x\\|)"]],
  ["From $3-$5, or \\$x\\$, or `$y$`.", []],
  ["\\(a_1 * b_1\\) and \\[c * d\\] and $$\\{e\\}$$", ["a_1 * b_1", "c * d", "\\{e\\}"]],
  ["${\\rm Var}(X)$ at $30\\degree$", ["{\\rm Var}(X)", "30\\degree"]],
  ["<table><tr><td>$x$</td></tr></table>", ["x"]],
])("in %s only the maths is maths", (text, expected) => {
  expect(formulas(toHtml(text))).toEqual(expected);
  expect(toHtml(text)).not.toContain("katex-error");
});

test("a table in HTML is kept, and a comparison is not taken for a tag", () => {
  expect(toHtml('<table border="1" class="dataframe"><tr><td onclick="x()">1</td></tr></table>')).toBe(
    "<table><tr><td>1</td></tr></table>",
  );
  expect(toHtml("if a<b and c>d")).toBe("<p>if a&lt;b and c&gt;d</p>\n");
});

test("no text makes a tag or an attribute that could run or fetch anything", () => {
  const pieces = [
    "<script>",
    "<img src=x onerror=f()>",
    "<svg>",
    "<b ",
    'onclick="f()"',
    ">",
    "<",
    '"',
    "[a](",
    "![a](",
    "javascript:f()",
    "https://e.example/",
    ")",
    "$",
    "\\href{javascript:f()}{x}",
    "\\includegraphics{https://e.example}",
    "\n\n",
    "`",
    "<!--",
    "\uE0000\uE001",
    ' "$x$"',
    "data:image/svg+xml;base64,AA",
  ];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 10 }), (list) => {
    for (const [tag] of toHtml(list.join("")).matchAll(/<[^>]*>/g)) {
      expect(tag.replace(/ title="[^"]*"/, "")).not.toMatch(/^<(script|img|iframe|!)|\son\w+=|href="javascript/i);
    }
  });
  fc.assert(property, { seed: 6, numRuns: 3000 });
});

test.each([
  ["2*3*4 and 2**3 + 4**2", "2*3*4 and 2**3 + 4**2"],
  ["x*y, $a$*b*c and p < .05*, p < .01**", /x\*y, .*\*b\*c and p &lt; .05\*, p &lt; .01\*\*/],
  ["*n*th, (*a*), **b**: ***c***", "<em>n</em>th, (<em>a</em>), <strong>b</strong>: <em><strong>c</strong></em>"],
])("the stars in %s multiply or emphasise as they were meant to", (text, html) => {
  expect(toHtml(text, { inline: true })).toMatch(html);
});

test("a cell keeps only its span and its alignment, and what is left open is closed", () => {
  const cell =
    '<td colspan=2 rowspan="1e9" align="right" style="position:fixed" id="a" title="&#xE002;0&#xE001;">$x$ 5$</td><td>6$';
  expect(toHtml(`<table><tr>${cell}`, { math: ({ tex }) => `[${tex}]` })).toBe(
    '<table><tr><td colspan="2" style="text-align:right">[x] 5$</td><td>6$</td></tr></table>',
  );
});

const plain = (text) => toHtml(text, { math: ({ tex }) => `«${tex}»` }).replace(/\n| class="\w+"| tabindex="0"/g, "");

test.each([
  ["H~2~O, *x*~*i*~ and t~(2,27)~", "H<sub>2</sub>O, <em>x</em><sub><em>i</em></sub> and t<sub>(2,27)</sub>"],
  ["3^2^, m^2^s^-1^, ^14^C and 2^nd^", "3<sup>2</sup>, m<sup>2</sup>s<sup>-1</sup>, <sup>14</sup>C and 2<sup>nd</sup>"],
  ["y = 2 + 3*x*.", "y = 2 + 3<em>x</em>."],
  ["\\textbf{a \\emph{b} $c$}\\newline d", "<strong>a <em>b</em> «c»</strong><br> d"],
  ['[a]{.underline} [b]{lang="en"} \\[-3, 3\\]', "<u>a</u> b [-3, 3]"],
  [
    '[a](https://a.example){target="_blank"} `b`{.r} `c`{1, 2} {.d}',
    '<a href="https://a.example">a</a> <code>b</code> <code>c</code>{1, 2} {.d}',
  ],
  ["a) one\nb) two", "a) one<br>b) two"],
])("%j is shown as pandoc means it", (text, html) => {
  expect(plain(text)).toBe(`<p>${html}</p>`);
});

test.each([
  "x^2+y^2, 2^3^2, a^b^c and x^2y^-1",
  "X~N(0,1),Y~N(0,1) and y ~ x",
  "[^a][^b] and [0, 1]{2}",
  "C:\\small\\files",
  "\\textbf{never closed",
])("%j stays as it was typed", (text) => {
  expect(plain(text)).toBe(`<p>${text}</p>`);
});

test.each([
  "`H~0~ \\SI{1}{m} \\textbf{a}`",
  "```\n a   b\n--- ---\n 1   2\n```",
  "<pre>\n a   b\n--- ---\n 1   2\n</pre>",
])("nothing in the code %j is rewritten", (text) => {
  expect(plain(text)).toMatch(/H~0~ \\SI\{1\}\{m\} \\textbf\{a\}|--- --- 1 {3}2/);
});

test.each([
  ["\\SI{3.0E8}{m/s}", "3.0\\times 10^{8}\\,\\mathrm{m}/\\mathrm{s}"],
  ["$\\qty[mode=text]{2}{\\kg.\\m \\per \\s^2}$", "2\\,\\mathrm{kg}\\,\\mathrm{m}\\,\\mathrm{s}^{-2}"],
  ["\\si{\\kilo\\joule\\per\\mole\\per\\cubic\\metre}", "\\mathrm{kJ}\\,\\mathrm{mol}^{-1}\\,\\mathrm{m}^{-3}"],
  ["\\SI{1.2 +- 0.1}{\\uF}", "(1.2 \\pm  0.1)\\,\\mu \\mathrm{F}"],
  ["\\num{1e-03}", "1\\times 10^{-3}"],
  ["\\ang{12;30;}", "12^{\\circ}30'"],
  [
    "\\ce{H2O <=> H+ + OH-}",
    "{\\mathrm{H}_{{2}}\\mathrm{O}\\rightleftharpoons \\mathrm{H}{}^{+} + \\mathrm{OH}{}^{-}}",
  ],
])("%s becomes TeX that needs no package", (text, tex) => {
  expect(plain(text)).toBe(`<p>«{${tex}}»</p>`);
});

test.each([
  ["with a heading", "a     b\n----- -----\n1 x   2|3\n      4", "[a][b]/[1 x][2|3]/[][4]/"],
  ["with none", "  --- ---\n  a   b\n  1   2\n  --- ---", "[a][b]/[1][2]/"],
  ["that inline code has shifted", "a    b\n---- ----\n1234.5678    2", "[a][b]/[1234.5678][2]/"],
  ["of several lines", "---------\na    b\n---- ----\n1    x\n     y\n\n2    z\n---------", "[a][b]/[1][x y]/[2][z]/"],
  ["in a grid", "+---+---+\n| a | b |\n+===+===+\n| 1 | x |\n|   | y |\n+---+---+", "[a][b]/[1][x y]/"],
  ["with a short heading", "| a |\n|-|-|\n| 1 | 2 |", "[a][]/[1][2]/"],
  ["in LaTeX", "\\begin{tabular}{l|r}\na & b \\\\ \\hline\n1 & 2\n\\end{tabular}", "[a][b]/[1][2]/"],
])("a table %s keeps its cells, and the text around it", (_, table, cells) => {
  const html = plain(`Above.\n\n${table}\n\nBelow.`);
  const marked = html.replace(/<t[dh]\b[^>]*>(.*?)<\/t[dh]>/g, "[$1]").replaceAll("</tr>", "/");
  expect(marked.replace(/<[^>]*>/g, "")).toBe(`Above.${cells}Below.`);
});

test("a list keeps its kind of label and its Markdown, and no other type gets through", () => {
  expect(plain("Is it[^a] in [^xy]?\n\n[^a]: Roughly")).toBe(
    "<p>Is it<sup>1</sup> in [^xy]?</p><p><sup>1</sup> Roughly</p>",
  );
  expect(plain("| one\n| two")).toBe("<p>one<br>two</p>");
  expect(plain('```{=html}\n<style type="text/css">td {color: red}</style>\n<b>x</b>\n```')).toBe("<p><b>x</b></p>");
  expect(plain("a\\vfill\\setkeys{Gin}{width=1cm}b")).toBe("<p>ab</p>");
  expect(plain("\\noindent\\small a, in docs\\small\\data")).toBe("<p> a, in docs\\small\\data</p>");
  expect(plain("<ol type=a>\n<li>**x**</li>\n</ol>")).toBe('<ol type="a"><li><strong>x</strong></li></ol>');
  expect(plain('<ol type="x"><li>y</li></ol>')).not.toContain('"x"');
  expect(plain("\\begin{itemize}\n\\item x\n\\item y\n\\end{itemize}")).toBe("<ul><li>x</li><li>y</li></ul>");
});

test("a text that was rendered before still gets its own figures, files and layout", () => {
  const figures = (data) => [{ type: "image/png", data, alt: "" }];
  expect(toHtml("![](figure:1)", { figures: figures("AAAA") })).toContain("AAAA");
  expect(toHtml("![](figure:1)", { figures: figures("BBBB") })).toContain("BBBB");
  const attachments = [{ name: "d.csv", type: "text/csv", data: "CCCC" }];
  expect(toHtml("[data](d.csv)")).not.toContain("CCCC");
  expect(toHtml("[data](d.csv)", { attachments })).toContain("CCCC");
  expect(toHtml("[data](d.csv)")).not.toContain("CCCC");
  expect([toHtml("$x$", { math: () => "a" }), toHtml("$x$", { math: () => "b" })]).toEqual([
    "<p>a</p>\n",
    "<p>b</p>\n",
  ]);
  expect([toHtml("same"), toHtml("same", { inline: true })]).toEqual(["<p>same</p>\n", "same"]);
});
