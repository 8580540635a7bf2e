// Detects blank pages, and scans that were made in black and white.

import { type Picture, quantile, toPicture, toSharp } from "./picture.ts";

/** Specks, and the dark edge that a copier leaves, are ignored. */
export async function isBlankPage(scan: Picture): Promise<boolean> {
  const left = Math.round(0.06 * scan.width);
  const top = Math.round(0.06 * scan.height);
  const inner = toSharp(scan).extract({ left, top, width: scan.width - 2 * left, height: scan.height - 2 * top });
  const { data } = await toPicture(toSharp(await toPicture(inner.resize(500, 500, { fit: "fill" }))).median(3));
  const someGreys = Array.from({ length: 2500 }, (_, at) => data[at * 97] as number);
  const paper = quantile(someGreys, 0.5);
  let dark = 0;
  for (const grey of data) if (grey < 0.86 * paper) dark++;
  return paper > 100 && dark < 100;
}

/**
 * In a grey scan, many edges between ink and paper have a pixel of middle grey. In a black-and-white one, hardly any do,
 * even after it was saved as JPEG. The picture must not have been smoothed.
 */
export function isBlackAndWhite({ data, width }: Picture): boolean {
  let edges = 0;
  let greys = 0;
  // Every fifth row still has thousands of edges.
  for (let start = 0; start < data.length; start += 5 * width)
    for (let at = start + 1; at < start + width; at++) {
      const grey = data[at] as number;
      if (grey < 128 !== (data[at - 1] as number) < 128) edges++;
      if (grey > 70 && grey < 185) greys++;
    }
  return greys < 0.02 * edges;
}
