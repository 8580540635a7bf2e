/** Import names that are not their package's name on conda-forge. */
const CONDA_NAMES = new Map([
  ["sklearn", "scikit-learn"],
  ["skimage", "scikit-image"],
  ["cv2", "opencv"],
  ["yaml", "pyyaml"],
  ["bs4", "beautifulsoup4"],
  ["PIL", "pillow"],
  ["torch", "pytorch"],
]);
const PYTHON_SHIPPED = ["numpy", "scipy", "pandas", "matplotlib", "sympy", "statsmodels"];
const R_SHIPPED = ["dplyr", "tidyr", "ggplot2", "pander", "boot", "MASS"];

const useEnvironment = (name: string, specs: string[]): string =>
  `\`testbank env add ${name} ${specs.join(" ")}\`, and put "kernel": "${name}" in the meta file`;

/** What to do about an exception. An environment starts empty, so its command names all that the code uses. */
export function remedyFor(exception: string, code: string): { remedy: string; isMissingLibrary: boolean } {
  const used = (names: string[]): string[] => names.filter((name) => new RegExp(`\\b${name}\\b`).test(code));
  const module = /No module named '(\w+)/.exec(exception)?.[1];
  const rPackage = /no package called .([\w.]+)/.exec(exception)?.[1];
  const removed = /module 'numpy' has no attribute '(int|float|object|str|complex|bool)'/.exec(exception)?.[1];
  if (module) {
    const specs = new Set([CONDA_NAMES.get(module) ?? module, ...used(PYTHON_SHIPPED)]);
    return { remedy: `Run ${useEnvironment(`with-${module}`, [...specs])}.`, isMissingLibrary: true };
  }
  if (rPackage) {
    const specs = new Set([rPackage, ...used(R_SHIPPED)].map((name) => `r-${name.toLowerCase()}`));
    return { remedy: `Run ${useEnvironment(`with-${rPackage}`, [...specs])}.`, isMissingLibrary: true };
  }
  const specs = ["python=3.10", "numpy=1.23", ...used(PYTHON_SHIPPED.slice(1))];
  const remedies: [boolean, string][] = [
    [
      removed !== undefined,
      `NumPy 1.24 removed np.${removed}. Write ${removed} in its place, or run ${useEnvironment("numpy1", specs)}.`,
    ],
    [
      /urlopen|name resolution|resolve host|Network is unreachable|cannot open (the connection to|URL)/.test(exception),
      'Exercise code has no network. Store the data with the exercise under "files", or serve with --allow-network.',
    ],
    [
      /FileNotFoundError|cannot open (the connection|file)/.test(exception),
      'List each data file under "files" in the meta file, and read it by that name.',
    ],
    [/Read-only file system/.test(exception), "Write files only in the working folder."],
    [/works only in a notebook/.test(exception), "Take this line out."],
    [/^Syntax ?[eE]rror|^IndentationError/.test(exception), "Mend the syntax at this line."],
  ];
  const fallback = "Mend the code. If only some seeds fail, draw the values so that this case cannot come up.";
  return { remedy: remedies.find(([applies]) => applies)?.[1] ?? fallback, isMissingLibrary: false };
}
