import fc from "fast-check";
import { expect, test } from "vitest";
import { toHtml } from "../../src/markup/html.ts";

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

test("a cell keeps its span and its side alone, and what is left open is closed", () => {
  const cell =
    '<td colspan=2 rowspan="1e9" align="right" style="position:fixed" id="a" title="&#xE002;0&#xE001;">$x$ 5$</td><td>6$';
  expect(toHtml(`<table><tr>${cell}`, { math: ({ tex }) => `[${tex}]` })).toBe(
    '<table><tr><td colspan="2" style="text-align:right">[x] 5$</td><td>6$</td></tr></table>',
  );
});
