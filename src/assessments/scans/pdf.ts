// Renders the pages of a scanned or uploaded PDF with PDFium.

import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import type { WrappedPdfiumModule } from "@embedpdf/pdfium";
import { TestBankError } from "../../common/core/errors.ts";
import type { Picture } from "./picture.ts";

const TEXT_OBJECT = 1;
const GREY = 1;
const FOUR_CHANNELS = 3;
const RED_FIRST = 0x10;
const WITH_ANNOTATIONS = 1;
const WHITE = 0xffffffff;
const NEEDS_PASSWORD = 4;
const UNSMOOTHED_IMAGES = 0x2000;
const MAX_BYTES = 2 ** 31 - 1;

let loading: Promise<WrappedPdfiumModule> | undefined;

function loadPdfium(): Promise<WrappedPdfiumModule> {
  loading ??= import("@embedpdf/pdfium").then(async ({ init }) => {
    const binary = readFileSync(createRequire(import.meta.url).resolve("@embedpdf/pdfium/pdfium.wasm"));
    const library = await init({ wasmBinary: new Uint8Array(binary).buffer });
    library.PDFiumExt_Init();
    return library;
  });
  return loading;
}

/** A PDF's path, or its content. */
type Source = string | Uint8Array;

/** `read` fills `into` from that position in the PDF, and returns how many bytes it got. */
function openSource(source: Source): {
  size: number;
  read: (into: Uint8Array, at: number) => number;
  close?: () => void;
} {
  if (typeof source !== "string") {
    const content = Buffer.from(source);
    return { size: content.length, read: (into, at) => content.copy(into, 0, at) };
  }
  const file = openSync(source, "r");
  return {
    size: fstatSync(file).size,
    read: (into, at) => readSync(file, into, 0, into.length, at),
    close: () => closeSync(file),
  };
}

/**
 * Opens a PDF for `work`. PDFium reads only the blocks that it needs, so a long file takes no more memory than a short
 * one.
 */
async function withDocument<T>(
  source: Source,
  work: (library: WrappedPdfiumModule, document: number) => T,
): Promise<T> {
  const library = await loadPdfium();
  const { pdfium: memory } = library;
  const { size, read, close } = openSource(source);
  const readBlock = (_: number, position: number, into: number, length: number): number =>
    Number(read(memory.HEAPU8.subarray(into, into + length), position) === length);
  const access = memory.wasmExports.malloc(12);
  const callback = memory.addFunction(readBlock, "iiiii");
  for (const [at, value] of [size, callback, 0].entries()) memory.setValue(access + 4 * at, value, "i32");
  const document = size <= MAX_BYTES ? library.FPDF_LoadCustomDocument(access, "") : 0;
  try {
    if (document) return work(library, document);
    if (size > MAX_BYTES) throw new TestBankError("invalid_file", "This PDF is over the limit of 2 GB.");
    const cause = library.FPDF_GetLastError() === NEEDS_PASSWORD ? "has a password" : "is damaged";
    throw new TestBankError("invalid_file", `This PDF ${cause}.`);
  } finally {
    if (document) library.FPDF_CloseDocument(document);
    memory.removeFunction(callback);
    memory.wasmExports.free(access);
    close?.();
  }
}

export const countPdfPages = (source: Source): Promise<number> =>
  withDocument(source, (library, document) => library.FPDF_GetPageCount(document));

function withPage<T>(
  source: Source,
  index: number,
  work: (library: WrappedPdfiumModule, page: number) => T,
): Promise<T> {
  return withDocument(source, (library, document) => {
    const page = library.FPDF_LoadPage(document, index);
    if (!page) throw new TestBankError("invalid_file", "This page of the PDF is damaged.");
    try {
      return work(library, page);
    } finally {
      library.FPDF_ClosePage(page);
    }
  });
}

/**
 * If the page is one image, as a scanner makes it, this returns the number of pixels on the page's longer side at which
 * that image is not scaled. Text from character recognition may lie on top of the image.
 */
export function findScannedLength(source: Source, index: number): Promise<number | undefined> {
  return withPage(source, index, (library, page) => {
    const { pdfium: memory } = library;
    const objects = Array.from({ length: library.FPDFPage_CountObjects(page) }, (_, at) =>
      library.FPDFPage_GetObject(page, at),
    );
    const [image, ...others] = objects.filter((object) => library.FPDFPageObj_GetType(object) !== TEXT_OBJECT);
    if (!image || others.length > 0) return undefined;
    const values = memory.wasmExports.malloc(32);
    const isImage = library.FPDFImageObj_GetImagePixelSize(image, values + 24, values + 28);
    library.FPDFPageObj_GetMatrix(image, values);
    const [a = 0, b = 0, c = 0, d = 0] = [0, 4, 8, 12].map((at) => memory.getValue(values + at, "float") as number);
    const across = memory.getValue(values + 24, "i32") / Math.hypot(a, b);
    const down = memory.getValue(values + 28, "i32") / Math.hypot(c, d);
    memory.wasmExports.free(values);
    const isUpright = a * b === 0 && c * d === 0;
    if (!isImage || !isUpright || !(Math.abs(across / down - 1) < 0.001)) return undefined;
    return Math.round(across * Math.max(library.FPDF_GetPageWidthF(page), library.FPDF_GetPageHeightF(page)));
  });
}

/**
 * `index` counts from 0, and `length` is the number of pixels on the page's longer side. In colour, a pixel has four
 * bytes: red, green, blue and one that is not used.
 */
export function renderPdfPage(
  source: Source,
  index: number,
  length: number,
  { isSmoothed = true, inColour = false } = {},
): Promise<Picture> {
  return withPage(source, index, (library, page) => {
    const sides = [library.FPDF_GetPageWidthF(page), library.FPDF_GetPageHeightF(page)];
    const [width = 1, height = 1] = sides.map((side) => Math.max(1, Math.round((length * side) / Math.max(...sides))));
    const rowBytes = inColour ? 4 * width : width;
    const pixels = library.pdfium.wasmExports.malloc(rowBytes * height);
    const bitmap = library.FPDFBitmap_CreateEx(width, height, inColour ? FOUR_CHANNELS : GREY, pixels, rowBytes);
    library.FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
    const flags = WITH_ANNOTATIONS | (isSmoothed ? 0 : UNSMOOTHED_IMAGES) | (inColour ? RED_FIRST : 0);
    library.FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, flags);
    const data = library.pdfium.HEAPU8.slice(pixels, pixels + rowBytes * height);
    library.FPDFBitmap_Destroy(bitmap);
    library.pdfium.wasmExports.free(pixels);
    return { data, width, height };
  });
}
