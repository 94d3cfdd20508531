import { typeOf } from "../../types.js";
import { BIGINT, INT, scalar, STRING, type Family } from "../builtin.js";

export const BITMAP = typeOf("BYTES", false, { declaredAs: "BITMAP" });

/** Whether a number is in the result, from how many of `all` bitmaps hold it. */
export const BITMAP_RULES = {
  AND: (count: number, all: number) => count === all,
  OR: () => true,
  XOR: (count: number) => count % 2 === 1,
};

/** A BITMAP is held as the bytes of its numbers, in unsigned order. */
export function bitmapOf(numbers: readonly (number | null)[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(new Set(numbers.filter((number) => number !== null))).sort().buffer);
}

export function numbersOf(bitmap: Uint8Array): number[] {
  return [...new Int32Array(bitmap.slice(0, bitmap.length - (bitmap.length % 4)).buffer)];
}

export function combined(bitmaps: readonly Uint8Array[], keeps: (count: number, all: number) => boolean): Uint8Array {
  const counts = new Map<number, number>();
  for (const number of bitmaps.flatMap(numbersOf)) counts.set(number, (counts.get(number) ?? 0) + 1);
  return bitmapOf([...counts].flatMap(([number, count]) => (keeps(count, bitmaps.length) ? number : [])));
}

export const BITMAPS: Family = {
  BITMAP_BUILD: scalar("array", BITMAP, bitmapOf),
  BITMAP_CARDINALITY: scalar("bytes", BIGINT, (bitmap: Uint8Array) => numbersOf(bitmap).length),
  BITMAP_TO_ARRAY: scalar("bytes", typeOf("ARRAY", false, { element: { ...INT, nullable: true } }), numbersOf),
  BITMAP_TO_STRING: scalar(
    "bytes",
    STRING,
    (bitmap: Uint8Array) =>
      `{${numbersOf(bitmap)
        .map((n) => n >>> 0)
        .join()}}`,
  ),
  BITMAP_ANDNOT: scalar("bytes, bytes", BITMAP, (a: Uint8Array, b: Uint8Array) =>
    combined([a, b, b], (count) => count === 1),
  ),
  ...Object.fromEntries(
    Object.entries(BITMAP_RULES).map(([name, keeps]) => [
      `BITMAP_${name}`,
      scalar("bytes, bytes", BITMAP, (...both: Uint8Array[]) => combined(both, keeps)),
    ]),
  ),
};
