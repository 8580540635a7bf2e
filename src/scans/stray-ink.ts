// Ink outside the boxes that may be part of the answer: a ring round a box, or a character with no box marked under it.

import { BARE, boxesOf, type Field, type Point } from "../exams/sheets/geometry.ts";
import type { BoxInk } from "./boxes.ts";
import { inPixels, lengthOf, type Page, type Stroke, strokesOn } from "./ink.ts";
import { quantile } from "./picture.ts";
import { PIXELS_PER_MM } from "./projection.ts";

/** A strip is narrower than its box, so that a neighbour's mark or character does not reach into it. */
const STRIP_MM = 3.2;
const [SHORTEST_CHARACTER, SHORTEST_ARC] = [1.5 * PIXELS_PER_MM, 2.2 * PIXELS_PER_MM];
/** Pixels from a box's centre that are between its lines and its neighbours'. */
const GAP = [15, 16, 17];
const SIDES: Point[] = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
const RING_DARKNESS = 0.3;

const strokesNear = (page: Page, { centre: [x, y] }: BoxInk, [top, height]: readonly [number, number]): Stroke[] =>
  strokesOn(page, inPixels([x / PIXELS_PER_MM - STRIP_MM / 2, y / PIXELS_PER_MM + top, STRIP_MM, height]));

/** For each side of an empty box, how much darker than the box's middle the gap beside it gets. */
function gapsOf({ picture: { data, width }, contrast }: Page, { centre: [x, y] }: BoxInk): number[] {
  const lineAt = (middle: number, step: number): number =>
    ((data[middle - 3 * step] ?? 255) + (data[middle] ?? 255) + (data[middle + 3 * step] ?? 255)) / 3;
  const [centre, paper] = [y * width + x, Math.max(1, lineAt(y * width + x, 1))];
  return SIDES.map(([across, down]) => {
    const greys = GAP.map((away) => lineAt(centre + away * (across + down * width), across ? width : 1));
    return (paper - Math.min(...greys)) / (paper * contrast);
  });
}

/** A blurred scan darkens every gap, so a ring is told by the field's other boxes. */
function hasRing(page: Page, empty: BoxInk[]): boolean {
  const gaps = empty.map((box) => gapsOf(page, box));
  const usual = quantile(gaps.flat(), 0.25);
  return gaps.some((sides) => sides.filter((darkness) => darkness > usual + RING_DARKNESS).length >= 3);
}

/** One row has bare paper above and below, which a wide ring crosses, round a box or its letter. */
const hasArc = (page: Page, box: BoxInk): boolean =>
  [BARE.overLetter, BARE.underRow].some((strip) =>
    strokesNear(page, box, strip).some(({ width }) => width >= SHORTEST_ARC),
  );

function hasUnmarkedCharacter(page: Page, field: Field, inks: BoxInk[]): boolean {
  const boxes = boxesOf(field);
  return Array.from({ length: field.places ?? 0 }, (_, place) =>
    inks.filter((_, at) => boxes[at]?.place === place),
  ).some(
    (column) =>
      column.every(({ kind }) => kind === "empty") &&
      strokesNear(page, column[0] as BoxInk, BARE.writing).some((stroke) => lengthOf(stroke) >= SHORTEST_CHARACTER),
  );
}

/** `inks` has each of the field's boxes, in the order of `boxesOf`. */
export function hasStrayInk(page: Page, field: Field, inks: BoxInk[]): boolean {
  const empty = inks.filter(({ kind }) => kind === "empty");
  if (hasRing(page, empty)) return true;
  if (field.places === undefined) return empty.some((box) => hasArc(page, box));
  return field.kind === "number" && hasUnmarkedCharacter(page, field, inks);
}
