import type { Printout } from "./content.ts";

/** A figure in a table gets no more than its column's share of the page. */
export function withWidths(html: string): string {
  const sized = (text: string, width: number): string =>
    text.replaceAll('<img class="figure"', `<img width="${width}"`);
  const rows = html.replace(/<tr\b.*?<\/tr>/gs, (row) =>
    sized(row, Math.min(380, Math.ceil(520 / (row.match(/<t[dh]\b/g)?.length ?? 1)))),
  );
  return sized(rows, 380);
}

export function withFigures({ html, figures }: Printout): string {
  return withWidths(html).replace(/(?<=<img width="\d+" )src="(figures\/\w+\.(\w+))"/g, (_, name, type) => {
    return `src="data:image/${type === "svg" ? "svg+xml" : type};base64,${figures.get(name)?.toString("base64")}"`;
  });
}
