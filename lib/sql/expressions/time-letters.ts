// What the letters of a Java date pattern stand for, in the US locale, where weeks start on Sunday.
import { DAY_MS } from "../../time/units.js";
import { FIELDS, midnight, timeOfDay } from "./calendar.js";
import { assemble } from "./time-text.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const QUARTERS = ["1st", "2nd", "3rd", "4th"].map((rank) => `${rank} quarter`);

/** A week belongs to the year of its Saturday. */
const saturday = (date: Date) => new Date(date.getTime() + (6 - date.getUTCDay()) * DAY_MS);

export const NUMBERS: Readonly<Record<string, (date: Date) => number>> = {
  G: () => 1,
  y: FIELDS.YEAR,
  Y: (date) => saturday(date).getUTCFullYear(),
  Q: FIELDS.QUARTER,
  M: FIELDS.MONTH,
  w: (date) => Math.ceil(FIELDS.DOY(saturday(date)) / 7),
  W: (date) => Math.ceil((date.getUTCDate() + 6 - date.getUTCDay()) / 7),
  d: FIELDS.DAY,
  D: FIELDS.DOY,
  F: (date) => Math.ceil(date.getUTCDate() / 7),
  E: FIELDS.DOW,
  e: FIELDS.DOW,
  u: FIELDS.ISODOW,
  a: (date) => (date.getUTCHours() < 12 ? 1 : 2),
  H: FIELDS.HOUR,
  k: (date) => date.getUTCHours() || 24,
  K: (date) => date.getUTCHours() % 12,
  h: (date) => date.getUTCHours() % 12 || 12,
  m: FIELDS.MINUTE,
  s: FIELDS.SECOND,
  S: FIELDS.MILLISECOND,
  n: FIELDS.NANOSECOND,
  A: (date) => timeOfDay(date.getTime()),
  N: (date) => timeOfDay(date.getTime()) * 1e6,
};

/** The words for the values 1, 2 and so on, if a letter that is repeated `width` times is written in words. */
export function wordsFor(letter: string, width: number, legacy: boolean): readonly string[] | undefined {
  const sized = (names: readonly string[]) =>
    names.map((name) => (width < 4 ? name.slice(0, 3) : width > 4 && !legacy ? name[0] : name));
  if (letter === "a") return ["AM", "PM"];
  if (letter === "G") return [width === 4 && !legacy ? "Anno Domini" : "AD"];
  if (letter === "E" || (letter === "e" && width > 2)) return sized(DAYS);
  if (letter === "M" && width > 2) return sized(MONTHS);
  if (letter === "Q" && width > 2) return width > 3 ? QUARTERS : ["Q1", "Q2", "Q3", "Q4"];
  return undefined;
}

/** What was read, by letter. `S` is in milliseconds. */
export type Fields = Partial<Record<string, number>>;

/**
 * The reading that DateTimeFormatter and Flink make of the fields, or NaN. Flink takes a field that the formatter
 * cannot work out as 1970, 1 or 0: the year of `YYYY-MM-dd`, and the hour of `hh` with no AM or PM.
 */
export function strictReading(read: Fields): number {
  const hourOfHalf = read.K ?? read.h;
  if ((read.h ?? 1) < 1 || (hourOfHalf ?? 0) > 12) return NaN;
  const inHalves = hourOfHalf === undefined || read.a === undefined ? 0 : (hourOfHalf % 12) + (read.a - 1) * 12;
  const hour = read.H ?? (read.k === undefined ? inHalves : read.k % 24);
  const day = dayOf(read, read.e ?? read.E);
  const date = day === undefined ? [read.y ?? 1970, read.M ?? 1, read.d ?? 1] : [1970, 1, 1];
  const fractionMs = read.S ?? Math.floor((read.n ?? 0) / 1e6);
  const ofDayMs = read.A ?? Math.floor((read.N ?? 0) / 1e6);
  const wallMs = (day ?? 0) + assemble([...date, hour, read.m ?? 0, read.s ?? 0], fractionMs) + ofDayMs;
  const isWholeDate = day !== undefined || [read.y, read.M, read.d].every((field) => field !== undefined);
  const disagrees = (letter: string) =>
    read[letter] !== undefined && read[letter] !== NUMBERS[letter](new Date(wallMs));
  return isWholeDate && hour < 24 && ["M", "D", "E", "Q"].some(disagrees) ? NaN : wallMs;
}

/** The reading that SimpleDateFormat makes of them. A field that is too large runs over into the next. */
export function lenientReading(read: Fields): number {
  const weekday = read.u === undefined ? read.E : (read.u % 7) + 1;
  const byWeek = read.Y !== undefined || read.w !== undefined;
  const week = byWeek ? { ...read, Y: read.Y ?? read.y ?? 1970, w: read.w ?? 1 } : read;
  const day = dayOf(week, weekday ?? 1) ?? midnight(read.y ?? 1970, (read.M ?? 1) - 1, read.d ?? 1);
  const hourOfHalf = read.K ?? (read.h === 12 ? 0 : (read.h ?? 0));
  const hour = read.H ?? (read.k === undefined ? hourOfHalf + ((read.a ?? 1) - 1) * 12 : read.k % 24);
  return day + ((hour * 60 + (read.m ?? 0)) * 60 + (read.s ?? 0)) * 1000 + (read.S ?? 0);
}

/** The day, if it is given by its week or by its number in the year. */
function dayOf({ y, Y, w, d, D }: Fields, weekday: number | undefined): number | undefined {
  if (Y !== undefined && w !== undefined && weekday !== undefined)
    return midnight(Y, 0, (w - 1) * 7 + weekday - new Date(midnight(Y, 0)).getUTCDay());
  return y !== undefined && D !== undefined && d === undefined ? midnight(y, 0, D) : undefined;
}
