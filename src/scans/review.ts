// What a person has to look at, and where their word goes.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import sharp from "sharp";
import { TestBankError } from "../core/errors.ts";
import { numberingOf } from "../exams/columns.ts";
import { type Paper, studentOf } from "../exams/manifest.ts";
import { LONG_HEADERS, pointsIn, readOverrides, targetNamed } from "../exams/marks/overrides.ts";
import { DOUBTFUL, type Script } from "../exams/marks/scripts.ts";
import { WHO } from "../exams/sheets/fields.ts";
import { type Field, PAGE } from "../exams/sheets/geometry.ts";
import { readFor } from "../grading/mark.ts";
import type { KeyedPart } from "../parts/part-type.ts";
import { typeOf } from "../parts/registry.ts";
import { knownId, StudentIndex } from "../roster/students.ts";
import { watchForChanges, writeAtomic } from "../store/files.ts";
import { readSpreadsheet } from "../tabular/read.ts";
import { writeCsv } from "../tabular/write.ts";
import type { ScanFolder } from "./folder.ts";
import { inPixels } from "./ink.ts";
import { pagesBySheet, type ReadPage, scannedCells } from "./record.ts";

const MARGIN_MM = 5;

type Row = Record<string, string>;

/** One student's doubtful or written answer. */
export interface ReviewItem {
  id: string;
  /** The part, as the exam file numbers it, with its exercise. */
  group: string;
  paper: Paper;
  /** Who the answers file has it for. */
  student: string;
  field: Field;
  part?: KeyedPart;
  scans: ReadPage[];
  answer: string;
  points?: number;
  isOpen: boolean;
}

/** Why `grade` could not read what was typed for a field of boxes. What a student wrote in a frame may well be unreadable. */
function problemWith({ field, part }: ReviewItem, answer: string): string | undefined {
  if (!part || field.kind === "written" || answer === DOUBTFUL || typeOf(part).meansNone?.(answer, part))
    return undefined;
  const reading = readFor(part, answer);
  return reading && "problem" in reading ? reading.problem : undefined;
}

export interface ReviewOptions {
  /** Gives a page's straightened copy by its id, where the copies are not kept in the folder. */
  loadPicture?: (id: string) => Promise<Uint8Array>;
}

export class Review {
  readonly #folder: ScanFolder;
  readonly #options: ReviewOptions;
  readonly overrides: string;

  private constructor(folder: ScanFolder, overrides: string, options: ReviewOptions) {
    this.#options = options;
    this.#folder = folder;
    this.overrides = overrides;
  }

  /** The overrides file is made now, so that `grade` can always be given it. */
  static async open(folder: ScanFolder, overrides: string, options: ReviewOptions = {}): Promise<Review> {
    if (!existsSync(overrides)) await writeAtomic(overrides, `\uFEFF${writeCsv([LONG_HEADERS])}`);
    const review = new Review(folder, overrides, options);
    review.#overrideRows();
    await review.items();
    return review;
  }

  /** One question after another, so that the same thing is judged alike. */
  async items(): Promise<ReviewItem[]> {
    const [record, { papers }] = [await this.#folder.update(), this.#folder.manifest];
    const pages = pagesBySheet(record);
    const whoOn = (paper: Paper): string | undefined => record.written[paper.sheet?.code ?? ""]?.[WHO];
    const scripts = papers
      .filter(({ sheet }) => pages.has(sheet?.code ?? ""))
      .map((paper): Script => {
        const who = whoOn(paper) ?? DOUBTFUL;
        return { student: who === DOUBTFUL ? knownId(studentOf(paper)) : who, name: paper.name, paper };
      });
    const byHand = existsSync(this.overrides)
      ? readOverrides(this.overrides, scripts, { skipsStrangers: true })
      : undefined;
    const items = scripts.flatMap((script) => {
      const paper = script.paper as Paper;
      const { code = "", fields = [] } = paper.sheet ?? {};
      const scanned = scannedCells(paper, pages.get(code));
      const plain = numberingOf({ questions: paper.questions.map(({ shuffled: _, ...question }) => question) });
      const parts = numberingOf(paper).flatMap(({ index, columns }) =>
        columns.map((column, at) => ({
          column,
          part: paper.questions[index]?.key[at],
          hasCode: !!paper.questions[index]?.gradeSection,
          group: `Question ${plain[index]?.columns[at]} (${paper.questions[index]?.id})`,
        })),
      );
      return [{ column: WHO, hasCode: false, part: undefined, group: "Whose sheet" }, ...parts].flatMap(
        ({ column, part, group, hasCode }, order) => {
          const field = fields.find((found) => found.column === column);
          const scans = pages.get(code)?.filter(({ page }) => page === field?.page) ?? [];
          if (!field || scans.length === 0 || (field.kind !== "written" && scanned[column] !== DOUBTFUL)) return [];
          const [answer = "", points] = [record.written[code]?.[column], byHand?.get(script)?.get(column)];
          const isEssay = !!part && !!typeOf(part).isManual;
          // Points will not do for an answer that a grade section may need for the other parts.
          const isOpen = isEssay ? points === undefined : answer === DOUBTFUL && (points === undefined || hasCode);
          return {
            order,
            id: `${code}-${column}`,
            group,
            paper,
            student: script.student,
            field,
            part,
            scans,
            answer,
            points,
            isOpen,
          };
        },
      );
    });
    return items.sort((a, b) => a.order - b.order);
  }

  wholePage({ id }: ReadPage): Promise<Uint8Array> {
    return this.#options.loadPicture?.(id) ?? readFile(this.#folder.copyOf(id));
  }

  async crop({ paper, field }: ReviewItem, scan: ReadPage): Promise<Buffer> {
    const [pageWidth, pageHeight] = PAGE[paper.sheet?.size ?? "a4"];
    const [left, top] = [field.x - MARGIN_MM, field.y - MARGIN_MM / 2];
    const right = Math.min(pageWidth - 1, field.x + field.width + MARGIN_MM);
    const bottom = Math.min(pageHeight - 1, field.y + field.height + MARGIN_MM);
    const area = inPixels([left, top, right - left, bottom - top]);
    return sharp(await this.wholePage(scan))
      .extract(area)
      .jpeg({ quality: 90 })
      .toBuffer();
  }

  /** Points go into the overrides, and an answer into the answers. */
  async settle(item: ReviewItem, answer: string | undefined, points: string): Promise<void> {
    const { paper, field, part } = item;
    const given = points ? pointsIn(points, part?.points ?? 0) : undefined;
    if (points && given === undefined)
      throw new TestBankError("bad_request", `This part takes 0 to ${Number(part?.points.toFixed(2))} points.`);
    const problem = given === undefined && answer && problemWith(item, answer);
    if (problem) throw new TestBankError("bad_request", `${problem} Type it again, or give points.`);
    if (answer !== undefined) await this.#folder.settle(paper, field.column, answer);
    if (field.column === WHO && answer) await this.#changeRows(item, (row) => [{ ...row, student: answer }]);
    if (given !== item.points) await this.#override(item, given);
  }

  #overrideRows(): { headers: string[]; rows: Row[] } {
    if (!existsSync(this.overrides)) return { headers: LONG_HEADERS, rows: [] };
    const isLong = (headers: string[]): boolean => LONG_HEADERS.every((header) => headers.includes(header));
    const { headers, rows } = readSpreadsheet(
      this.overrides,
      isLong,
      '"student", "part" and "points", for marks to be added to it',
    );
    return {
      headers,
      rows: rows.map(({ cells }) => Object.fromEntries(headers.map((header, at) => [header, cells[at] ?? ""]))),
    };
  }

  /** Puts what `change` gives in the place of each of this student's rows, however their id is spelt there. */
  async #changeRows({ student, paper }: ReviewItem, change: (row: Row) => Row[], added: Row[] = []): Promise<void> {
    const assertUnchanged = watchForChanges(this.overrides);
    const { headers, rows } = this.#overrideRows();
    const others = this.#folder.manifest.papers.filter(
      (other) => other !== paper && !other.spare && other.student !== student,
    );
    const own = { ...studentOf(paper), id: student };
    const index = new StudentIndex([own, ...(this.#folder.manifest.versions ? [] : others.map(studentOf))]);
    const changed = [
      ...rows.flatMap((row) => (index.find(row.student ?? "", row.name) === own ? change(row) : row)),
      ...added,
    ];
    const cells = changed.map((row) => headers.map((header) => row[header] ?? ""));
    await writeAtomic(this.overrides, `\uFEFF${writeCsv([headers, ...cells])}`, assertUnchanged);
  }

  #override(item: ReviewItem, points: number | undefined): Promise<void> {
    const [{ student, paper }, { column }] = [item, item.field];
    const whole = String(Number.parseInt(column, 10));
    const without = (row: Row): Row[] => {
      if (targetNamed(row.part ?? "") === whole && whole !== column)
        throw new TestBankError(
          "conflict",
          `${this.overrides} has a mark for the whole of question ${whole}. Change it there.`,
        );
      return targetNamed(row.part ?? "") === column ? [] : [row];
    };
    return this.#changeRows(
      item,
      without,
      points === undefined ? [] : [{ student, name: paper.name, part: column, points: String(points) }],
    );
  }
}
