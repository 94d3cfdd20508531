import { DAY_MS } from "./units.js";
import { fromWallClock } from "./zone.js";

const MONTH_DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const DAYS_BEFORE_MONTH = MONTH_DAYS.map((_, month) => MONTH_DAYS.slice(0, month).reduce((sum, days) => sum + days, 0));
/** From the start of the year 1 to 1970. */
const EPOCH_DAYS = 719_162;
const MAX_FRACTION_DIGITS = 9;
const ZONE = /^\s?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)$/i;

/**
 * Reads an ISO 8601 or SQL timestamp, `2024-10-06[T10:00[:00[.123456789]][Z|UTC|+02[:00]]]`, with a space or a `T`.
 * Gives epoch milliseconds, rounded down, or NaN. Text that names no zone is in `zone`.
 *
 * Date.parse reads such text in the machine's zone and accepts 30 February, and a pattern is slow for a whole file.
 */
export function parseTimestamp(text: string, zone: string): number {
  if (text[4] !== "-" || text[7] !== "-") return NaN;
  let wallMs = epochDay(digits(text, 0, 4), digits(text, 5, 2), digits(text, 8, 2)) * DAY_MS;
  let at = 10;
  if (text.length > at) {
    if ((text[10] !== "T" && text[10] !== " " && text[10] !== "t") || text[13] !== ":") return NaN;
    const hasSeconds = text.length > 16 && text[16] === ":";
    const [hour, minute, second] = [digits(text, 11, 2), digits(text, 14, 2), hasSeconds ? digits(text, 17, 2) : 0];
    if (hour > 23 || minute > 59 || second > 59) return NaN;
    wallMs += ((hour * 60 + minute) * 60 + second) * 1000;
    at = hasSeconds ? 19 : 16;
    if (hasSeconds && text.length > at && (text[at] === "." || text[at] === ",")) {
      const first = ++at;
      while (at - first < MAX_FRACTION_DIGITS && digits(text, at, 1) >= 0) at++;
      const count = at - first;
      if (count === 0) return NaN;
      wallMs += count >= 3 ? digits(text, first, 3) : digits(text, first, count) * (count === 1 ? 100 : 10);
    }
  }
  if (Number.isNaN(wallMs)) return NaN;
  return at === text.length ? fromWallClock(wallMs, zone) : wallMs - offsetMs(text.slice(at));
}

/** The number that `count` digits make, or NaN if they are not all there. */
function digits(text: string, start: number, count: number): number {
  if (start + count > text.length) return NaN;
  let number = 0;
  for (let at = start; at < start + count; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return NaN;
    number = number * 10 + digit;
  }
  return number;
}

/** Days since 1970, or NaN if there is no such date. */
function epochDay(year: number, month: number, day: number): number {
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  if (!(day >= 1 && day <= MONTH_DAYS[month - 1] + (month === 2 ? leapDay : 0))) return NaN;
  const past = year - 1;
  const daysBeforeYear = past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return daysBeforeYear + DAYS_BEFORE_MONTH[month - 1] + (month > 2 ? leapDay : 0) + day - 1 - EPOCH_DAYS;
}

function offsetMs(text: string): number {
  if (text === "Z") return 0;
  const match = ZONE.exec(text);
  if (!match) return NaN;
  const [hours, minutes] = [Number(match[2] ?? 0), Number(match[3] ?? 0)];
  return hours > 18 || minutes > 59 ? NaN : (match[1] === "-" ? -60_000 : 60_000) * (hours * 60 + minutes);
}
