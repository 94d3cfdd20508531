import { toEpochMs } from "../../time/instant.js";
import { show } from "../../time/show.js";
import { DAY_MS } from "../../time/units.js";
import { formatType, type SqlType } from "../types.js";
import { floorTo, truncateTime } from "./calendar.js";
import { fitter, isInteger, parseNumber } from "./numbers.js";
import { parseTime } from "./time-text.js";
import { fromWallClock } from "../../time/zone.js";

const ZONELESS = /^\d{4}-\d\d-\d\d(?:[T ][\d:.,]+)?$/i;
const MAX_TIME_MS = 253_402_300_799_999;

/** A user's JavaScript value as a value of `type`. Text with no zone is read in `zone` for a TIMESTAMP_LTZ. */
export function fromJs(value: unknown, type: SqlType, zone: string): unknown {
  if (value === null || value === undefined) return null;
  const refuse = (rule: string): never => {
    throw new RangeError(`${show(value)} does not fit ${formatType(type)}. ${rule}`);
  };
  const isObject = typeof value === "object" && !Array.isArray(value) && !(value instanceof Date);
  switch (type.name) {
    case "STRING":
      if (value instanceof Date) return show(value);
      if (typeof value === "string") return value;
      return typeof value === "object" || typeof value === "function" ? refuse("Give text.") : show(value);
    case "BOOLEAN":
      if (typeof value === "string" && /^(true|false)$/i.test(value)) return value.toLowerCase() === "true";
      return typeof value === "boolean" ? value : refuse("Give true or false.");
    case "BYTES":
      if (typeof value === "string") return new TextEncoder().encode(value);
      return value instanceof Uint8Array ? value : refuse("Give a Uint8Array or text.");
    case "TIME": {
      const ms = typeof value === "string" ? parseTime(value) : typeof value === "number" ? Math.floor(value) : NaN;
      if (ms >= 0 && ms < DAY_MS) return truncateTime(ms, type.precision);
      return refuse('Give text like "10:30:00", or milliseconds after midnight.');
    }
    case "DATE":
    case "TIMESTAMP":
    case "TIMESTAMP_LTZ": {
      const ms = toEpochMs(value);
      if (!(Math.abs(ms) <= MAX_TIME_MS)) {
        refuse('Give epoch milliseconds, a Date, or text like "2024-12-08 10:30:00", up to the year 9999.');
      }
      if (type.name === "DATE") return floorTo(ms, DAY_MS);
      const local = type.name === "TIMESTAMP_LTZ" && typeof value === "string" && ZONELESS.test(value.trim());
      return truncateTime(local ? fromWallClock(ms, zone) : ms, type.precision);
    }
    case "ARRAY":
      if (!Array.isArray(value)) return refuse("Give an array.");
      return Array.from(value, (item) => fromJs(item, type.element as SqlType, zone));
    case "MAP":
      if (!isObject) return refuse("Give a Map or an object.");
      return new Map(
        (value instanceof Map ? [...value] : Object.entries(value)).map(([key, item]) => [
          fromJs(key, type.key as SqlType, zone),
          fromJs(item, type.element as SqlType, zone),
        ]),
      );
    case "ROW": {
      if (!isObject) return refuse("Give an object.");
      const own = (name: string) => (Object.hasOwn(value, name) ? (value as Record<string, unknown>)[name] : null);
      return Object.fromEntries((type.fields ?? []).map(({ name, type }) => [name, fromJs(own(name), type, zone)]));
    }
    default:
      return numberFromJs(value, type, refuse);
  }
}

function numberFromJs(value: unknown, type: SqlType, refuse: (rule: string) => never): number {
  const numeric = typeof value === "number" || typeof value === "bigint" || value instanceof Date;
  const number = typeof value === "string" ? parseNumber(value) : numeric ? Number(value) : NaN;
  if (Number.isNaN(number) && typeof value !== "number") refuse("Give a number.");
  if (isInteger(type) && !Number.isSafeInteger(number)) refuse("Give a whole number between -2^53 and 2^53.");
  const fitted = fitter(type)(number);
  return fitted === null || (isInteger(type) && fitted !== number) ? refuse("Declare a wider type.") : fitted;
}
