// Reads the answer in each field of a straightened page.

import {
  type AnswerSheet,
  CORNER_TARGET,
  listBubbles,
  listCornerTargets,
  locateChangedBubble,
  locateFrame,
  type Point,
  type SheetField,
} from "../exams/sheets/geometry.ts";
import { NEEDS_REVIEW } from "../exams/special-cells.ts";
import { type BubbleInk, measureBubbles } from "./bubbles.ts";
import { decodeAnswer } from "./decode-answer.ts";
import { findStrokes, type MeasuredPage, measureStroke, toPixelPatch } from "./ink.ts";
import { type Picture, quantile, sampleGrey, smooth } from "./picture.ts";
import { PIXELS_PER_MM } from "./projection.ts";
import { hasStrayInk } from "./stray-ink.ts";

/**
 * Ink of strength STRONG always counts as filled. The threshold drops as far as LIGHT if all ink on the page is light.
 */
const STRONG = 0.58;
const LIGHT = 0.42;

/** The answer for each column, or null if the scan does not show the field well enough. */
export type Readings = Record<string, string | null>;

const sampleAtMillimetres = (picture: Picture, x: number, y: number): number =>
  sampleGrey(picture, x * PIXELS_PER_MM, y * PIXELS_PER_MM);

function measurePage(straight: Picture, { size }: AnswerSheet): MeasuredPage {
  const picture = smooth(straight);
  const contrasts = listCornerTargets(size).map(([x, y]) => {
    const ring = (radius: number): number =>
      quantile(
        Array.from({ length: 24 }, (_, at) =>
          sampleAtMillimetres(picture, x + radius * Math.cos(at), y + radius * Math.sin(at)),
        ),
        0.5,
      );
    return 1 - ring(CORNER_TARGET.dot / 2) / Math.max(1, ring(CORNER_TARGET.ring + 1.5));
  });
  const contrast = Math.max(0.05, quantile(contrasts, 0.5));
  // Most of a sheet is blank, so the median difference between nearby pixels measures the noise.
  const steps = Array.from({ length: 3000 }, (_, at) => {
    const place = (at * 7919 * 97) % (picture.data.length - 4);
    const here = picture.data[place] ?? 255;
    const beside = picture.data[place + 4] ?? 255;
    return Math.abs(here - beside) / Math.max(1, here, beside);
  });
  return { picture, contrast, noise: quantile(steps, 0.5) / contrast };
}

/** Handwriting is not recognised, so a frame with any ink in it needs a person's review. */
function readFrame(page: MeasuredPage, field: SheetField): string | null {
  const { left, top, width, height } = toPixelPatch(locateFrame(field));
  const inset = 1.5 * PIXELS_PER_MM;
  const hasEdge = (y: number): boolean => {
    const strokes = findStrokes(page, { left, top: y - 2 * inset, width, height: 4 * inset });
    return strokes.reduce((sum, stroke) => sum + stroke.width, 0) > width / 2;
  };
  if (!hasEdge(top) || !hasEdge(top + height)) return null;
  const inside = { left: left + inset, top: top + inset, width: width - 2 * inset, height: height - 2 * inset };
  return findStrokes(page, inside).some((stroke) => measureStroke(stroke) >= 2 * PIXELS_PER_MM) ? NEEDS_REVIEW : "";
}

export function readFields(straight: Picture, sheet: AnswerSheet, pageNumber: number): Readings {
  const page = measurePage(straight, sheet);
  const fields = sheet.fields.filter((field) => field.page === pageNumber);
  const inks = fields.map((field): BubbleInk[] =>
    field.kind === "written"
      ? []
      : measureBubbles(page, [locateChangedBubble(field), ...listBubbles(field).map(({ x, y }): Point => [x, y])]),
  );
  const strengths = inks.flat().flatMap(({ kind, strength }) => (kind === "ink" ? strength : []));
  // Pencils and pressure vary, so the threshold follows how dark this student's filled bubbles usually are.
  const usual = strengths.length >= 4 ? quantile(strengths, 0.75) : 1;
  const weakest = Math.max(LIGHT, Math.min(STRONG, 0.75 * usual));
  const read = (field: SheetField, [changed, ...bubbles]: BubbleInk[]): string | null => {
    if (!changed) return readFrame(page, field);
    if (bubbles.some(({ kind }) => kind === "unseen")) return null;
    const isClear = ({ kind, strength }: BubbleInk): boolean =>
      kind === "empty" || (kind === "ink" && strength >= weakest);
    if (changed.kind !== "empty" || !bubbles.every(isClear)) return NEEDS_REVIEW;
    if (hasStrayInk(page, field, bubbles, changed)) return NEEDS_REVIEW;
    return decodeAnswer(
      field,
      listBubbles(field).filter((_, at) => bubbles[at]?.kind === "ink"),
    );
  };
  return Object.fromEntries(fields.map((field, at) => [field.column, read(field, inks[at] ?? [])]));
}
