import { DAY_MS } from "../../../time/units.js";
import { SqlError, unsupported } from "../../error.js";
import { formatType, typeOf, type SqlType } from "../../types.js";
import { apply } from "../apply.js";
import { BIGINT, BOOLEAN, INT, overload, type Family, type Site } from "../builtin.js";
import { addMonths, FIELDS, monthsBetween, startOf, timeOfDay, UNIT_MONTHS, UNIT_MS } from "../calendar.js";
import type { Compiled } from "../compiled.js";
import { fromWallClock, toWallClock } from "../../../time/zone.js";
import { unify } from "./logic.js";

const TIME_OF_DAY = ["HOUR", "MINUTE", "SECOND", "MILLISECOND", "MICROSECOND", "NANOSECOND"];

/** The zone whose clocks a value of this type is read on. */
export function zoneOf({ name }: SqlType, zone: string): string {
  return name === "TIMESTAMP_LTZ" ? zone : "UTC";
}

function unitOf({ name, args, span }: Site, index: number): string {
  const unit = args[index].symbol as string;
  if (UNIT_MS[unit] ?? UNIT_MONTHS[unit]) return unit;
  throw unsupported(`${name} by ${unit}`, span, "Use a unit from MILLISECOND to YEAR.");
}

/** Adds milliseconds, or months. Flink adds to the instant, so a day is 24 hours even when the clocks change. */
function adder({ name }: SqlType, months: boolean): (ms: number, amount: number) => number {
  if (name === "TIME") return (ms, amount) => (months ? ms : timeOfDay(ms + amount));
  if (months) return addMonths;
  return name === "DATE" ? (ms, amount) => ms + Math.trunc(amount / DAY_MS) * DAY_MS : (ms, amount) => ms + amount;
}

function shifted(time: Compiled, interval: Compiled, sign: number, { span }: Site): Compiled {
  const add = adder(time.type, interval.type.name === "INTERVAL_MONTHS");
  return apply(time.type, [time, interval], (ms: number, amount: number) => add(ms, sign * amount), span);
}

function timestampAdd(site: Site): Compiled {
  const unit = unitOf(site, 0);
  const [, count, time] = site.args;
  const widened = time.type.name === "DATE" && TIME_OF_DAY.includes(unit);
  const type = widened ? typeOf("TIMESTAMP", false, { precision: 6 }) : time.type;
  const add = adder(type, unit in UNIT_MONTHS);
  const size = (UNIT_MONTHS[unit] ?? UNIT_MS[unit]) as number;
  return apply(type, [time, count], (ms: number, amount: number) => add(ms, amount * size), site.span);
}

function timestampDiff(site: Site): Compiled {
  const unit = unitOf(site, 0);
  const [, from, to] = site.args;
  const names = [from.type.name, to.type.name].filter((name) => name !== "NULL");
  if (new Set(names).size > 1 && (names.includes("TIMESTAMP_LTZ") || names.includes("TIME"))) {
    const types = `${formatType(from.type)} and ${formatType(to.type)}`;
    throw new SqlError(`TIMESTAMPDIFF cannot mix ${types}. CAST one to the type of the other.`, site.span);
  }
  const months = UNIT_MONTHS[unit];
  const stepMs = UNIT_MS[unit] as number;
  // Flink counts whole seconds first, even when it is asked for milliseconds.
  const elapsed = (a: number, b: number) => Math.trunc((b - a) / 1000) * 1000;
  const count = (a: number, b: number) => (months ? monthsBetween(a, b) / months : elapsed(a, b) / stepMs) | 0;
  return apply(INT, [from, to], count, site.span);
}

function extract(unit: string, time: Compiled, { zone, span }: Site): Compiled {
  const { name } = time.type;
  if (name === "TIME" && !TIME_OF_DAY.includes(unit)) throw new SqlError(`A TIME has no ${unit}.`, span);
  const [field, clocks] = [FIELDS[unit], zoneOf(time.type, zone)];
  return apply(BIGINT, [time], (ms: number) => field(new Date(toWallClock(ms, clocks))), span);
}

function extractFromInterval({ args: [{ symbol: unit = "" }, interval], span }: Site): Compiled {
  const months = interval.type.name === "INTERVAL_MONTHS";
  const sizes: Record<string, [number, number] | undefined> = months
    ? { YEAR: [12, Infinity], MONTH: [1, 12] }
    : { DAY: [DAY_MS, Infinity], HOUR: [3_600_000, 24], MINUTE: [60_000, 60], SECOND: [1000, 60] };
  const size = sizes[unit];
  if (!size) throw unsupported(`EXTRACT of ${unit} from this interval`, span);
  return apply(BIGINT, [interval], (value: number) => (Math.trunc(value / size[0]) % size[1]) + 0, span);
}

function rounding(up: boolean) {
  return overload("datetime, unit", (site) => {
    const unit = unitOf(site, 1);
    const [{ type }] = site.args;
    const zone = zoneOf(type, site.zone);
    const run = (ms: number) => {
      const wallMs = toWallClock(ms, zone);
      // From a week up, Flink looks at the date alone, so noon on the 1st rounds up to that same midnight.
      const seenMs = unit === "WEEK" || unit in UNIT_MONTHS ? startOf("DAY", wallMs) : wallMs;
      const rounded = startOf(unit, wallMs, up && startOf(unit, wallMs) < seenMs ? 1 : 0);
      // Flink goes back by the offset it came with, whatever the offset at the result.
      return type.name === "TIME"
        ? timeOfDay(rounded)
        : unit in UNIT_MONTHS
          ? fromWallClock(rounded, zone)
          : rounded - (wallMs - ms);
    };
    return apply(type, [site.args[0]], run, site.span);
  });
}

/** A period ends at a time, or after an interval. Its ends may come in either order, and both count. */
function overlaps(site: Site): Compiled {
  const ends = site.args.map((arg, at) =>
    arg.type.name.startsWith("INTERVAL") ? shifted(site.args[at - 1], arg, 1, site) : arg,
  );
  const test = (a: number, b: number, c: number, d: number) =>
    Math.max(a, b) >= Math.min(c, d) && Math.max(c, d) >= Math.min(a, b);
  return apply(BOOLEAN, unify(ends, site)[1], test, site.span);
}

const field = (unit: string) => overload("datetime", (site) => extract(unit, site.args[0], site));

export const TIME_ARITHMETIC: Family = {
  "+": [
    overload("datetime, interval", (site) => shifted(site.args[0], site.args[1], 1, site)),
    overload("interval, datetime", (site) => shifted(site.args[1], site.args[0], 1, site)),
  ],
  "-": overload("datetime, interval", (site) => shifted(site.args[0], site.args[1], -1, site)),
  OVERLAPS: overload("datetime, any, datetime, any", overlaps),
  TIMESTAMPADD: overload("unit, integer, datetime", timestampAdd),
  TIMESTAMPDIFF: overload("unit, datetime, datetime", timestampDiff),
  EXTRACT: [
    overload("unit, datetime", (site) => extract(site.args[0].symbol as string, site.args[1], site)),
    overload("unit, interval", extractFromInterval),
  ],
  FLOOR: rounding(false),
  "CEIL|CEILING": rounding(true),
  ...Object.fromEntries(
    ["YEAR", "QUARTER", "MONTH", "WEEK", "HOUR", "MINUTE", "SECOND"].map((unit) => [unit, field(unit)]),
  ),
  DAYOFYEAR: field("DOY"),
  DAYOFMONTH: field("DAY"),
  DAYOFWEEK: field("DOW"),
};
