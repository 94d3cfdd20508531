import { DAY_MS } from "../../time/units.js";
import { midnight } from "./calendar.js";

const DATE_TIME = /^(\d{4})-(\d\d?)-(\d\d?)(?: (\d\d?):(\d\d?):(\d\d?)(?:\.(\d{0,9}))?)?$/;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d{0,9}))?)?)?$/;

/** `2024-12-08 10:30:00.000`, with as many fractional digits as the precision. */
export function formatTimestamp(wallMs: number, precision: number): string {
  const date = new Date(wallMs);
  if (Number.isNaN(date.getTime())) return String(wallMs);
  const text = date.toISOString().replace("T", " ");
  return text.slice(0, -5) + (precision > 0 ? `.${text.slice(-4, -1).padEnd(precision, "0").slice(0, precision)}` : "");
}

export function formatDate(wallMs: number): string {
  return formatTimestamp(wallMs, 0).split(" ")[0];
}

export function formatTime(ms: number, precision: number): string {
  return formatTimestamp(ms, precision).slice(11);
}

/** `+1 02:30:00.000` */
export function formatInterval(ms: number): string {
  return `${ms < 0 ? "-" : "+"}${Math.floor(Math.abs(ms) / DAY_MS)} ${formatTime(Math.abs(ms) % DAY_MS, 3)}`;
}

/** `+1-06` */
export function formatMonths(months: number): string {
  const size = Math.abs(months);
  return `${months < 0 ? "-" : "+"}${Math.floor(size / 12)}-${String(size % 12).padStart(2, "0")}`;
}

export function fractionMs(digits = ""): number {
  return Number(digits.padEnd(3, "0").slice(0, 3));
}

/** As Flink reads fields: the 30th of February is its last day, and 24:00:00 is the next midnight. Otherwise NaN. */
export function assemble([year, month, day, hour, minute, second]: readonly number[], ms: number): number {
  const timeMs = ((hour * 60 + minute) * 60 + second) * 1000 + ms;
  if (month < 1 || month > 12 || day < 1 || day > 31 || minute > 59 || second > 59 || timeMs > DAY_MS) return NaN;
  return Math.min(midnight(year, month - 1, day), midnight(year, month, 0)) + timeMs;
}

/** Reads text as CAST does, which takes neither a `T` nor a zone. NaN if it is no timestamp. */
export function parseTimestamp(text: string): number {
  const match = DATE_TIME.exec(text);
  if (!match) return NaN;
  const fields = match.slice(1, 7).map((part) => Number(part ?? 0));
  return assemble(fields, fractionMs(match[7]));
}

export function parseDate(text: string): number {
  const match = /^(\d{1,4})(?:-(\d\d?)(?:-(\d\d?))?)?$/.exec(text.trim().split(" ", 1)[0]);
  if (!match) return NaN;
  const [year, month, day] = match.slice(1).map((part) => Number(part ?? 1));
  const ms = assemble([year, month, day, 0, 0, 0], 0);
  return new Date(ms).getUTCDate() === day ? ms : NaN;
}

export function parseTime(text: string): number {
  const match = TIME.exec(text.trim());
  if (!match) return NaN;
  const ms = assemble([1970, 1, 1, ...match.slice(1, 4).map((part) => Number(part ?? 0))], fractionMs(match[4]));
  return ms < DAY_MS ? ms : NaN;
}
