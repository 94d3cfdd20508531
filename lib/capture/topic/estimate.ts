import { jsonText } from "../../text/json.js";
import { isPlainObject } from "../json.js";

/** What a file has of a record. An absent `value` was not printed, and a `null` one is a tombstone. */
export interface RecordParts {
  readonly key?: unknown;
  readonly value?: unknown;
  readonly headers?: unknown;
}

/** What the size of a value was taken from: its own text or stated size, its fields written as JSON, or nothing. */
export type Evidence = "text" | "fields" | "none";

export const GUESSED_VALUE_BYTES = 200;

// https://kafka.apache.org/documentation/#recordbatch
const BATCH_HEADER_BYTES = 61;
/** The producer's default `batch.size`. */
const BATCH_BYTES = 16_384;
/** A record's attributes and count of headers, and the usual lengths of its two deltas. */
const FIXED_BYTES = 5;

const encoder = new TextEncoder();

/** The bytes of a record in a full batch that is not compressed. `valueBytes` is given where a tool prints it. */
export function estimateRecord(record: RecordParts, valueBytes?: number): { bytes: number; evidence: Evidence } {
  const { key, value, headers } = record;
  const known = valueBytes ?? (value === undefined ? undefined : byteLength(value));
  let body = FIXED_BYTES + withLength(byteLength(key) ?? 0) + withLength(known ?? GUESSED_VALUE_BYTES);
  for (const part of isPlainObject(headers) ? Object.entries(headers).flat() : []) {
    body += withLength(byteLength(part) ?? 0);
  }
  const bytes = withLength(body);
  const inBatch = Math.max(1, Math.floor((BATCH_BYTES - BATCH_HEADER_BYTES) / bytes));
  const isDecoded = valueBytes === undefined && value !== null && typeof value !== "string";
  const evidence = known === undefined ? "none" : isDecoded ? "fields" : "text";
  return { bytes: bytes + BATCH_HEADER_BYTES / inBatch, evidence };
}

/** Undefined for a value that is nested too deeply to be written out. */
function byteLength(value: unknown): number | undefined {
  if (value === null || value === undefined) return 0;
  try {
    return encoder.encode(typeof value === "string" ? value : jsonText(value)).length;
  } catch {
    return undefined;
  }
}

/** Kafka writes a length before the bytes, with a sign and seven bits to a byte. */
function withLength(bytes: number): number {
  return bytes + Math.ceil(Math.log2(2 * bytes + 2) / 7);
}
