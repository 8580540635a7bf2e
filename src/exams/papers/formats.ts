import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { escapeHtml } from "../../markup/html.ts";
import { layOut, type Printout } from "./content.ts";
import { pandoc, type Tools } from "./tools.ts";

const STYLE = `body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; font: 11pt / 1.45 Georgia, serif; }
section { break-inside: avoid; } h2 { font-size: 1.1em; } img { display: block; max-width: min(100%, 10cm); }
table { border-collapse: collapse; } th, td { padding: 0.2em 0.7em; border: 1px solid #aaa; }
pre { margin: 0.3em 0; white-space: pre-wrap; } .room { height: 1.5cm; } .essay { height: 5cm; } @page { @bottom-right { content: "Page " counter(page) " of " counter(pages); } }`;

/** A figure in a table gets no more than its column's share of the page. */
function withWidths(html: string): string {
  const sized = (text: string, width: number): string =>
    text.replaceAll('<img class="figure"', `<img width="${width}"`);
  const rows = html.replace(/<tr\b.*?<\/tr>/gs, (row) =>
    sized(row, Math.min(380, Math.ceil(520 / (row.match(/<t[dh]\b/g)?.length ?? 1)))),
  );
  return sized(rows, 380);
}

function withFigures({ html, figures }: Printout): string {
  return withWidths(html).replace(/(?<=<img width="\d+" )src="(figures\/\w+\.(\w+))"/g, (_, name, type) => {
    return `src="data:image/${type === "svg" ? "svg+xml" : type};base64,${figures.get(name)?.toString("base64")}"`;
  });
}

async function html(_: Tools, printout: Printout): Promise<string> {
  const body = layOut(withFigures(printout), {
    start: "<section>",
    end: "</section>",
    part: "<section>",
    partend: "</section>",
    room: '<div class="room"></div>',
    essay: '<div class="essay"></div>',
  });
  return `<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>${escapeHtml(printout.footer)}</title>\n<style>${STYLE}</style></head>\n<body>\n${body}\n</body></html>\n`;
}

async function md(tools: Tools, printout: Printout): Promise<string> {
  const dialect = "markdown-raw_html-raw_attribute-link_attributes-simple_tables-multiline_tables-smart";
  const { stdout } = await pandoc(
    tools,
    [`--to=${dialect}`],
    layOut(printout.html, { start: "", end: "", part: "", partend: "" }),
  );
  return layOut(stdout.toString(), { room: "&nbsp;", essay: Array(6).fill("&nbsp;").join("\n\n") });
}

async function tex(tools: Tools, printout: Printout, paper: string): Promise<string> {
  const options = ["--to=latex", "--standalone", "--variable=geometry:margin=2.2cm", `--variable=papersize:${paper}`];
  const { stdout } = await pandoc(tools, options, withWidths(printout.html));
  // A page may break only between questions, unless one is too long for that.
  const layout = {
    start: "\\filbreak",
    end: "",
    part: "",
    partend: "",
    room: "\\vspace*{1.3cm}",
    essay: "\\vspace*{5cm}",
  };
  return layOut(stdout.toString(), layout);
}

const WORD = "http://schemas.openxmlformats.org";
const FOOTER = `<w:ftr xmlns:w="${WORD}/wordprocessingml/2006/main"><w:p><w:pPr><w:jc w:val="right"/></w:pPr><w:fldSimple w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple></w:p></w:ftr>`;

/** pandoc's Word file has no page numbers, and lets a page break anywhere. */
async function docx(tools: Tools, printout: Printout): Promise<Uint8Array> {
  const lines = (count: number): string => "<p>&nbsp;</p>".repeat(count);
  const source = layOut(withFigures(printout), {
    start: "",
    end: "<hr>",
    part: "",
    partend: "",
    room: lines(2),
    essay: lines(7),
  });
  const files = unzipSync((await pandoc(tools, ["--to=docx", "--output=-"], source)).stdout);
  const edit = (name: string, from: RegExp | string, to: string): void => {
    files[name] = strToU8(strFromU8(files[name] ?? new Uint8Array()).replace(from, to));
  };
  files["word/footer1.xml"] = strToU8(FOOTER);
  edit(
    "[Content_Types].xml",
    "</Types>",
    '<Override PartName="/word/footer1.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.footer+xml"/>$&',
  );
  edit(
    "word/_rels/document.xml.rels",
    "</Relationships>",
    `<Relationship Id="footer" Type="${WORD}/officeDocument/2006/relationships/footer" Target="footer1.xml"/>$&`,
  );
  edit("word/document.xml", "<w:sectPr>", '$&<w:footerReference w:type="default" r:id="footer"/>');
  // Each paragraph stays with the next, up to the rule that ends its question.
  edit("word/document.xml", /<w:pStyle w:val="\w+" ?\/>/g, "$&<w:keepNext/>");
  return zipSync(files);
}

/** The formats in which each printout is made by itself. */
export const WRITERS = { docx, tex, html, md } satisfies Record<
  string,
  (tools: Tools, printout: Printout, paper: string) => Promise<string | Uint8Array>
>;
export const FORMATS = ["pdf", ...Object.keys(WRITERS)];
export type Format = "pdf" | keyof typeof WRITERS;
