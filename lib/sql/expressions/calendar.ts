import { DAY_MS } from "../../time/units.js";

// Arithmetic on wall-clock readings, which are held as if they were UTC.

export const UNIT_MS: Readonly<Record<string, number | undefined>> = {
  WEEK: 7 * DAY_MS,
  DAY: DAY_MS,
  HOUR: 3_600_000,
  MINUTE: 60_000,
  SECOND: 1000,
  MILLISECOND: 1,
};

export const UNIT_MONTHS: Readonly<Record<string, number | undefined>> = { YEAR: 12, QUARTER: 3, MONTH: 1 };

export function floorTo(ms: number, stepMs: number): number {
  return Math.floor(ms / stepMs) * stepMs;
}

export function timeOfDay(ms: number): number {
  return ms - floorTo(ms, DAY_MS);
}

/** Drops the fractional digits that a type of this precision does not hold. */
export function truncateTime(ms: number, precision = 3): number {
  return precision >= 3 ? ms : floorTo(ms, 10 ** (3 - precision));
}

/** `month` counts from 0, and both it and `day` may overflow. Unlike Date.UTC, it takes the year 99 for the year 99. */
export function midnight(year: number, month: number, day = 1): number {
  return new Date(0).setUTCFullYear(year, month, day);
}

/** A day that the target month lacks becomes its last. */
export function addMonths(ms: number, months: number): number {
  const date = new Date(ms);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const sum = Math.min(midnight(year, month, date.getUTCDate()), midnight(year, month + 1, 0)) + timeOfDay(ms);
  if (Number.isNaN(sum)) throw new RangeError("The result is outside the range of dates.");
  return sum;
}

/** Whole months, as DateTimeUtils.subtractMonths counts them. */
export function monthsBetween(fromMs: number, toMs: number): number {
  const [fromDay, toDay] = [floorTo(fromMs, DAY_MS), floorTo(toMs, DAY_MS)];
  const months = toDay < fromDay ? 0 - wholeMonths(toDay, fromDay) : wholeMonths(fromDay, toDay);
  return addMonths(fromDay, months) === toDay && timeOfDay(toMs) < timeOfDay(fromMs) ? months - 1 : months;
}

function wholeMonths(fromMs: number, toMs: number): number {
  const [from, to] = [new Date(fromMs), new Date(toMs)];
  const months = (to.getUTCFullYear() - from.getUTCFullYear()) * 12 + to.getUTCMonth() - from.getUTCMonth();
  return addMonths(fromMs, months) > toMs ? months - 1 : months;
}

/** The start of the unit that holds `ms`, or with `ahead`, of a later one. Weeks start on Sunday. */
export function startOf(unit: string, ms: number, ahead = 0): number {
  const months = UNIT_MONTHS[unit];
  const date = new Date(ms);
  if (months) return midnight(date.getUTCFullYear(), floorTo(date.getUTCMonth(), months) + ahead * months);
  const stepMs = UNIT_MS[unit] as number;
  return (unit === "WEEK" ? floorTo(ms, DAY_MS) - date.getUTCDay() * DAY_MS : floorTo(ms, stepMs)) + ahead * stepMs;
}

const dayOfYear = (date: Date) => Math.floor((date.getTime() - midnight(date.getUTCFullYear(), 0)) / DAY_MS) + 1;
/** An ISO week belongs to the year of its Thursday. */
const thursday = (date: Date) => new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY_MS);

/** What EXTRACT gives for each unit. */
export const FIELDS: Readonly<Record<string, (date: Date) => number>> = {
  MILLENNIUM: (date) => Math.ceil(date.getUTCFullYear() / 1000),
  CENTURY: (date) => Math.ceil(date.getUTCFullYear() / 100),
  DECADE: (date) => Math.floor(date.getUTCFullYear() / 10),
  YEAR: (date) => date.getUTCFullYear(),
  ISOYEAR: (date) => thursday(date).getUTCFullYear(),
  QUARTER: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
  MONTH: (date) => date.getUTCMonth() + 1,
  WEEK: (date) => Math.ceil(dayOfYear(thursday(date)) / 7),
  DAY: (date) => date.getUTCDate(),
  DOY: dayOfYear,
  DOW: (date) => date.getUTCDay() + 1,
  ISODOW: (date) => date.getUTCDay() || 7,
  HOUR: (date) => date.getUTCHours(),
  MINUTE: (date) => date.getUTCMinutes(),
  SECOND: (date) => date.getUTCSeconds(),
  MILLISECOND: (date) => date.getUTCMilliseconds(),
  MICROSECOND: (date) => date.getUTCMilliseconds() * 1e3,
  NANOSECOND: (date) => date.getUTCMilliseconds() * 1e6,
  EPOCH: (date) => Math.trunc(date.getTime() / 1000),
};
