import { show } from "../time/show.js";
import type { StoredColumn } from "./column.js";
import { CaptureOptionError, flag, TIME_UNITS, type CaptureOptions, type DateOrder, type TimeUnit } from "./options.js";
import { namesZone, orderShownBy, parseTimeText } from "./time-text.js";

const UNIT_NAMES: Record<TimeUnit, string> = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
};
const UNIT_IN_NAME =
  /(?:^|[^a-z])(?:(s|secs?|seconds)|(ms|millis|milliseconds)|([uµ]s|micros|microseconds)|(ns|nanos|nanoseconds))\)?$/;
/** In seconds, this is 1973. Anything smaller counts from some start of its own, and its size shows no unit. */
const SMALLEST_EPOCH = 1e8;
const LARGEST_MS = 8.64e15;
const SAMPLE = 1000;

/** A number's plain digits, from however a spreadsheet grouped them. Undefined if the text is no number. */
function digitsOf(text: string): string | undefined {
  if (/^[+-]?\d+(?:\.\d+)?$/.test(text)) return text;
  // An epoch time's size gives its unit, so the one written after it adds nothing.
  const withUnit = /^(\d{10,}(?:\.\d+)?) ?[mnuµ]?s$/.exec(text);
  if (withUnit) return withUnit[1];
  const grouped = /^([+-]?\d{1,3}([,.' \u00a0\u202f])\d{3}(?:\2\d{3})+)(?:[.,](\d+))?$/.exec(text);
  if (grouped) return `${grouped[1].replaceAll(grouped[2], "")}.${grouped[3] ?? 0}`;
  if (/^[+-]?\d{4,},\d+$/.test(text)) return text.replace(",", ".");
  // A spreadsheet's 1.72821E+12 has lost the digits that matter.
  return /^\d\.\d{7,}e\+?\d\d?$/i.test(text) ? Number(text).toFixed(6) : undefined;
}

function numberIn(value: unknown): number {
  return typeof value === "number" ? value : typeof value === "string" ? Number(digitsOf(value.trim()) ?? NaN) : NaN;
}

/** 20241006100000 would be a time in the 27th century as milliseconds. */
function compactText(value: number): string | undefined {
  return value > 19700101e6 && value < 21000101e6 && Number.isInteger(value)
    ? String(value).replace(/^\d{8}/, "$&T")
    : undefined;
}

/** Whether the value is written as a time, is a number that is a time between 1990 and 2100 in some unit, or neither. */
export function looksLike(value: unknown): "time" | "epoch" | "number" | "other" {
  if (value instanceof Date) return "time";
  const number = numberIn(value);
  if (!Number.isNaN(number)) {
    if (compactText(number)) return "epoch";
    return TIME_UNITS.some((_, i) => number > 631e6 * 1000 ** i && number < 4103e6 * 1000 ** i) ? "epoch" : "number";
  }
  if (typeof value !== "string") return "other";
  const text = value.trim();
  return Number.isNaN(parseTimeText(text, orderShownBy(text) === "month-first" ? "month-first" : "day-first", "UTC"))
    ? "other"
    : "time";
}

export interface TimeReader {
  /** Epoch milliseconds, or NaN. */
  readonly read: (value: unknown) => number;
  /** How the column is read, in words. */
  readonly description: string;
}

/** Works out how a column writes its times. `unit` is set where it is known. */
export function timeReader(column: StoredColumn, rows: number, options: CaptureOptions, unit?: TimeUnit): TimeReader {
  const sample: unknown[] = [];
  for (let row = 0; row < rows && sample.length < SAMPLE; row++)
    if (!column.isMissing(row)) sample.push(column.raw(row));
  const numbers = sample.map(numberIn).filter((number) => !Number.isNaN(number));
  const texts = sample
    .filter((value): value is string => typeof value === "string" && looksLike(value) === "time")
    .map((text) => text.trim());
  const zone = options.timeZone ?? "UTC";
  const shown = texts.some((text) => orderShownBy(text));
  const order = options.dateOrder ?? (shown ? findOrder(column, rows) : "day-first");

  const compact =
    unit === undefined &&
    numbers.length > 0 &&
    numbers.every((number) => !Number.isNaN(parseTimeText(compactText(number) ?? "", order, "UTC")));
  const numeric = numbers.length > texts.length;
  const scale = TIME_UNITS.indexOf(unit ?? unitOf(column.name, numbers, numeric, options));
  const zoned = texts.some((text) => !namesZone(text)) || compact ? `, in ${zone} where it names no zone` : "";
  const written = `text${shown ? `, ${order.replace("-", " ")}` : ""}${zoned}`;
  return {
    description:
      compact || texts.length >= Math.max(1, numbers.length)
        ? written
        : numeric
          ? `epoch ${UNIT_NAMES[TIME_UNITS[scale]]}`
          : "timestamps",
    read(value) {
      if (typeof value === "string" && !numeric) {
        const ms = parseTimeText(value.trim(), order, zone);
        if (!Number.isNaN(ms)) return ms;
      }
      if (value instanceof Date) return value.getTime();
      const asText = compact ? compactText(numberIn(value)) : undefined;
      if (asText || (compact && typeof value === "number")) return parseTimeText(asText ?? "", order, zone);
      const digits = typeof value === "string" ? digitsOf(value.trim()) : undefined;
      if (typeof value === "string" && digits === undefined) return parseTimeText(value.trim(), order, zone);
      // Among dates written out, a small number is a stray, not a moment in 1970.
      if (!numeric && looksLike(value) !== "epoch") return NaN;
      const ms =
        digits !== undefined ? fromDigits(digits, scale) : typeof value === "number" ? fromNumber(value, scale) : NaN;
      return Math.abs(ms) <= LARGEST_MS ? ms : NaN;
    },
  };
}

function fromNumber(value: number, scale: number): number {
  if (scale === 1) return Math.floor(value);
  // The margins undo the rounding of a decimal fraction, or of 19 digits, into a double.
  return Math.floor(scale === 0 ? value * 1000 + 5e-4 : scale === 2 ? value / 1000 : value / 1e6 + 5e-4);
}

/** Moves the decimal point in the text, so that nanoseconds lose nothing on the way. */
function fromDigits(digits: string, scale: number): number {
  if (digits.startsWith("-")) return fromNumber(Number(digits), scale);
  const [whole, fraction = ""] = digits.replace("+", "").split(".");
  return Number((whole + fraction.padEnd(3, "0")).slice(0, Math.max(0, whole.length + 3 - 3 * scale)));
}

function unitOf(name: string, numbers: readonly number[], numeric: boolean, options: CaptureOptions): TimeUnit {
  const median = numbers.map(Math.abs).sort((a, b) => a - b)[numbers.length >> 1] ?? 0;
  const named = UNIT_IN_NAME.exec(name.replace(/([a-z])([A-Z])/g, "$1_$2").toLowerCase());
  const inName = named && TIME_UNITS[named.slice(1).findIndex(Boolean)];
  if (median >= SMALLEST_EPOCH && (!inName || looksLike(median) === "epoch"))
    return median < 1e11 ? "s" : median < 1e14 ? "ms" : median < 1e17 ? "us" : "ns";
  const unit = inName ?? options.timeUnit;
  const fractional = numbers.find((number) => !Number.isInteger(number));
  if (unit || !numeric || fractional === undefined) return unit ?? "ms";
  throw new CaptureOptionError(
    "timeUnit",
    `${show(name)} holds numbers such as ${fractional}, too small for an epoch time, so their unit is unknown. Give ${flag("timeUnit")}.`,
  );
}

function findOrder(column: StoredColumn, rows: number): DateOrder {
  let unclear: string | undefined;
  for (let row = 0; row < rows; row++) {
    const value = column.raw(row);
    const order = typeof value === "string" && orderShownBy(value.trim());
    if (order === "either") unclear ??= value as string;
    else if (order && looksLike(value) === "time") return order;
  }
  if (unclear === undefined) return "day-first";
  throw new CaptureOptionError(
    "dateOrder",
    `${show(column.name)} has dates such as ${show(unclear)}, and none shows whether the day or the month comes first. ` +
      `Give ${flag("dateOrder")} as day-first or month-first.`,
  );
}
