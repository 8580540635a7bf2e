// Finds ink between a field's bubbles, such as a ring around one or a cross that missed. The gaps are about a
// millimetre wide, and a blurred scan darkens them. So each bubble's cell, the square that reaches halfway to its
// neighbours, is compared with the field's empty cells on the same scan. Lengths are in pixels.

import { BUBBLE, type Point } from "../exams/sheets/geometry.ts";
import type { BubbleInk } from "./bubbles.ts";
import type { MeasuredPage } from "./ink.ts";
import { type Picture, quantile, sampleGrey } from "./picture.ts";
import { PIXELS_PER_MM } from "./projection.ts";

const PITCH = BUBBLE.pitch * PIXELS_PER_MM;
const REACH = Math.floor(PITCH / 2);
const SIDE = 2 * REACH + 1;
const HALF_BUBBLE = (BUBBLE.size * PIXELS_PER_MM) / 2;
const MIDDLE = REACH * SIDE + REACH;
const SAMPLE_CELLS = 15;
const PAPER_SAMPLES = Array.from({ length: 64 }, (_, at) => at * 17);
/** How far a printed line may be from its usual position, as a fraction of a pixel. */
const LINE_SLACK = 0.6;
/** How much darker than usual a printed line may be. Lines of the same width cover two pixels here and three there. */
const LINE_DARKNESS = 1.25;
const FAINTEST = 0.15;
/** The furthest that the middle of the ink may be from the centre of its bubble. */
const MAX_INK_OFFSET = 1.25 * PIXELS_PER_MM;
/** The smallest area of ink that counts. A few specks cover less. */
const MIN_INK_AREA = 32;
/** The area and depth of the tip of a stroke that reaches from a filled bubble into the next one. */
const MIN_TIP_AREA = 13;
const TIP_DEPTH = 12;
/** How far ink may overrun a filled bubble's cell. In a grid, that is up to the outline of the next bubble. */
const OVERRUN = { inGrid: Math.ceil(PITCH - HALF_BUBBLE - REACH), inRow: 1 };

/** The darkness of each pixel of a cell, row by row. */
type Cell = Float32Array;

/**
 * A ring distorts where its bubble is found, so each bubble's position is corrected by those of the bubbles near it.
 */
function refineCentres(printed: Point[], inks: BubbleInk[]): Point[] {
  const offsets = printed.map(([x, y], at) => {
    const [foundX, foundY] = (inks[at] as BubbleInk).centre;
    return { x, y, dx: foundX - x, dy: foundY - y };
  });
  return printed.map(([x, y]) => {
    const near = offsets.filter((other) => Math.abs(other.x - x) < 2.5 * PITCH && Math.abs(other.y - y) < 1.5 * PITCH);
    const averageShift = (shifts: number[]): number => {
      const middle = quantile(shifts, 0.5);
      const close = shifts.filter((shift) => Math.abs(shift - middle) <= 1);
      return close.reduce((sum, shift) => sum + shift, 0) / close.length;
    };
    return [x + averageShift(near.map(({ dx }) => dx)), y + averageShift(near.map(({ dy }) => dy))];
  });
}

function cutCell({ picture, contrast }: MeasuredPage, [x, y]: Point): Cell {
  const cell = new Float32Array(SIDE * SIDE);
  for (let row = 0; row < SIDE; row++)
    for (let column = 0; column < SIDE; column++)
      cell[row * SIDE + column] = sampleGrey(picture, x + column - REACH, y + row - REACH);
  const samples = PAPER_SAMPLES.map((at) => cell[at] as number);
  const paper = Math.max(1, quantile(samples, 0.85));
  // Dividing by `paper * contrast` in the loop made V8 compile this function again for every page.
  const scale = 1 / contrast;
  for (let at = 0; at < cell.length; at++) cell[at] = (1 - (cell[at] as number) / paper) * scale;
  return cell;
}

/** Estimates how dark each pixel of a cell can be from the printed lines alone. */
function estimatePrint(empty: Cell[]): Cell {
  const step = Math.ceil(empty.length / SAMPLE_CELLS);
  const sample = empty.filter((_, at) => at % step === 0);
  // A ring darkens up to five cells, so among few cells only the lighter ones can be trusted.
  const rank = Math.floor((sample.length >= 8 ? 0.7 : 0.49) * sample.length);
  const values = new Float32Array(sample.length);
  const usual = new Float32Array(SIDE * SIDE).map((_, at) => {
    for (let index = 0; index < values.length; index++) values[index] = (sample[index] as Cell)[at] as number;
    return values.sort()[rank] as number;
  });
  return usual.map((own, at) => {
    const darkest = Math.max(own, usual[at - 1] ?? 0, usual[at + 1] ?? 0, usual[at - SIDE] ?? 0, usual[at + SIDE] ?? 0);
    return (own + LINE_SLACK * (darkest - own)) * LINE_DARKNESS;
  });
}

/** Returns 1 for each pixel that is darker than the printed lines explain. */
function findExtraInk(cell: Cell, print: Cell, faintest: number): Uint8Array {
  const extra = new Uint8Array(cell.length);
  for (let at = 0; at < cell.length; at++) if ((cell[at] as number) - (print[at] as number) >= faintest) extra[at] = 1;
  return extra;
}

/**
 * A tick, a cross or shading overruns a bubble's corners or one or two sides. Only a ring covers three or more sides.
 */
function hasRingAroundFill(extra: Uint8Array): boolean {
  const hasInk = (outwards: number, along: number): boolean =>
    [-3, 0, 3].every((place) => [REACH - 1, REACH].some((away) => extra[MIDDLE + away * outwards + place * along]));
  return [hasInk(1, SIDE), hasInk(-1, SIDE), hasInk(SIDE, 1), hasInk(-SIDE, 1)].filter(Boolean).length >= 3;
}

/** A ring as small as the bubble lies on its printed lines, and is visible only where it cuts across the corners. */
function hasRingOnLines(extra: Uint8Array): boolean {
  const isCut = (across: number, down: number): boolean => {
    let pixels = 0;
    for (let row = HALF_BUBBLE - 5; row < HALF_BUBBLE; row++)
      for (let column = HALF_BUBBLE - 5; column < HALF_BUBBLE; column++)
        pixels += extra[MIDDLE + row * down + column * across] as number;
    return pixels >= 2;
  };
  return [isCut(1, SIDE), isCut(-1, SIDE), isCut(1, -SIDE), isCut(-1, -SIDE)].filter(Boolean).length >= 3;
}

/** Ink that lies mostly at one side of its cell may have been meant for the next bubble. */
function isOffCentre(extra: Uint8Array): boolean {
  let pixels = 0;
  let across = 0;
  let down = 0;
  for (let at = extra.indexOf(1); at >= 0; at = extra.indexOf(1, at + 1)) {
    pixels++;
    across += (at % SIDE) - REACH;
    down += Math.floor(at / SIDE) - REACH;
  }
  return Math.max(Math.abs(across), Math.abs(down)) > MAX_INK_OFFSET * pixels;
}

/**
 * The printed lines cut a thin stroke into short pieces, so ink is added up in windows that are one cell wide. A
 * speckled scan has some ink in every window, which raises the threshold.
 */
function hasInkCluster({ data, width, height }: Picture): boolean {
  const step = SIDE / 3;
  const columns = width / step;
  const blocks = new Uint16Array((columns * height) / step);
  for (let at = data.indexOf(1); at >= 0; at = data.indexOf(1, at + 1))
    (blocks[Math.floor(at / width / step) * columns + Math.floor((at % width) / step)] as number)++;
  const windows: number[] = [];
  for (let at = 0; at < blocks.length - 2 * columns; at++) {
    if (at % columns >= columns - 2) continue;
    let pixels = 0;
    for (const row of [at, at + columns, at + 2 * columns])
      for (let column = 0; column < 3; column++) pixels += blocks[row + column] as number;
    windows.push(pixels);
  }
  return Math.max(...windows) >= MIN_INK_AREA + 4 * quantile(windows, 0.3);
}

/** Counts the ink in a few whole columns of pixels. */
function countInkInColumns({ data, width }: Picture, left: number, columns: number): number {
  let pixels = 0;
  for (let at = data.indexOf(1); at >= 0; at = data.indexOf(1, at + 1))
    if (at % width >= left && at % width < left + columns) pixels++;
  return pixels;
}

/**
 * `centres` are the printed positions of the bubbles in millimetres. `changed` is the field's empty "changed" bubble.
 */
export function hasInkBetweenBubbles(
  page: MeasuredPage,
  centres: Point[],
  inks: BubbleInk[],
  changed: BubbleInk,
): boolean {
  const printed = centres.map(([x, y]): Point => [x * PIXELS_PER_MM, y * PIXELS_PER_MM]);
  const cells = refineCentres(printed, inks).map((centre) => cutCell(page, centre));
  const isFilled = inks.map(({ kind }) => kind !== "empty");
  const print = estimatePrint([cutCell(page, changed.centre), ...cells.filter((_, at) => !isFilled[at])]);
  const faintest = Math.max(FAINTEST, 4 * page.noise);
  const extras = cells.map((cell) => findExtraInk(cell, print, faintest));
  if (
    extras.some((extra, at) => (isFilled[at] ? hasRingAroundFill(extra) || isOffCentre(extra) : hasRingOnLines(extra)))
  )
    return true;

  // Join the cells into one picture, so that a stroke which crosses two of them is counted whole.
  const [left, top] = printed[0] as Point;
  const corners = printed.map(
    ([x, y]): Point => [Math.round((x - left) / PITCH) * SIDE, Math.round((y - top) / PITCH) * SIDE],
  );
  const [width, height] = (corners.at(-1) as Point).map((start) => start + SIDE) as Point;
  const data = new Uint8Array(width * height);
  for (const [index, [x, y]] of corners.entries())
    for (let row = 0; row < SIDE; row++)
      data.set((extras[index] as Uint8Array).subarray(row * SIDE, (row + 1) * SIDE), (y + row) * width + x);
  // Ignore the ink of each filled bubble.
  const overrun = height > SIDE ? OVERRUN.inGrid : OVERRUN.inRow;
  for (const [x, y] of corners.filter((_, at) => isFilled[at]))
    for (let row = Math.max(0, y - overrun); row < Math.min(height, y + SIDE + overrun); row++)
      data.fill(0, row * width + Math.max(0, x - overrun), row * width + Math.min(width, x + SIDE + overrun));
  const remaining = { data, width, height };
  if (hasInkCluster(remaining)) return true;
  if (height > SIDE) return false;
  // In a single row, a tick between two bubbles can lie mostly in one that is already filled, so only its tip remains.
  return corners
    .flatMap(([x], at) => (isFilled[at] ? [x - overrun - TIP_DEPTH, x + SIDE + overrun] : []))
    .some((start) => countInkInColumns(remaining, start, TIP_DEPTH) >= MIN_TIP_AREA);
}
