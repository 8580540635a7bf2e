// Finds strokes of ink in a rectangle of a straightened page.

import { mapValues } from "../../common/core/json.ts";
import type { Rectangle } from "../exams/sheets/geometry.ts";
import { type Picture, quantile } from "./picture.ts";
import { PIXELS_PER_MM } from "./projection.ts";

/** A straightened page, with the contrast of its print and the noise in the grey of its paper. */
export interface MeasuredPage {
  picture: Picture;
  /** How much darker solid print is than the paper, from 0 to 1. */
  contrast: number;
  noise: number;
}

/** A connected group of ink pixels. Lengths are in pixels. */
export interface Stroke {
  /** The darkness of each pixel, from 0 for paper to 1 for printed black. */
  darkness: number[];
  width: number;
  height: number;
}

/** Finds strokes by flood fill. `paper` is the grey of the blank paper near the patch. */
export function traceStrokes(
  { picture, contrast, noise }: MeasuredPage,
  { left, top, width, height }: Rectangle,
  paper: number,
): Stroke[] {
  const faintest = Math.max(0.1, 3 * noise);
  // Most patches are blank, and those need no array.
  let ink: Float32Array | undefined;
  const lightest = paper - faintest * paper * contrast;
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) {
      const grey = picture.data[(top + row) * picture.width + left + column] ?? 255;
      if (grey > lightest) continue;
      ink ??= new Float32Array(width * height);
      ink[row * width + column] = (paper - grey) / (paper * contrast);
    }
  if (!ink) return [];
  const strokes: Stroke[] = [];
  for (let start = 0; start < ink.length; start++) {
    if ((ink[start] as number) < faintest) continue;
    const waiting = [start];
    const darkness = [ink[start] as number];
    const span = { left: width, right: 0, top: height, bottom: 0 };
    ink[start] = 0;
    for (let at = waiting.pop(); at !== undefined; at = waiting.pop()) {
      const x = at % width;
      const y = Math.floor(at / width);
      span.left = Math.min(span.left, x);
      span.right = Math.max(span.right, x);
      span.top = Math.min(span.top, y);
      span.bottom = Math.max(span.bottom, y);
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++)
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
          const next = row * width + column;
          if ((ink[next] as number) < faintest) continue;
          darkness.push(ink[next] as number);
          ink[next] = 0;
          waiting.push(next);
        }
    }
    strokes.push({ darkness, width: span.right - span.left + 1, height: span.bottom - span.top + 1 });
  }
  return strokes;
}

export const toPixelPatch = (millimetres: Rectangle): Rectangle =>
  mapValues({ ...millimetres }, (length) => Math.round(length * PIXELS_PER_MM)) as Record<keyof Rectangle, number>;

/** Finds strokes, judging darkness against the paper inside the patch, because lighting varies across a page. */
export function findStrokes(page: MeasuredPage, patch: Rectangle): Stroke[] {
  const { picture } = page;
  const rows = [0.1, 0.5, 0.9].flatMap((share) => {
    const start = (patch.top + Math.floor(share * patch.height)) * picture.width + patch.left;
    return [...picture.data.subarray(start, start + patch.width)];
  });
  return traceStrokes(page, patch, quantile(rows, 0.5));
}

export const measureStroke = ({ width, height }: Stroke): number => Math.max(width, height);
