// Reads from a section's code which libraries to load before it runs. Exercises that start with the same layers share
// their memory.

function layers(heavy: string[], found: string[], preloaded: string[]): string[] {
  const rest = [...new Set(found)].filter((name) => !heavy.includes(name) && !preloaded.includes(name));
  return [...heavy.filter((name) => found.includes(name)), ...(rest.length > 0 ? [rest.slice(0, 50).join(" ")] : [])];
}

export const PYTHON_PRELOADED =
  "numpy numpy.random collections fractions functools itertools json math os random re statistics string sys time".split(
    " ",
  );
const PYTHON_HEAVY = ["scipy.stats", "pandas", "statsmodels.api", "matplotlib.pyplot", "sympy"];

function pythonImports(code: string): string[] {
  const found: string[] = [];
  for (const [, from, list = ""] of code.matchAll(/(?:^|;)[ \t]*(?:from +([\w.]+) +)?import +([\w., ]+|[(*])/gm)) {
    const names = list.split(",").flatMap((item) => /^ *([\w.]+)/.exec(item)?.[1] ?? []);
    if (!from) found.push(...names);
    else if (/^(scipy|matplotlib|statsmodels)$/.test(from)) found.push(...names.map((name) => `${from}.${name}`));
    else found.push(from);
  }
  const has = (pattern: RegExp): boolean => found.some((name) => pattern.test(name));
  if (has(/^scipy$/) && /\.stats\b/.test(code)) found.push("scipy.stats");
  if (has(/^statsmodels/)) found.push("scipy.stats", "pandas", "statsmodels.api");
  if (has(/^(matplotlib|pylab|seaborn)/) || /\.(plot|hist|boxplot)[(.]/.test(code)) found.push("matplotlib.pyplot");
  if (has(/^pandas/) && /\.style\b|\bStyler\b/.test(code)) found.push("pandas.io.formats.style_render");
  return found;
}

function rImports(code: string): string[] {
  const uses = code.matchAll(/\b(?:library|require)\( *["']?([A-Za-z][\w.]*)|(?<![\w.])([A-Za-z][\w.]{0,60})::/g);
  return [...uses].map(([, attached, named]) => attached ?? named ?? "");
}

export const R_PRELOADED = [
  "jsonlite",
  "compiler",
  "parallel",
  "tools",
  "base",
  "stats",
  "utils",
  "graphics",
  "grDevices",
];

const R_OPENING = new RegExp(
  [
    String.raw`[\s;{}]+|#.*|\)|(?:suppress\w+|invisible)\(`,
    String.raw`(?:library|require)\( *["']?([A-Za-z][\w.]*)["']?(?: *, *(?:quietly|warn\.conflicts) *= *\w+)* *\)`,
    String.raw`[\w.]+ *(?:<-|=) *(?:\d+L?|"[^"\\\n]*"|'[^'\\\n]*')(?= *[\n;#])|set\.seed\( *[\w.]+ *\)`,
  ].join("|"),
  "gy",
);

export function pythonLayers(code: string): string[] {
  return layers(PYTHON_HEAVY, pythonImports(code), PYTHON_PRELOADED);
}

/** Packages that the code attaches before it computes anything can be attached ahead of it, with the same result. */
export function rLayers(code: string): string[] {
  const attached = [...code.matchAll(R_OPENING)].flatMap(([, name]) => (name ? `+${name}` : []));
  return [
    ...layers(["dplyr", "tidyr", "ggplot2"], rImports(code), R_PRELOADED),
    ...(attached.length > 0 ? [attached.join(" ")] : []),
  ];
}
