import { revisionOf, revOf } from "../core/revision.ts";
import type { Draft, Revision, Section } from "../core/types.ts";
import type { SectionCode } from "../formats/format.ts";
import { parseSource } from "../formats/registry.ts";
import { LIST_TYPES } from "../parts/registry.ts";
import { environmentName } from "../runtime/environment/environments.ts";
import type { ResultShaper } from "../runtime/languages/language.ts";
import { LANGUAGES } from "../runtime/languages/registry.ts";
import type { Unit } from "../runtime/protocol.ts";

/** One revision of one exercise, stored or not, with all that running it takes. */
export interface Source extends Revision {
  id: string;
  rev: string;
  timeout?: number;
  readData: (hash: string) => Uint8Array;
}

interface PreparedSection extends SectionCode {
  unit: Unit;
  shape: ResultShaper;
}

/** A source that is parsed, with the code for each section. */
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
  const parsed = parseSource(source);
  const { libraryLayers: layersOf, resultShaper, hasScalars } = LANGUAGES[language];
  const forSection = (section: Section): PreparedSection => {
    const { pieces, lines } = parsed.code(section, id);
    const code = pieces.join("1");
    const libraryLayers = layersOf(code);
    const exercise = `${id}:${rev}`;
    return {
      pieces,
      lines,
      shape: resultShaper(code),
      unit: { key: `${exercise}:${section}`, exercise, entry: "body", pieces, libraryLayers, files, readData, timeout },
    };
  };
  return {
    source,
    environment: environmentName(source.kernel),
    sections: { exercise: forSection("exercise"), solution: forSection("solution") },
    hasSections: parsed.hasSections,
    hasSolutionCode: parsed.hasSolutionCode,
    needsParts: !hasScalars && LIST_TYPES.some((type) => new RegExp(`["']${type}["']`).test(source.exercise)),
  };
}
