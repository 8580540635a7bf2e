import type { Part } from "../../core/types.ts";
import { flatten, onlyText, tooMany, verdict } from "../answers.ts";
import { numbersKey, numbersText, TOLERANCES, toleranceNote, typedTex, unitTex } from "../number/numbers.ts";
import { MAX_NUMBER_LENGTH, readNumber, tidy, withoutLabel } from "../number/read.ts";
import { FACTOR_OF_100, numberSlip } from "../number/slips.ts";
import type { Tolerance } from "../number/tolerance.ts";
import { DEFAULT_RELATIVE, hasTolerance, isWithin, precisionText } from "../number/tolerance.ts";
import type { Numbers, PartKind, Reading } from "../part-type.ts";
import type { Unit } from "./units.ts";
import { convert, readingsOfUnit, sameDimension } from "./units.ts";

const HOW = { problem: "Write a number and its unit, such as 9.8 m/s^2." };
/** The longest start that may be a number, but for the 1 of a unit such as 1/s. */
const NUMBER =
  /^[-+]? ?[\d.,](?:[\d.,'’_]| (?!1\/\D)(?=\d)|\/(?=\d))*(?:e[-+]?\d+| ?[x×*·⋅] ?10 ?(?:\^|\*\*) ?[({]?[-+]?\d+[)}]?)?/i;

/** `value` is in the part's unit, and null where the answer's unit is missing or of another kind. */
type Quantity = Reading<number | null> & { number: number; unit?: Unit };

const unitOf = ({ unit = "" }: Part): Unit | undefined => readingsOfUnit(unit)[0];

/** A whole number has to be exact only where the conversion leaves its digits as they are. */
function toleranceIn(unit: Unit, own: Unit, key: Part): Tolerance {
  const tens = Math.log10(unit.scale / own.scale);
  const keepsDigits = unit.zero === own.zero && Math.abs(tens - Math.round(tens)) < 1e-9;
  return hasTolerance(key) || keepsDigits ? key : { rel: DEFAULT_RELATIVE };
}

export const quantity: PartKind<Numbers, Quantity> = {
  settings: [...TOLERANCES, "unit"],
  isList: false,
  key(solution, part) {
    if (!unitOf(part))
      return { problem: `is in ${part.unit}, which is no unit that TestBank knows. A "number" part takes any` };
    return flatten(solution).length > 1 ? tooMany("quantity") : numbersKey(solution);
  },
  modelAnswer: ({ numbers, unit }) => `${numbers[0]} ${unit}`,
  read(answer, part) {
    const given = onlyText(answer);
    if (typeof given !== "string") return given;
    if (given.length > MAX_NUMBER_LENGTH) return HOW;
    const text = withoutLabel(tidy(given.replace(/[º˚]/g, "°")));
    const [digits = ""] = NUMBER.exec(text) ?? [];
    const [typed, symbols] = [readNumber(digits), text.slice(digits.length).trim()];
    if ("problem" in typed) return digits ? typed : HOW;
    const [own, readings] = [unitOf(part), readingsOfUnit(symbols)];
    if (symbols && readings.length === 0) return { problem: `${symbols.slice(0, 30)} is no unit that is known here.` };
    const unit = own && readings.find((reading) => sameDimension(reading, own));
    const value = own && unit ? convert(typed.value, unit, own) : null;
    if (value !== null && !Number.isFinite(value)) return { problem: "This number is too large." };
    return { value, tex: typedTex(typed) + unitTex({ unit: symbols }), number: typed.value, unit: unit ?? readings[0] };
  },
  mark({ value, number, unit }, key) {
    const [own, solution = 0] = [unitOf(key) as Unit, key.numbers[0]];
    if (!unit) return { share: 0, message: "The unit is missing." };
    if (value === null)
      return { share: 0, message: "This unit measures another kind of quantity than the one that is asked for." };
    // Significant figures are counted in the unit that the student chose.
    const isRounded =
      key.sigfigs && unit.zero === own.zero && isWithin({ sigfigs: key.sigfigs }, convert(solution, own, unit), number);
    return verdict(isRounded || isWithin(toleranceIn(unit, own, key), solution, value));
  },
  slip: ({ value, number }, key) =>
    isWithin(key, key.numbers[0] ?? 0, number)
      ? "Check the unit."
      : numberSlip([value ?? Number.NaN], key)?.replace(
          FACTOR_OF_100,
          "This is off by a factor of 100. Check the unit.",
        ),
  input: (part) => ({
    kind: "line",
    isLong: false,
    hint: ["with its unit", precisionText(part) + (part.decimals === undefined ? "" : ` in ${part.unit}`)]
      .filter(Boolean)
      .join(", "),
    reader: "server",
  }),
  solutionText: numbersText,
  keyNotes: toleranceNote,
  lms: ({ numbers: [value = 0] }) => ({ kind: "number", value }),
  suite: "printed",
  printed: "text",
};
