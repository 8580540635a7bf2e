// Finds scanned files (PDFs and images), lists their pages, and loads a page as grey pixels.

import { createHash } from "node:crypto";
import { createReadStream, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import sharp from "sharp";
import { getErrorMessage, TestBankError } from "../../common/core/errors.ts";
import { countPdfPages, findScannedLength, renderPdfPage } from "./pdf.ts";
import { type Picture, toPicture } from "./picture.ts";

const SCAN_EXTENSIONS = /\.(pdf|png|jpe?g|tiff?|webp|hei[cf])$/i;
const MAX_PAGES = 20_000;
const MAX_PIXELS = 210e6;
/** A scan up to this many times the wanted length is not scaled, because that takes longer than reading it as it is. */
const MAX_UNSCALED = 4 / 3;

export interface ScanPage {
  path: string;
  isPdf: boolean;
  /** From 0. */
  index: number;
  /** The name to show in messages. */
  name: string;
  /** Derived from the file's content, so that the page is recognised again after the file is renamed. */
  id: string;
}

/** Returns the given files, and the scans at any depth in the given folders. The folder `except` is skipped. */
export function findScanFiles(paths: string[], except: string): string[] {
  const searchFolder = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && resolve(folder, name) !== resolve(except))
      .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) return searchFolder(path);
        return SCAN_EXTENSIONS.test(entry.name) ? path : [];
      });
  const files = paths.flatMap((path) => {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isFile()) return path;
    const inside = found?.isDirectory() ? searchFolder(path) : [];
    if (inside.length > 0) return inside;
    throw new TestBankError("not_found", `${path} ${found ? "has no PDF, PNG, JPEG or TIFF file" : "does not exist"}.`);
  });
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

async function countImages(path: string): Promise<number> {
  const { format, pages = 1 } = await sharp(path)
    .metadata()
    .catch(() => ({ format: /\.hei[cf]$/i.test(path) ? "heif" : "", pages: 0 }));
  if (["png", "jpeg", "tiff", "webp"].includes(format)) return format === "tiff" ? pages : 1;
  throw new TestBankError(
    "invalid_file",
    format === "heif"
      ? "This is a HEIC photo. Export it as JPEG."
      : "This is not a complete PDF, PNG, JPEG or TIFF file.",
  );
}

export async function listScanPages(path: string, name = path): Promise<ScanPage[]> {
  const hash = createHash("sha256");
  let isPdf: boolean | undefined;
  for await (const block of createReadStream(path)) {
    isPdf ??= block.subarray(0, 1024).includes("%PDF-");
    hash.update(block);
  }
  const count = await (isPdf ? countPdfPages(path) : countImages(path));
  const id = hash.digest("hex").slice(0, 20);
  if (count < 1) throw new TestBankError("invalid_file", "It has no pages.");
  if (count > MAX_PAGES) throw new TestBankError("too_large", `The limit for a file is ${MAX_PAGES} pages.`);
  return Array.from({ length: count }, (_, index) => ({
    path,
    isPdf: !!isPdf,
    index,
    name: count > 1 ? `${name}, page ${index + 1}` : name,
    id: `${id}-${index}`,
  }));
}

/** A page's pixels. `isScaled` is false if they are exactly those that the scanner made. */
export type LoadedPage = Picture & { isScaled: boolean };

/**
 * Loads a page with about `length` pixels on its longer side, or fewer if the scan has fewer. Without smoothing, scaling
 * adds no new shades of grey.
 */
export async function loadPage(
  { path, isPdf, index }: ScanPage,
  length: number,
  { isSmoothed = true } = {},
): Promise<LoadedPage> {
  const isKept = (ownLength: number): boolean => ownLength <= MAX_UNSCALED * length;
  if (isPdf) {
    const ownLength = await findScannedLength(path, index);
    // Ink that was added to a coarse scan on a tablet has more detail than the scan does.
    if (ownLength && ownLength >= length / MAX_UNSCALED && isKept(ownLength))
      return { ...(await renderPdfPage(path, index, ownLength, { isSmoothed: false })), isScaled: false };
    return { ...(await renderPdfPage(path, index, length, { isSmoothed })), isScaled: true };
  }
  const image = sharp(path, { page: index, limitInputPixels: MAX_PIXELS, failOn: "error" });
  const { width, height } = await image.metadata();
  const isScaled = !isKept(Math.max(width, height));
  const sampling = isSmoothed ? {} : ({ kernel: "nearest", fastShrinkOnLoad: false } as const);
  if (isScaled) image.resize(length, length, { fit: "inside", ...sampling });
  return { ...(await toPicture(image.flatten({ background: "white" }).greyscale())), isScaled };
}

/** Why a file or a page was skipped. */
export function explainFailure(error: unknown): string {
  return error instanceof TestBankError
    ? error.message
    : `It cannot be read: ${getErrorMessage(error).split("\n")[0]}.`;
}
