// Measures the ink in each bubble of a field. Lengths are in pixels of the straightened page.

import { BUBBLE, type Point } from "../exams/sheets/geometry.ts";
import { type MeasuredPage, measureStroke, traceStrokes } from "./ink.ts";
import { type Picture, quantile } from "./picture.ts";
import { PIXELS_PER_MM } from "./projection.ts";

const HALF = (BUBBLE.size * PIXELS_PER_MM) / 2;
const INSIDE = HALF - 4;
const BETWEEN = Math.round((BUBBLE.pitch * PIXELS_PER_MM) / 2);
/** How far bent paper may shift a field, and a bubble within it. The sum is under half the distance between bubbles. */
const FIELD_REACH = 11;
const BUBBLE_REACH = 3;
const SAMPLE_OFFSETS = [-9, -6, -3, 0, 3, 6, 9];
/** Ink no longer than SPECK is ignored. A filled bubble needs a stroke of at least SHORTEST_STROKE. */
const SPECK = 7;
const SHORTEST_STROKE = 10;

export interface BubbleInk {
  /**
   * `unseen` means that the printed outline is not visible, and `odd` that the ink does not look like a deliberate
   * answer.
   */
  kind: "empty" | "ink" | "odd" | "unseen";
  /** How dark the ink is. A stroke is compared with the bubble's outline, and shading with solid black. */
  strength: number;
  /** Where the bubble was found on the page. */
  centre: Point;
}

/** The mean grey of each side of the square that is this far from the centre. */
function measureSides({ data, width }: Picture, x: number, y: number, half: number): number[] {
  const centre = y * width + x;
  const side = (middle: number, step: number): number => {
    let sum = 0;
    for (const along of SAMPLE_OFFSETS) sum += data[middle + along * step] ?? 255;
    return sum / SAMPLE_OFFSETS.length;
  };
  return [
    side(centre - half * width, 1),
    side(centre + half * width, 1),
    side(centre - half, width),
    side(centre + half, width),
  ];
}

/**
 * Scores how well a bubble fits at this position, by comparing its outline with the paper just outside it. The edge of
 * a shaded bubble then scores as well as a printed line, and its inside scores badly.
 */
function scoreOutline(picture: Picture, x: number, y: number): number {
  const { data, width } = picture;
  const outside = HALF + 3;
  let sum = 0;
  for (const along of SAMPLE_OFFSETS) {
    const inRow = y * width + x + along;
    const inColumn = (y + along) * width + x;
    for (let side = -1; side <= 1; side += 2) {
      sum += (data[inRow + side * outside * width] as number) - (data[inRow + side * HALF * width] as number);
      sum += (data[inColumn + side * outside] as number) - (data[inColumn + side * HALF] as number);
    }
  }
  return sum / SAMPLE_OFFSETS.length;
}

function findBestShift(picture: Picture, centres: Point[], reach: number): Point {
  let best: Point = [0, 0];
  let highest = -Infinity;
  for (let down = -reach; down <= reach; down++)
    for (let across = -reach; across <= reach; across++) {
      let score = -Math.sqrt(across ** 2 + down ** 2);
      for (const centre of centres) score += scoreOutline(picture, centre[0] + across, centre[1] + down);
      if (score > highest) {
        best = [across, down];
        highest = score;
      }
    }
  return best;
}

function classifyInk(page: MeasuredPage, [x, y]: Point, usualLine: number): Omit<BubbleInk, "centre"> {
  const { picture, contrast } = page;
  const around = measureSides(picture, x, y, BETWEEN);
  const paper = quantile(around, 0.5);
  const lines = measureSides(picture, x, y, HALF).map((grey) => (paper - grey) / (paper * contrast));
  // A white streak from the scanner may erase one side, so three visible sides are enough.
  if (!(usualLine > 0.1 && quantile(lines, 0.25) > 0.3 * usualLine)) return { kind: "unseen", strength: 0 };
  const side = 2 * INSIDE + 1;
  const inside = { left: x - INSIDE, top: y - INSIDE, width: side, height: side };
  const all = traceStrokes(page, inside, paper);
  const strokes = all.filter((stroke) => measureStroke(stroke) > SPECK);
  // A copier turns a grey smear into dots.
  const isDotted = all.length >= 8 && all.reduce((sum, { darkness }) => sum + darkness.length, 0) > 0.3 * side ** 2;
  if (strokes.length === 0) return { kind: isDotted ? "odd" : "empty", strength: 0 };
  const darkness = strokes.flatMap((stroke) => stroke.darkness);
  const peak = quantile(darkness, 0.75);
  const isShaded = darkness.filter((value) => value > 0.6 * peak).length > 0.7 * side ** 2;
  const isLargeEnough = strokes.some((stroke) => measureStroke(stroke) >= SHORTEST_STROKE) && darkness.length >= 45;
  // A perfectly straight line is probably a black streak from the scanner.
  const isStraight = strokes.every(({ width, height }) => Math.min(width, height) <= SPECK);
  return {
    kind: isLargeEnough && !isStraight ? "ink" : "odd",
    strength: peak / (isShaded ? 1 : Math.max(0.6, usualLine)),
  };
}

/** `centres` are in millimetres. Each bubble is first located by its printed outline. */
export function measureBubbles(page: MeasuredPage, centres: Point[]): BubbleInk[] {
  const { picture, contrast } = page;
  const expected = centres.map(([x, y]): Point => [Math.round(x * PIXELS_PER_MM), Math.round(y * PIXELS_PER_MM)]);
  const sample = expected.filter((_, at) => expected.length <= 14 || at % 7 === 0);
  const [across, down] = findBestShift(picture, sample, FIELD_REACH);
  const found = expected.map(([x, y]): Point => {
    const [right, lower] = findBestShift(picture, [[x + across, y + down]], BUBBLE_REACH);
    return [x + across + right, y + down + lower];
  });
  const lines = found.map(
    ([x, y]) =>
      1 - quantile(measureSides(picture, x, y, HALF), 0.5) / quantile(measureSides(picture, x, y, BETWEEN), 0.5),
  );
  const usualLine = quantile(lines, 0.5) / contrast;
  return found.map((centre) => ({ centre, ...classifyInk(page, centre, usualLine) }));
}
