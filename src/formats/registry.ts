import type { FormatName, Revision } from "../core/types.ts";
import type { ParsedSource, SourceFormat } from "./format.ts";
import { mustache } from "./mustache/index.ts";

const FORMATS: Record<FormatName, SourceFormat> = { mustache };

export function parseSource({
  exercise,
  sourceFormat = "mustache",
}: Pick<Revision, "exercise" | "sourceFormat">): ParsedSource {
  return FORMATS[sourceFormat].parse(exercise);
}
