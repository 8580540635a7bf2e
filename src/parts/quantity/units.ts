import Qty from "js-quantities";
import { lazyParser, offsetOfError } from "../../maths/grammars.ts";
import { tidy } from "../number/read.ts";
import { withoutNoise } from "../number/tolerance.ts";

/** A value in this unit is `value * scale + zero` in base units. */
export interface Unit {
  scale: number;
  zero: number;
  /** Each base unit's power. */
  powers: Record<string, number>;
}

type Factor = { power: number } & ({ symbol: string } | { group: Product });
type Product = ["*" | "/", Factor][];

const MAX_LENGTH = 60;
const MAX_READINGS = 32;
const ONE: Unit = { scale: 1, zero: 0, powers: {} };
const parser = lazyParser("parts/quantity/unit.peggy", ["Unit"]);

/** What js-quantities lacks, or takes for something else: to it au is an atto-dalton. */
export const ALIASES: Record<string, string> = {
  K: "kelvin",
  Å: "angstrom",
  au: "AU",
  "°": "degree",
  $: "USD",
  cc: "mL",
  kmph: "kph",
  kmh: "kph",
  amp: "A",
};
const SCALES: [RegExp, scale: number, zero: number][] = [
  [/^(?:° ?|deg(?:rees?)? ?)?c(?:elsius)?$/i, 1, 273.15],
  [/^(?:° ?|deg(?:rees?)? ?)?f(?:ahrenheit)?$/i, 5 / 9, (459.67 * 5) / 9],
  [/^° ?K$/, 1, 0],
];

function known(symbol: string): Unit | undefined {
  const plain = symbol.replace(/^Δ/, "");
  const [, scale, zero = 0] = (plain.length > 1 && SCALES.find(([pattern]) => pattern.test(plain))) || [];
  if (scale) return { scale, zero: plain === symbol ? zero : 0, powers: { "<kelvin>": 1 } };
  if (symbol === "1") return ONE;
  try {
    const { scalar, numerator, denominator } = Qty(
      1,
      (Object.hasOwn(ALIASES, plain) && ALIASES[plain]) || plain,
    ).toBase();
    const powers: Unit["powers"] = {};
    for (const name of [...numerator, ...denominator].filter((base) => base !== "<1>"))
      powers[name] =
        numerator.filter((base) => base === name).length - denominator.filter((base) => base === name).length;
    return { scale: scalar, zero: 0, powers };
  } catch {
    return undefined;
  }
}

/** Only a unit that stands alone has a zero of its own: the °C in J/(kg °C) is a step. */
function joined(a: Unit, b: Unit, power: number): Unit {
  const powers = { ...a.powers };
  for (const [name, own] of Object.entries(b.powers)) powers[name] = (powers[name] ?? 0) + own * power;
  return { scale: a.scale * b.scale ** power, zero: a === ONE && power === 1 ? b.zero : 0, powers };
}

/** Likeliest first. Nm is N m, and ms^-1 may be m s^-1, but mm is never m m and Kg is no kelvin gram. */
function symbolReadings(symbol: string, power: number): Unit[] {
  const [exact, lower] = [known(symbol), symbol.toLowerCase()];
  const maySplit = (!exact || power < 0) && symbol.length <= 6 && !symbol.startsWith("K");
  const splits = [...(maySplit ? symbol.slice(1) : "")].flatMap((_, at) => {
    const [first, second] = [symbol.slice(0, at + 1), symbol.slice(at + 1)].map(known);
    return first && second && !sameDimension(first, second) ? joined(first, second, power) : [];
  });
  // A lone C or F is a coulomb or a farad, unless a temperature is wanted.
  const respelled = [
    ...(/^[CF]$/.test(symbol) ? [`°${symbol}`] : []),
    // To js-quantities hz is a hundred of something else.
    ...(/hz$/.test(lower) ? [`${symbol.slice(0, -2).replace("K", "k")}Hz`] : []),
    ...(exact ? [] : [lower, ...(symbol.length > 3 ? [lower.replace(/s$/, "")] : [])]),
  ];
  const raised = (unit: Unit | undefined): Unit[] => (unit ? [joined(ONE, unit, power)] : []);
  const [others, isWord] = [respelled.map(known).flatMap(raised), symbol.length > 3];
  return [...raised(exact), ...(isWord ? [...others, ...splits] : [...splits, ...others])];
}

/** With `staysBelow`, all that follows a / is divided by, as in J/mol K. */
function productReadings(product: Product, staysBelow: boolean): Unit[] {
  let [readings, sign] = [[ONE], 1];
  for (const [link, factor] of product) {
    sign = link === "/" ? -1 : staysBelow ? sign : 1;
    const own =
      "symbol" in factor
        ? symbolReadings(factor.symbol, factor.power)
        : productReadings(factor.group, staysBelow).map((unit) => joined(ONE, unit, factor.power));
    readings = readings.flatMap((before) => own.map((unit) => joined(before, unit, sign))).slice(0, MAX_READINGS);
  }
  return readings;
}

/** All that the text could mean, likeliest first. The dimension that is asked for settles which. */
export function readingsOfUnit(text: string): Unit[] {
  if (text.length > MAX_LENGTH) return [];
  try {
    const product: Product = parser().parse(tidy(text));
    return [true, false]
      .flatMap((staysBelow) => productReadings(product, staysBelow))
      .filter(({ scale }) => scale > 0 && Number.isFinite(scale));
  } catch (error) {
    if (offsetOfError(error) === undefined) throw error;
    return [];
  }
}

export const sameDimension = (a: Unit, b: Unit): boolean =>
  Object.keys({ ...a.powers, ...b.powers }).every((name) => (a.powers[name] ?? 0) === (b.powers[name] ?? 0));

export function convert(value: number, from: Unit, to: Unit): number {
  const shift = (from.zero - to.zero) / to.scale;
  const scaled = value * (from.scale / to.scale);
  return withoutNoise(scaled + shift, 4 * (Math.abs(scaled) + Math.abs(shift)));
}
