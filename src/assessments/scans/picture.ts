// Greyscale images as plain arrays, with conversions to and from sharp.

import sharp, { type Sharp } from "sharp";
import type { Point } from "../exams/sheets/geometry.ts";

// Each page is processed only once, and has its own worker thread, so sharp needs no cache and no threads.
sharp.cache(false);
sharp.concurrency(1);

/** Grey pixels, row by row. */
export interface Picture {
  data: Uint8Array;
  width: number;
  height: number;
}

export const toSharp = ({ data, width, height }: Picture): Sharp =>
  sharp(data, { raw: { width, height, channels: 1 } });

export async function toPicture(image: Sharp): Promise<Picture> {
  const { data, info } = await image.toColourspace("b-w").raw({ depth: "uchar" }).toBuffer({ resolveWithObject: true });
  // Code that sees only one kind of array runs faster, so the Buffer is not passed on.
  return { data: new Uint8Array(data.buffer, data.byteOffset, data.length), width: info.width, height: info.height };
}

/** Interpolates between the four nearest pixels. Everything outside the picture is white. */
export function sampleGrey({ data, width, height }: Picture, x: number, y: number): number {
  if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return 255;
  const column = x | 0;
  const row = y | 0;
  const at = row * width + column;
  const across = x - column;
  const upper = (data[at] as number) * (1 - across) + (data[at + 1] as number) * across;
  const lower = (data[at + width] as number) * (1 - across) + (data[at + width + 1] as number) * across;
  return upper + (lower - upper) * (y - row);
}

/** Blurs slightly, with the weights 1, 4, 1 in each direction. sharp does the same in floating point, far more slowly. */
export function smooth({ data, width, height }: Picture): Picture {
  const smoothed = new Uint8Array(data);
  const sumColumn = (at: number): number =>
    (data[at - width] as number) + 4 * (data[at] as number) + (data[at + width] as number);
  for (let start = width; start < (height - 1) * width; start += width) {
    let left = sumColumn(start);
    let middle = sumColumn(start + 1);
    for (let at = start + 1; at < start + width - 1; at++) {
      const right = sumColumn(at + 1);
      smoothed[at] = ((left + 4 * middle + right) / 36) | 0;
      left = middle;
      middle = right;
    }
  }
  return { data: smoothed, width, height };
}

export function quantile(values: ArrayLike<number>, share: number): number {
  return new Float32Array(values).sort()[Math.min(values.length - 1, Math.floor(share * values.length))] ?? 0;
}

export const distance = ([x, y]: Point, [otherX, otherY]: Point): number => Math.hypot(x - otherX, y - otherY);
