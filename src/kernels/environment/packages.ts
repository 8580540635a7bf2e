import type { Language, Versions } from "../../core/types.ts";

interface Package {
  conda: string;
  pip?: string;
  /** Exact for each package that can change an instance. */
  version: string;
}

const PACKAGES: Package[] = [
  { conda: "python", version: "3.13.16" },
  { conda: "jupyter_server", pip: "jupyter_server", version: "2.*" },
  { conda: "ipykernel", pip: "ipykernel", version: "7.*" },
  { conda: "numpy", pip: "numpy", version: "2.5.4" },
  { conda: "scipy", pip: "scipy", version: "1.18.1" },
  { conda: "pandas", pip: "pandas", version: "3.0.6" },
  { conda: "matplotlib-base", pip: "matplotlib", version: "3.11.2" },
  { conda: "pillow", pip: "pillow", version: "12.3.0" },
  { conda: "sympy", pip: "sympy", version: "1.14.0" },
  { conda: "mpmath", version: "1.4.1" },
  { conda: "statsmodels", pip: "statsmodels", version: "0.15.0" },
  { conda: "patsy", pip: "patsy", version: "1.0.3" },
  { conda: "libopenblas", version: "0.3.34" },
  { conda: "freetype", version: "2.14.3" },
  { conda: "cairo", version: "1.18.6" },
  { conda: "r-base", version: "4.5.3" },
  { conda: "r-irkernel", version: "1.3.*" },
  { conda: "r-jsonlite", version: "2.0.0" },
  { conda: "r-dplyr", version: "1.2.1" },
  { conda: "r-tidyr", version: "1.3.2" },
  { conda: "r-tibble", version: "3.3.1" },
  { conda: "r-ggplot2", version: "4.0.3" },
  { conda: "r-scales", version: "1.4.0" },
  { conda: "r-pander", version: "0.6.6" },
  { conda: "r-boot", version: "1.3_32" },
  { conda: "r-mass", version: "7.3_66" },
  // For exams on paper. Both change their languages between minor releases.
  { conda: "pandoc", version: "3.12.*" },
  { conda: "typst", version: "0.15.*" },
  { conda: "font-ttf-noto-cjk", version: "2.*" },
];

/** The libraries whose versions a bank records, by their conda names. */
export const PINNED = PACKAGES.filter(({ version }) => !version.endsWith("*")).map(({ conda }) => conda);

export function condaSpecs(platform: string = process.platform): string[] {
  const specs = PACKAGES.map(({ conda, version }) => `${conda}${version.endsWith("*") ? "=" : "=="}${version}`);
  return platform === "linux" ? [...specs, "bubblewrap"] : specs;
}

/** The pinned NumPy and SciPy need Python 3.12. An older one gets the newest of each that it can run. */
export function pipSpecs(pythonMinor: number): string[] {
  return PACKAGES.flatMap(({ pip, version }) => (pip ? `${pip}${pythonMinor >= 12 ? "==" : "<="}${version}` : [])).map(
    (spec) => spec.replace(/<=(\d+\.\*)$/, "==$1"),
  );
}

export function condaNameOf(pipName: string): string {
  return PACKAGES.find(({ pip }) => pip === pipName)?.conda ?? pipName;
}

/** Those that can change an instance in this language. */
export function librariesFor(language: Language, all: Versions): Versions {
  const isShared = (library: string): boolean => /^(libopenblas|freetype)$/.test(library);
  const isForR = (library: string): boolean => /^(r-|cairo$)/.test(library);
  const entries = Object.entries(all).filter(
    ([library]) => isShared(library) || isForR(library) === (language === "r"),
  );
  return Object.fromEntries(entries);
}

/** Such as `numpy 2.5.4 -> 2.6.0`. */
export function libraryChanges(before: Versions, now: Versions): string[] {
  const names = [...new Set([...Object.keys(before), ...Object.keys(now)])].sort();
  return names
    .filter((name) => before[name] !== now[name])
    .map((name) => `${name} ${before[name] ?? "absent"} -> ${now[name] ?? "absent"}`);
}
