import { DAY_MS } from "../../../time/units.js";
import { typeOf } from "../../types.js";
import { apply } from "../apply.js";
import { BIGINT, orNull, overload, STRING, type Family, type Site } from "../builtin.js";
import { floorTo } from "../calendar.js";
import { shift } from "../numbers.js";
import { TimePattern } from "../time-pattern.js";
import { formatTimestamp, parseDate, parseTimestamp } from "../time-text.js";
import { fromWallClock, toWallClock } from "../../../time/zone.js";
import { prepared } from "./prepared.js";
import { zoneOf } from "./time-arithmetic.js";

const DEFAULT_PATTERN = "yyyy-MM-dd HH:mm:ss";
const TIMESTAMP = typeOf("TIMESTAMP", true, { precision: 3 });
const INSTANT = typeOf("TIMESTAMP_LTZ", true, { precision: 3 });
const DATE = typeOf("DATE");
/** The years 0000 to 9999. */
const [FIRST_MS, LAST_MS] = [-62_167_219_200_000, 253_402_300_799_999];

const patternAt = (site: Site, legacy = false) => prepared(site, 1, (text) => new TimePattern(text, legacy));
const unlessNaN = (ms: number) => (Number.isNaN(ms) ? null : ms);

/** Falls back on the standard form, as DateTimeUtils.parseTimestampData does. */
function readingOf(text: string, pattern?: TimePattern): number | null {
  return pattern?.parse(text)?.wallMs ?? unlessNaN(parseTimestamp(pattern ? text.trim() : text));
}

function formatInstant(pattern: TimePattern, ms: number, zone: string): string {
  const wallMs = toWallClock(ms, zone);
  return pattern.format(wallMs, wallMs - ms, zone);
}

function fromEpoch(value: number, precision = 3): number | null {
  if (precision < 0 || precision > 9) {
    throw new RangeError(`The precision is ${precision}. It must be from 0 to 9: 0 for seconds, 3 for milliseconds.`);
  }
  const ms = Math.trunc(precision !== 3 && Number.isFinite(value) ? shift(value, 3 - precision) : value);
  return ms >= FIRST_MS && ms <= LAST_MS ? ms : null;
}

export const TIME_CONVERSION: Family = {
  TO_TIMESTAMP: overload("string, string?", (site) => {
    const pattern = patternAt(site);
    const read = (text: string, format?: string) => readingOf(text, format === undefined ? format : pattern(format));
    return apply(TIMESTAMP, site.args, read, site.span);
  }),
  TO_TIMESTAMP_LTZ: [
    overload("number, integer?", ({ args, span }) => {
      const type = { ...INSTANT, precision: Math.max(3, Number(args.at(1)?.constant?.value ?? 3)) };
      // DateTimeUtils.toTimestampData drops the fraction of a DECIMAL, though not of a DOUBLE.
      const whole = (value: number, precision?: number) => fromEpoch(Math.trunc(value), precision);
      return apply(type, args, args[0].type.name === "DECIMAL" ? whole : fromEpoch, span);
    }),
    overload("string, string?, string?", (site) => {
      const pattern = patternAt(site);
      // ToTimestampLtzFunction reads text as UTC, whatever the local time zone.
      const read = (text: string, format?: string, zone = "UTC") => {
        const wallMs = readingOf(text, format === undefined ? format : pattern(format));
        return wallMs === null ? null : fromWallClock(wallMs, zone);
      };
      return apply(INSTANT, site.args, read, site.span);
    }),
  ],
  TO_DATE: overload("string, string?", (site) => {
    const pattern = patternAt(site, true);
    const read = (text: string, format?: string) => {
      if (format === undefined) return unlessNaN(parseDate(text));
      const found = pattern(format).parse(text);
      return found && floorTo(found.wallMs - (found.offsetMs ?? 0), DAY_MS);
    };
    return apply(DATE, site.args, read, site.span);
  }),
  FROM_UNIXTIME: overload("number, string?", (site) => {
    const pattern = patternAt(site, true);
    const write = (seconds: number, format = DEFAULT_PATTERN) => {
      if (!(Math.abs(seconds) < 8e12)) throw new RangeError(`${seconds} is too large for epoch seconds.`);
      return formatInstant(pattern(format), Math.trunc(seconds) * 1000, site.zone);
    };
    return apply(orNull(STRING), site.args, write, site.span);
  }),
  UNIX_TIMESTAMP: overload("string, string?", (site) => {
    const pattern = patternAt(site, true);
    const read = (text: string, format = DEFAULT_PATTERN) => {
      const found = pattern(format).parse(text);
      // Flink's answer to text that it cannot read is Long.MIN_VALUE.
      if (!found) return -(2 ** 63);
      const { wallMs, offsetMs } = found;
      return Math.trunc((offsetMs === undefined ? fromWallClock(wallMs, site.zone, true) : wallMs - offsetMs) / 1000);
    };
    return apply(BIGINT, site.args, read, site.span);
  }),
  DATE_FORMAT: [
    overload("timestamp, string", (site) => {
      const [pattern, zone] = [patternAt(site), zoneOf(site.args[0].type, site.zone)];
      const write = (ms: number, format: string) => formatInstant(pattern(format), ms, zone);
      return apply(orNull(STRING), site.args, write, site.span);
    }),
    overload("string, string", (site) => {
      const [pattern, standard] = [patternAt(site, true), new TimePattern(DEFAULT_PATTERN, true)];
      const write = (text: string, format: string) => {
        const found = standard.parse(text);
        return found && pattern(format).format(found.wallMs);
      };
      return apply(orNull(STRING), site.args, write, site.span);
    }),
  ],
  CONVERT_TZ: overload("string, string, string", ({ args, span }) => {
    const standard = new TimePattern(DEFAULT_PATTERN, true);
    const convert = (text: string, from: string, to: string) => {
      const found = standard.parse(text);
      return found && formatTimestamp(toWallClock(fromWallClock(found.wallMs, from, true), to), 0);
    };
    return apply(orNull(STRING), args, convert, span);
  }),
};
