import { dirname } from "node:path";
import { SYSTEM_PATH } from "../../sandbox/programs.ts";
import type { Environment } from "../environment/inspect.ts";

/** A conda environment brings its fonts, and the system's would make R's figures differ between servers. */
export const SYSTEM_FONTS = "/usr/share/fonts";

/** Everything that could make the same code give another result on another day or server. */
const STEADY = {
  PYTHONHASHSEED: "0",
  PYTHONDONTWRITEBYTECODE: "1",
  PYTHONUTF8: "1",
  OMP_NUM_THREADS: "1",
  OPENBLAS_NUM_THREADS: "1",
  MKL_NUM_THREADS: "1",
  MPLBACKEND: "agg",
  MPL_IGNORE_SYSTEM_FONTS: "1",
  TZ: "UTC",
};

/** R compiles loops on every run, and its default heap would be copied page by page into every fork. */
const LEAN = { R_ENABLE_JIT: "0", R_VSIZE: "16M" };

/** The whole environment that exercise code runs in. */
export function variablesFor(
  { prefix, rscript, rLibraries }: Pick<Environment, "prefix" | "rscript" | "rLibraries">,
  platform: string,
): Record<string, string> {
  return {
    ...STEADY,
    ...LEAN,
    LANG: platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8",
    PATH: [`${prefix}/bin`, ...(rscript ? [dirname(rscript)] : []), SYSTEM_PATH].join(":"),
    ...(rLibraries && { R_LIBS: rLibraries.join(":") }),
  };
}
