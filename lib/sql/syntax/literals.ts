import { toEpochMs } from "../../time/instant.js";
import { SqlError, unknownName } from "../error.js";
import { typeOf } from "../types.js";
import type { Literal, Name, Span } from "./ast.js";

const DAY_TIME_MS = new Map([
  ["WEEK", 604_800_000],
  ["DAY", 86_400_000],
  ["HOUR", 3_600_000],
  ["MINUTE", 60_000],
  ["SECOND", 1000],
]);
const MONTHS = new Map([
  ["YEAR", 12],
  ["QUARTER", 3],
  ["MONTH", 1],
]);
const OTHER_UNITS = "MILLENNIUM CENTURY DECADE ISOYEAR DOY DOW ISODOW EPOCH MILLISECOND MICROSECOND NANOSECOND".split(
  " ",
);
const UNITS = [...MONTHS.keys(), ...DAY_TIME_MS.keys(), ...OTHER_UNITS];

/** The singular of a time unit's keyword, if it is one. */
export function timeUnit(word: string): string | undefined {
  const singular = word.toUpperCase().replace(/^SQL_TSI_|S$/g, "");
  return UNITS.includes(singular) ? singular : undefined;
}

export function textLiteral(value: string): Literal {
  return { kind: "literal", value, type: typeOf("STRING", false) };
}

export function numberLiteral(image: string, span: Span): Literal {
  const value = Number(image);
  if (!Number.isFinite(value)) throw new SqlError("This number is too large for a DOUBLE.", span);
  if (/e/i.test(image)) return { kind: "literal", value, type: typeOf("DOUBLE", false) };
  const [whole, fraction = ""] = image.split(".");
  if (!image.includes(".") && Math.abs(value) <= 2 ** 63)
    return { kind: "literal", value, type: typeOf(value === (value | 0) ? "INT" : "BIGINT", false) };
  const precision = Math.min(38, Math.max(1, whole.replace(/^-?0*(?=.)/, "").length + fraction.length));
  return {
    kind: "literal",
    value,
    type: typeOf("DECIMAL", false, { precision, scale: Math.min(precision, fraction.length) }),
  };
}

const TIME_FORMS = {
  DATE: { pattern: /^\d{4}-\d\d-\d\d$/, example: "2024-12-08", prefix: "" },
  TIME: { pattern: /^\d\d:\d\d:\d\d(\.\d{1,9})?$/, example: "10:30:00", prefix: "1970-01-01 " },
  TIMESTAMP: {
    pattern: /^\d{4}-\d\d-\d\d( \d\d:\d\d:\d\d(\.\d{1,9})?)?$/,
    example: "2024-12-08 10:30:00.000",
    prefix: "",
  },
};

export function isTimeKeyword(word: string): word is keyof typeof TIME_FORMS {
  return Object.hasOwn(TIME_FORMS, word);
}

export function timeLiteral(name: keyof typeof TIME_FORMS, text: string, span: Span): Literal {
  const { pattern, example, prefix } = TIME_FORMS[name];
  const padded = text.trim().replace(/(?<=^|[- :])\d(?!\d)/g, "0$&");
  const value = pattern.test(padded) ? toEpochMs(prefix + padded) : NaN;
  if (Number.isNaN(value)) throw new SqlError(`This is not a ${name}. Write it like ${name} '${example}'.`, span);
  const precision = padded.split(".").at(1)?.length ?? 0;
  return { kind: "literal", value, type: typeOf(name, false, name === "DATE" ? {} : { precision }) };
}

/** `INTERVAL '10' SECOND`, or with a range of units, `INTERVAL '1 02:30' DAY TO MINUTE`. */
export function intervalLiteral(text: string, from: Name, to: Name | undefined, span: Span): Literal {
  const sizes = MONTHS.has(timeUnit(from.value) ?? "") ? MONTHS : DAY_TIME_MS;
  const units = [...sizes.keys()];
  const [first, last] = [from, to ?? from].map(({ value, span }) => {
    const unit = timeUnit(value) ?? "";
    if (sizes.has(unit)) return units.indexOf(unit);
    const remedy = unit === "MILLISECOND" ? "For milliseconds, write INTERVAL '0.001' SECOND." : "";
    throw unknownName("interval unit", value, to ? units : [...MONTHS.keys(), ...DAY_TIME_MS.keys()], span, remedy);
  });
  const spanned = units.slice(first, last + 1).filter((unit) => unit !== "QUARTER" || first === last);
  const signed = text.trim();
  const parts = signed.replace(/^[-+]/, "").split(/[-: ]/);
  const fits = parts.every((part, i) => (spanned[i] === "SECOND" ? /^\d{1,9}(\.\d{1,9})?$/ : /^\d{1,9}$/).test(part));
  if (!fits || parts.length !== spanned.length) {
    throw new SqlError(
      "This is not an interval. Write INTERVAL '10' SECOND, '0.5' SECOND, or '1 02:30' DAY TO MINUTE.",
      span,
    );
  }
  const total = parts.reduce((sum, part, i) => sum + Number(part) * (sizes.get(spanned[i]) as number), 0);
  const value = (signed.startsWith("-") ? -1 : 1) * Math.floor(total + 1e-6) + 0;
  return { kind: "literal", value, type: typeOf(sizes === MONTHS ? "INTERVAL_MONTHS" : "INTERVAL", false) };
}
