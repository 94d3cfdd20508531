import { typeOf, type SqlType, type TypeName } from "../types.js";

/** From the narrowest to the widest. */
const NUMERIC: readonly TypeName[] = ["TINYINT", "SMALLINT", "INT", "BIGINT", "DECIMAL", "FLOAT", "DOUBLE"];
const DIGITS: Partial<Record<TypeName, number>> = { TINYINT: 3, SMALLINT: 5, INT: 10, BIGINT: 19 };
export const MAX_DIGITS = 38;

export function isNumeric({ name }: SqlType): boolean {
  return NUMERIC.includes(name);
}

export function isInteger({ name }: SqlType): boolean {
  return name in DIGITS;
}

/** Digits before and after the point. */
function digitsOf({ name, precision = 10, scale = 0 }: SqlType): [number, number] {
  return [DIGITS[name] ?? precision - scale, scale];
}

/** LogicalTypeMerging.adjustPrecisionScale: past 38 digits the fraction gives way, down to six digits. */
function decimal(whole: number, scale: number): SqlType {
  const kept = whole + scale <= MAX_DIGITS ? scale : Math.max(MAX_DIGITS - whole, Math.min(scale, 6));
  return typeOf("DECIMAL", true, { precision: Math.min(MAX_DIGITS, Math.max(1, whole + kept)), scale: kept });
}

/** The type that holds the values of both. */
export function widerNumber(a: SqlType, b: SqlType): SqlType {
  const name = NUMERIC[Math.max(NUMERIC.indexOf(a.name), NUMERIC.indexOf(b.name))];
  if (name === "FLOAT" && (a.name === "DECIMAL" || b.name === "DECIMAL")) return typeOf("DOUBLE");
  if (name !== "DECIMAL") return typeOf(name);
  const [[whole1, scale1], [whole2, scale2]] = [digitsOf(a), digitsOf(b)];
  const whole = Math.max(whole1, whole2);
  return decimal(whole, Math.min(Math.max(scale1, scale2), MAX_DIGITS - whole));
}

/** The type of `a + b` and its kin, by the rules of LogicalTypeMerging. */
export function arithmeticType(operator: string, a: SqlType, b: SqlType): SqlType {
  const wider = widerNumber(a, b);
  if (wider.name !== "DECIMAL") return operator === "%" && isInteger(wider) ? b : wider;
  const [[whole1, scale1], [whole2, scale2]] = [digitsOf(a), digitsOf(b)];
  if (operator === "*") return decimal(whole1 + whole2 + 1, scale1 + scale2);
  if (operator === "/") return decimal(whole1 + scale2, Math.max(6, scale1 + whole2 + scale2 + 1));
  if (operator === "%") return scale1 + scale2 === 0 ? b : decimal(Math.min(whole1, whole2), Math.max(scale1, scale2));
  return decimal(Math.max(whole1, whole2) + 1, Math.max(scale1, scale2));
}

/** Moves the point in the number's shortest text, so that 1.005 becomes 100.5 and not 100.49999. */
export function shift(value: number, places: number): number {
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + places}`);
}

/** Half away from zero, as BigDecimal's HALF_UP. */
export function round(value: number, scale: number): number {
  if (!Number.isFinite(value) || (scale >= 0 && Number.isInteger(value))) return value;
  const scaled = shift(Math.abs(value), scale);
  return scaled >= 2 ** 53 ? value : Math.sign(value) * shift(Math.round(scaled), -scale) + 0;
}

/** Brings a result into a type as Java would: integers wrap around, and a DECIMAL that does not fit is NULL. */
export function fitter(type: SqlType): (value: number) => number | null {
  switch (type.name) {
    case "TINYINT":
      return (value) => (value << 24) >> 24;
    case "SMALLINT":
      return (value) => (value << 16) >> 16;
    case "INT":
      return (value) => value | 0;
    case "BIGINT":
      return exactInteger;
    case "FLOAT":
      return Math.fround;
    case "DECIMAL": {
      const [whole, scale] = digitsOf(type);
      const limit = Number(`1e${whole}`);
      return (value) => {
        const rounded = round(value, scale);
        return Math.abs(rounded) < limit ? rounded + 0 : null;
      };
    }
    default:
      return (value) => value;
  }
}

export function exactInteger(value: number): number {
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return Math.trunc(value) + 0;
  throw new RangeError(`A BIGINT past 2^53, here about ${value}, is not supported by Tidemark. Cast to DOUBLE first.`);
}

export function formatDecimal(value: number, scale: number): string {
  const [mantissa, exponent] = Math.abs(round(value, scale)).toExponential().split("e");
  const point = Number(exponent) + 1;
  const digits = "0".repeat(Math.max(0, 1 - point)) + mantissa.replace(".", "");
  const whole = Math.max(1, point);
  const padded = digits.padEnd(whole + scale, "0");
  return `${value < 0 ? "-" : ""}${padded.slice(0, whole)}${scale > 0 ? `.${padded.slice(whole, whole + scale)}` : ""}`;
}

/** As Java's Double.toString, or with `single`, Float.toString. */
export function formatDouble(value: number, single = false): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  let shortest = value;
  for (let digits = 9; single && digits > 0; digits--) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === Math.fround(value)) shortest = candidate;
  }
  const pointed = (digits: string) => (digits.includes(".") ? digits : `${digits}.0`);
  if (Math.abs(shortest) >= 1e-3 && Math.abs(shortest) < 1e7) return pointed(String(shortest));
  const [digits, exponent] = shortest.toExponential().split("e");
  return `${pointed(digits)}E${Number(exponent)}`;
}

/** NaN unless the text is a plain decimal number. Number() alone would take "" and "0x10". */
export function parseNumber(text: string): number {
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : NaN;
}
