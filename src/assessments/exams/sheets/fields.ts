// Chooses the kind and size of each part's field on an answer sheet, and arranges the fields on pages. Lengths are in
// millimetres.

import { indexToLetter } from "../../../common/core/text.ts";
import { canUseLetters } from "../../../exercises/parts/choice/options.ts";
import type { KeyedPart } from "../../../exercises/parts/part-type.ts";
import { getPartInput, getPartKind } from "../../../exercises/parts/registry.ts";
import { NONE_OPTION } from "../special-cells.ts";
import { BUBBLE, NUMBER_CHARACTERS, PAGE_SIZES, type PaperSize, roundLength, type SheetField } from "./geometry.ts";

const COLUMN_COUNT = 3;
const COLUMN_WIDTH = 58.5;
const GAP = 2.5;
const TOP_MARGIN = 42;
const BOTTOM_MARGIN = 32;
const MIN_PLACES = 10;
const MAX_PLACES = 20;
const MAX_OPTIONS = 26;

/** The column for the field in which students write their id, on a sheet that has no name printed on it. */
export const STUDENT_COLUMN = "student";

type UnplacedField = Omit<SheetField, "page" | "x" | "y">;

/** The width of the fewest columns that hold this much. */
const roundUpToColumns = (needed: number): number =>
  Math.ceil((needed + GAP) / (COLUMN_WIDTH + GAP)) * (COLUMN_WIDTH + GAP) - GAP;

export const buildWrittenField = (column: string, columns: number, height: number): UnplacedField => ({
  column,
  kind: "written",
  width: roundUpToColumns(columns * COLUMN_WIDTH),
  height,
});

/**
 * Returns how many characters a number's grid needs, or undefined if it would be too wide. It uses the whole class's
 * solutions, so that the size reveals nothing about one student's solution.
 */
export function countNumberPlaces(parts: KeyedPart[]): number | undefined {
  const lengths = parts.map((part) => getPartKind(part).gridLength?.(part) ?? 0);
  const places = lengths.reduce((most, length) => Math.max(most, length), MIN_PLACES);
  if (places > MAX_PLACES) return undefined;
  return places > MIN_PLACES ? MAX_PLACES : places;
}

/**
 * Returns the labels of the bubbles. If the paper does not letter the options, the options themselves are the labels.
 */
function listOptionLabels(part: KeyedPart): string[] | undefined {
  const { options = [] } = part;
  const labels = canUseLetters(part) ? options.map((_, at) => indexToLetter(at).toUpperCase()) : options;
  return labels.length <= MAX_OPTIONS && labels.every(({ length }) => length <= 3) ? labels : undefined;
}

export function buildField(part: KeyedPart, column: string, numberPlaces: number | undefined): UnplacedField {
  const input = getPartInput(part);
  const labels = listOptionLabels(part);
  const buildBubbleField = (kind: SheetField["kind"], values: string[], places?: number): UnplacedField => ({
    column,
    kind,
    values,
    places,
    width: roundUpToColumns(4.5 + values.length * BUBBLE.pitch),
    height: 11 + (places ?? 1) * BUBBLE.pitch,
  });
  switch (input.kind) {
    case "options":
      if (!labels) return buildWrittenField(column, 1, 20);
      return input.several
        ? buildBubbleField("several", [
            ...labels,
            ...(getPartKind(part).meansNone?.(NONE_OPTION, part) ? [NONE_OPTION] : []),
          ])
        : buildBubbleField("one", labels);
    case "menus":
      return labels && input.count <= MAX_OPTIONS
        ? buildBubbleField("places", labels, input.count)
        : buildWrittenField(column, 3, 20);
    case "line": {
      if (!getPartKind(part).gridLength || !numberPlaces) return buildWrittenField(column, input.isLong ? 3 : 1, 20);
      const width = roundUpToColumns(4 + numberPlaces * BUBBLE.pitch);
      const height = 14.5 + NUMBER_CHARACTERS.length * BUBBLE.pitch;
      return { column, kind: "number", places: numberPlaces, width, height };
    }
    case "grid":
      return buildWrittenField(column, 2, 40);
    case "graph":
      return buildWrittenField(column, 2, 110);
    case "parsons":
      return buildWrittenField(column, 3, 20);
    case "code":
      return buildWrittenField(column, 3, 90);
    case "essay":
      return buildWrittenField(column, 3, 62);
  }
}

/** Places fields in rows, from left to right. A short field goes under the previous one if the row is tall enough. */
export function arrangeFields(fields: UnplacedField[], size: PaperSize): SheetField[] {
  const [pageWidth, pageHeight] = PAGE_SIZES[size];
  const fullWidth = COLUMN_COUNT * (COLUMN_WIDTH + GAP) - GAP;
  const left = (pageWidth - fullWidth) / 2;
  const lowest = pageHeight - BOTTOM_MARGIN;
  const placed: SheetField[] = [];
  let row = { page: 1, top: TOP_MARGIN, right: left, bottom: TOP_MARGIN };
  for (const field of fields) {
    const { width, height } = field;
    const last = placed.at(-1);
    const below = last ? last.y + last.height + GAP : 0;
    const fitsBelow = last && below + height <= row.bottom && last.x + width <= left + fullWidth + 0.01;
    if (!fitsBelow && (row.right + width > left + fullWidth + 0.01 || row.top + height > lowest)) {
      const top = row.bottom + GAP;
      row =
        top + height > lowest
          ? { page: row.page + 1, top: TOP_MARGIN, right: left, bottom: TOP_MARGIN }
          : { ...row, top, right: left };
    }
    const x = fitsBelow ? last.x : row.right;
    const y = fitsBelow ? below : row.top;
    placed.push({ ...field, page: row.page, x: roundLength(x), y: roundLength(y), height: roundLength(height) });
    row = { ...row, right: Math.max(row.right, x + width + GAP), bottom: Math.max(row.bottom, y + height) };
  }
  return placed;
}
