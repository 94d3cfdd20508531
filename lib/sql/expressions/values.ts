import type { SqlType } from "../types.js";
import { formatDecimal, formatDouble } from "./numbers.js";
import { formatDate, formatInterval, formatMonths, formatTime, formatTimestamp } from "./time-text.js";
import { toWallClock } from "../../time/zone.js";

export { fromJs } from "./from-js.js";

/** A value as Flink's SQL client prints it. */
export function formatValue(value: unknown, type: SqlType, zone: string): string {
  if (value === null || value === undefined) return "NULL";
  const number = value as number;
  switch (type.name) {
    case "BOOLEAN":
      return value ? "TRUE" : "FALSE";
    case "DECIMAL":
      return formatDecimal(number, type.scale ?? 0);
    case "FLOAT":
    case "DOUBLE":
      return formatDouble(number, type.name === "FLOAT");
    case "BYTES":
      return `x'${hex(value as Uint8Array)}'`;
    case "DATE":
      return formatDate(number);
    case "TIME":
      return formatTime(number, type.precision ?? 0);
    case "TIMESTAMP":
      return formatTimestamp(number, type.precision ?? 3);
    case "TIMESTAMP_LTZ":
      return formatTimestamp(toWallClock(number, zone), type.precision ?? 3);
    case "INTERVAL":
      return formatInterval(number);
    case "INTERVAL_MONTHS":
      return formatMonths(number);
    case "ARRAY":
      return `[${(value as unknown[]).map((item) => formatValue(item, type.element as SqlType, zone)).join(", ")}]`;
    case "MAP": {
      const entries = [...(value as Map<unknown, unknown>)].map(
        ([key, item]) =>
          `${formatValue(key, type.key as SqlType, zone)}=${formatValue(item, type.element as SqlType, zone)}`,
      );
      return `{${entries.join(", ")}}`;
    }
    case "ROW": {
      const row = value as Record<string, unknown>;
      return `(${(type.fields ?? []).map((field) => formatValue(row[field.name], field.type, zone)).join(", ")})`;
    }
    default:
      return typeof value === "string" ? value : String(number);
  }
}

export function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export function base64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** Orders two values of one type. NULL comes first, and NaN last. */
export function compareValues(a: unknown, b: unknown): number {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a !== "object") {
    const [x, y] = [a as number, b as number];
    return x < y ? -1 : x > y ? 1 : Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  }
  const [left, right] = [partsOf(a), partsOf(b as object)];
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    const order = compareValues(left[i], right[i]);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

function partsOf(value: object): ArrayLike<unknown> {
  if (Array.isArray(value) || value instanceof Uint8Array) return value as ArrayLike<unknown>;
  return value instanceof Map
    ? [...(value as Map<unknown, unknown>)].sort(compareValues)
    : Object.values(value as Record<string, unknown>);
}

/** Equal lists of values give equal Map keys, and different lists different ones. */
export function keyOf(values: readonly unknown[]): string | number {
  return values.length === 1 && typeof values[0] === "number" ? values[0] : values.map(encode).join();
}

function encode(value: unknown): string {
  if (typeof value === "string") return `${value.length}"${value}`;
  if (typeof value !== "object" || value === null) return String((value as number | boolean | undefined) ?? null);
  return `[${Array.from(partsOf(value), encode).join()}]`;
}
