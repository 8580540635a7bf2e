// From millimetres on the sheet to pixels of its scan.

import { Matrix, solve } from "ml-matrix";
import { PAGE, type PaperSize, type Point } from "../exams/sheets/geometry.ts";
import { greyAt, type Picture } from "./picture.ts";

export const PIXELS_PER_MM = 6;

export type Projection = [number, number, number, number, number, number, number, number];

export interface Anchor {
  onSheet: Point;
  inScan: Point;
  weight: number;
}

export function project([a, b, c, d, e, f, g, h]: Projection, x: number, y: number): Point {
  const depth = g * x + h * y + 1;
  return [(a * x + b * y + c) / depth, (d * x + e * y + f) / depth];
}

/** By least squares. Perspective needs anchors all round the page. */
export function fitProjection(anchors: Anchor[], hasPerspective: boolean): Projection {
  const rows = anchors.flatMap(({ onSheet: [x, y], inScan: [u, v], weight }) =>
    [
      [x, y, 1, 0, 0, 0, -u * x, -u * y, u],
      [0, 0, 0, x, y, 1, -v * x, -v * y, v],
    ].map((row) => row.map((cell) => cell * weight)),
  );
  const unknowns = new Matrix(rows.map((row) => row.slice(0, hasPerspective ? 8 : 6)));
  const solved = solve(unknowns, Matrix.columnVector(rows.map((row) => row[8] ?? 0)), true).to1DArray();
  return [...solved, 0, 0].slice(0, 8) as Projection;
}

/** The sheet, upright and to scale. sharp has no perspective transform. */
export function straighten(scan: Picture, [a, b, c, d, e, f, g, h]: Projection, size: PaperSize): Picture {
  const [width = 0, height = 0] = PAGE[size].map((length) => Math.round(length * PIXELS_PER_MM));
  const data = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const y = row / PIXELS_PER_MM;
    for (let column = 0; column < width; column++) {
      const x = column / PIXELS_PER_MM;
      const scale = 1 / (g * x + h * y + 1);
      data[row * width + column] = greyAt(scan, (a * x + b * y + c) * scale, (d * x + e * y + f) * scale);
    }
  }
  return { data, width, height };
}
