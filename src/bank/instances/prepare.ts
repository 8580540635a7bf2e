import { revisionOf, revOf } from "../../core/revision.ts";
import type { Draft, Revision, Section } from "../../core/types.ts";
import { environmentName } from "../../kernels/environment/environments.ts";
import { LANGUAGES } from "../../kernels/languages.ts";
import type { Unit } from "../../kernels/protocol.ts";
import { parseTemplate } from "../../template/parse.ts";
import { hasSections, hasSolutionCode, type Rendered, render } from "../../template/render.ts";

/** One revision of one exercise, stored or not, with all that running it takes. */
export interface Source extends Revision {
  id: string;
  rev: string;
  timeout?: number;
  readData: (hash: string) => Uint8Array;
}

interface PreparedSection extends Rendered {
  unit: Unit;
  /** jsonlite puts each scalar in an array unless it is told not to. */
  printsBoxed: boolean;
}

/** A source with its template parsed and both sections rendered. */
export interface Prepared {
  source: Source;
  environment: string;
  sections: Record<Section, PreparedSection>;
  hasSections: boolean;
  hasSolutionCode: boolean;
  /** Whether the solution's shape can depend on the exercise's parts. */
  needsParts: boolean;
}

export function sourceOfDraft(draft: Draft, id: string): Source {
  const revision = revisionOf(draft);
  const names = new Map(Object.entries(revision.files).map(([name, hash]) => [hash, name]));
  const readData = (hash: string): Uint8Array => draft.data?.get(names.get(hash) ?? "") ?? new Uint8Array();
  return { ...revision, id, rev: revOf(revision), timeout: draft.timeout, readData };
}

export function prepare(source: Source, defaultTimeout: number): Prepared {
  const { id, rev, language, files, readData, timeout = defaultTimeout } = source;
  const template = parseTemplate(source.exercise);
  const forSection = (section: Section): PreparedSection => {
    const { pieces, lines } = render(template, section, id);
    const code = pieces.join("1");
    const libraryLayers = LANGUAGES[language].libraryLayers(code);
    const exercise = `${id}:${rev}`;
    return {
      pieces,
      lines,
      printsBoxed: language === "r" && !/(?<![^\n])[^#\n]*\bauto_unbox\s*=\s*T/.test(code),
      unit: { key: `${exercise}:${section}`, exercise, pieces, libraryLayers, files, readData, timeout },
    };
  };
  return {
    source,
    environment: environmentName(source.kernel),
    sections: { exercise: forSection("exercise"), solution: forSection("solution") },
    hasSections: hasSections(template),
    hasSolutionCode: hasSolutionCode(template),
    needsParts: language === "r" && /["'](vector|multi)["']/.test(source.exercise),
  };
}
