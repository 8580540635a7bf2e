// Compares vectors with the space that a solution spans. Nothing here depends on a vector's length, so the tolerances
// are relative. A complex space is treated as a real one with twice as many dimensions.

import type { Part } from "../../../common/core/types.ts";
import { isNearSpan, measureLength, orthonormalize, removeProjection } from "../../maths/span.ts";
import type { ComplexValue, TypedComplex } from "../complex/read.ts";
import { computeMargin, DEFAULT_RELATIVE, hasTolerance } from "../number/tolerance.ts";

/** The margins below are fractions of a vector's largest entry. This one allows for floating-point error. */
const NOISE = 1e-12;
/** A document may round a solution to 7 digits, and a combination of its vectors has that error in every entry. */
const ROUNDED_NOISE = 1e-6;
/** No tolerance makes a clearly different direction right. */
const MAX_MARGIN = 0.05;
const MIN_ROUNDED_DIGITS = 3;

export interface Space {
  part: Part;
  /** The solution's own vectors. */
  vectors: ComplexValue[][];
  /** Orthonormal, in real coordinates. */
  basis: number[][];
  dimension: number;
  /** Whether all of the solution's entries are whole numbers. */
  isWhole: boolean;
  /** The length of the solution's longest vector, which gives `abs` and `decimals` their scale. */
  length: number;
  noise: number;
}

const listCoordinates = (vector: ComplexValue[], { complex }: Part): number[] =>
  vector.flatMap(({ re, im }) => (complex ? [re, im] : re));
const findLargest = (numbers: number[]): number => Math.max(...numbers.map(Math.abs));

/** Scales a vector so that its largest entry is 1, which keeps tiny and huge multiples from overflowing. */
function toDirection(vector: ComplexValue[], part: Part): number[] {
  const coordinates = listCoordinates(vector, part);
  const largest = findLargest(coordinates) || 1;
  return coordinates.map((entry) => entry / largest);
}

/** Returns an orthonormal basis of the vectors' span. In a complex space, that includes each vector times i. */
function findSpan(vectors: ComplexValue[][], part: Part, smallest: number): { basis: number[][]; dimension: number } {
  const turn = (vector: ComplexValue[]): ComplexValue[] => vector.map(({ re, im }) => ({ re: -im, im: re }));
  const all = vectors.flatMap((vector) => (part.complex ? [vector, turn(vector)] : [vector]));
  const basis = orthonormalize(
    all.map((vector) => toDirection(vector, part)),
    smallest,
  );
  return { basis, dimension: Math.floor(basis.length / (part.complex ? 2 : 1)) };
}

export function buildSpace(vectors: ComplexValue[][], part: Part): Space {
  const coordinates = vectors.map((vector) => listCoordinates(vector, part));
  const isWhole = coordinates.flat().every(Number.isSafeInteger);
  const noise = isWhole || vectors.length === 1 ? NOISE : ROUNDED_NOISE;
  return {
    part,
    vectors,
    ...findSpan(vectors, part, noise),
    isWhole,
    length: Math.max(...coordinates.map(measureLength)),
    noise,
  };
}

/**
 * How far a typed decimal may be from the number that it was rounded or cut from. With fewer than three digits it is
 * exact, so that (0.5, 0.5) is no multiple of (1000, 1001).
 */
function measureRounding(value: number): number {
  const [digits = "", exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
  if (Number.isSafeInteger(value) || digits.length < MIN_ROUNDED_DIGITS) return 0;
  return Math.min(0.9 * 10 ** (Number(exponent) - digits.length + 1), DEFAULT_RELATIVE * Math.abs(value));
}

/** The margin of each real coordinate of a vector, as a fraction of its largest. */
function listMargins(vector: TypedComplex[], space: Space): number[] {
  const { part, isWhole, noise } = space;
  const { abs = 0, rel = 0, decimals, sigfigs } = part;
  const coordinates = listCoordinates(vector, part);
  const largest = findLargest(coordinates);
  const isExact = isWhole && coordinates.every(Number.isSafeInteger);
  // An absolute tolerance applies at the solution's length, or to the vector as it was typed, if that is wider. A
  // vector shorter than 1 is scaled up first, or else any tiny vector would pass.
  const length = measureLength(coordinates);
  const absolute = computeMargin({ abs, decimals: isExact ? undefined : decimals }, 0);
  const scaled = absolute && absolute * Math.max(Math.min(1, length), length / space.length);
  return vector.flatMap((entry) => {
    const modulus = Math.hypot(entry.re, entry.im);
    return listCoordinates([entry], part).map((value) => {
      // Each of two entries gets half of the default tolerance, so that their ratio gets all of it.
      const byDefault = Math.max(
        isWhole ? 0 : (DEFAULT_RELATIVE / 2) * modulus,
        entry.hasDecimals ? (entry.angle ? DEFAULT_RELATIVE * modulus : measureRounding(value)) : 0,
      );
      const figures = computeMargin({ abs: 0, sigfigs: isExact ? undefined : sigfigs }, value);
      const margin = hasTolerance(part) ? Math.max(scaled, rel * modulus, figures) : byDefault;
      return Math.max(noise, Math.min(MAX_MARGIN, margin / largest));
    });
  });
}

/** The largest angle by which rounding its decimals can have turned a vector. */
function measureRoundingAngle(vector: TypedComplex[], { part }: Space): number {
  const decimals = vector.filter(({ hasDecimals }) => hasDecimals);
  const errors = listCoordinates(decimals, part).map(measureRounding);
  return measureLength(errors) / measureLength(listCoordinates(vector, part));
}

export const isZeroVector = (vector: ComplexValue[]): boolean => vector.every(({ re, im }) => re === 0 && im === 0);

/** `widening` is added to every margin, to find an answer that is nearly right. */
export function isInSpace(vector: TypedComplex[], space: Space, widening = 0): boolean {
  if (isZeroVector(vector)) return false;
  const margins = listMargins(vector, space).map((margin) => margin + widening);
  return isNearSpan(toDirection(vector, space.part), space.basis, margins);
}

const measureDistance = (direction: number[], { basis }: Space): number =>
  measureLength(removeProjection(direction, basis));

/**
 * The angle below which two of these vectors count as parallel. Rounding can make dependent vectors look independent,
 * so this depends on their margins. If they are in the space exactly as they were typed, only their last digits count.
 */
function findSmallestAngle(vectors: TypedComplex[][], space: Space): number {
  const areExact = vectors.every((vector) => measureDistance(toDirection(vector, space.part), space) <= space.noise);
  const nonzero = vectors.filter((vector) => !isZeroVector(vector));
  if (!areExact) return 4 * Math.max(space.noise, ...nonzero.flatMap((vector) => listMargins(vector, space)));
  const angle = Math.max(4 * space.noise, ...nonzero.map((vector) => measureRoundingAngle(vector, space)));
  // A solution such as (1, 1), (1.001, 1) has to stay right when it is typed.
  return findSpan(space.vectors, space.part, angle).dimension < space.dimension ? 4 * space.noise : angle;
}

/** Counts the directions of the space that these vectors, which are all in it, span. */
export function countDimensions(vectors: TypedComplex[][], space: Space): number {
  const smallest = findSmallestAngle(vectors, space);
  const { basis } = findSpan(vectors, space.part, smallest);
  // Two nearly parallel vectors can each be close to a plane, and still span another plane.
  const inside = basis.filter((direction) => measureDistance(direction, space) <= Math.max(1e-3, 6 * smallest));
  return Math.floor(inside.length / (space.part.complex ? 2 : 1));
}
