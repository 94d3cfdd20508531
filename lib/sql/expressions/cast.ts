import { show } from "../../time/show.js";
import { DAY_MS } from "../../time/units.js";
import { SqlError } from "../error.js";
import type { Span } from "../syntax/ast.js";
import { formatType, isTimestamp, typeOf, type SqlType } from "../types.js";
import { apply, withNullable } from "./apply.js";
import { floorTo, timeOfDay, truncateTime } from "./calendar.js";
import type { Compiled } from "./compiled.js";
import { fromJs } from "./from-js.js";
import { fitter, isInteger, isNumeric, parseNumber } from "./numbers.js";
import { parseDate, parseTime, parseTimestamp } from "./time-text.js";
import { formatValue } from "./values.js";
import { fromWallClock, toWallClock } from "../../time/zone.js";

export { commonType, isAssignable } from "./coercion.js";

type Convert = (value: never) => unknown;

const same = (value: unknown) => value;

/** With `safe`, as TRY_CAST: a value that cannot be converted is NULL. */
export function cast(operand: Compiled, type: SqlType, zone: string, span: Span, safe = false): Compiled {
  const convert = converter(operand.type, type, zone);
  if (!convert) {
    const pair = `${formatType(operand.type)} cannot be cast to ${formatType(type)}.`;
    throw new SqlError(pair + castRemedy(operand.type, type), span);
  }
  if (convert === same) {
    return {
      type: withNullable(type, safe || operand.type.nullable),
      evaluate: operand.evaluate,
      constant: operand.constant,
    };
  }
  const attempt = (value: never) => {
    try {
      return convert(value);
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  };
  return apply(withNullable(type, safe), [operand], safe ? attempt : convert, span);
}

function castRemedy(from: SqlType, to: SqlType): string {
  if (isNumeric(from) && isTimestamp(to)) {
    return " Write TO_TIMESTAMP_LTZ(n, 3) for epoch milliseconds, or TO_TIMESTAMP_LTZ(n, 0) or TO_TIMESTAMP(FROM_UNIXTIME(n)) for seconds.";
  }
  return isTimestamp(from) && isNumeric(to) ? " For epoch seconds, write UNIX_TIMESTAMP(CAST(t AS STRING))." : "";
}

function converter(from: SqlType, to: SqlType, zone: string): Convert | undefined {
  if (from.untypedFrom) return to.name === "NULL" ? same : (value: unknown) => fromJs(value, to, zone);
  if (from.name === "NULL") return same;
  if (to.name === "STRING") return toText(from, to, zone);
  if (from.name === "STRING") return fromText(to, zone);
  if (from.name === to.name && (from.element || from.fields)) return toCollection(from, to, zone);
  if (formatType(from) === formatType(to)) return same;
  if (isNumeric(to) && from.name === "BOOLEAN") return Number;
  if (isInteger(from) && to.name === "BOOLEAN") return Boolean;
  if (isNumeric(from) && isNumeric(to)) {
    const fit = fitter(to);
    if (!isInteger(to) || (from.name !== "DOUBLE" && from.name !== "FLOAT")) return fit;
    // Java saturates a floating-point number at the range of an int.
    const limit = to.name === "BIGINT" ? Infinity : 2 ** 31;
    return (value: number) => fit(Math.min(Math.max(value || 0, -limit), limit - 1));
  }
  const isTime = (type: SqlType) => isTimestamp(type) || type.name === "DATE" || type.name === "TIME";
  if (!isTime(from) || !isTime(to) || (!isTimestamp(from) && !isTimestamp(to) && from.name !== to.name))
    return undefined;
  if (from.name === to.name) return (to.precision ?? 3) >= 3 ? same : (ms: number) => truncateTime(ms, to.precision);
  const settle = fromReading(to, zone);
  return from.name === "TIMESTAMP_LTZ" ? (ms: number) => settle(toWallClock(ms, zone)) : settle;
}

function fromReading({ name, precision }: SqlType, zone: string): (wallMs: number) => number {
  if (name === "DATE") return (ms) => floorTo(ms, DAY_MS);
  if (name === "TIME") return (ms) => truncateTime(timeOfDay(ms), precision);
  return (ms) => truncateTime(name === "TIMESTAMP" ? ms : fromWallClock(ms, zone), precision);
}

function toText(from: SqlType, { precision: length }: SqlType, zone: string): Convert {
  if (from.name === "STRING" && (length ?? Infinity) >= (from.precision ?? Infinity)) return same;
  return (value: Uint8Array) => {
    const text = from.name === "BYTES" ? new TextDecoder().decode(value) : formatValue(value, from, zone);
    return length === undefined || text.length <= length ? text : [...text].slice(0, length).join("");
  };
}

function fromText(to: SqlType, zone: string): Convert | undefined {
  const refuse = (text: string, rule = ""): never => {
    throw new RangeError(`${show(text)} cannot be cast to ${formatType(to)}. ${rule}TRY_CAST gives NULL instead.`);
  };
  if (to.name === "BYTES") return (text: string) => new TextEncoder().encode(text);
  if (to.name === "BOOLEAN") {
    return (text: string) =>
      /^(t|true|y|yes|1)$/i.test(text) || (/^(f|false|n|no|0)$/i.test(text) ? false : refuse(text));
  }
  if (isNumeric(to)) {
    const fit = fitter(to);
    return (text: string) => {
      if (!isInteger(to) && to.name !== "DECIMAL" && /^\s*(NaN|[+-]?Infinity)\s*$/.test(text)) return Number(text);
      const number = parseNumber(text);
      if (Number.isNaN(number)) refuse(text);
      const fitted = fit(number);
      return isInteger(to) && (/e/i.test(text) || fitted !== Math.trunc(number)) ? refuse(text) : fitted;
    };
  }
  const [parse, example] = isTimestamp(to)
    ? [parseTimestamp, "2024-12-08 10:30:00.000"]
    : to.name === "DATE"
      ? [parseDate, "2024-12-08"]
      : [to.name === "TIME" ? parseTime : undefined, "10:30:00"];
  if (!parse) return undefined;
  const settle = fromReading(to, zone);
  return (text: string) => {
    const ms = parse(text);
    return Number.isNaN(ms) ? refuse(text, `It must look like '${example}'. `) : settle(ms);
  };
}

function toCollection(from: SqlType, to: SqlType, zone: string): Convert | undefined {
  const partsOf = (type: SqlType) =>
    type.fields?.map((field) => field.type) ?? [type.element as SqlType, type.key ?? typeOf("NULL")];
  const [sources, targets] = [partsOf(from), partsOf(to)];
  if (sources.length !== targets.length) return undefined;
  const converters = sources.map((source, i) => converter(source, targets[i], zone));
  if (converters.includes(undefined)) return undefined;
  const part = (i: number, value: unknown) => (value === null ? null : converters[i]?.(value as never));
  if (to.name === "ARRAY") return (items: unknown[]) => items.map((item) => part(0, item));
  if (to.name === "MAP") {
    return (map: Map<unknown, unknown>) => new Map([...map].map(([key, item]) => [part(1, key), part(0, item)]));
  }
  const names = (from.fields ?? []).map(({ name }) => name);
  return (row: Record<string, unknown>) =>
    Object.fromEntries((to.fields ?? []).map(({ name }, i) => [name, part(i, row[names[i]])]));
}
