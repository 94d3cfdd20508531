// Values from text, as the Java classes behind Flink's JSON and CSV formats read them. `undefined` is a refusal.
import { DAY_MS } from "../../time/units.js";
import { formatDouble, MAX_DIGITS } from "../expressions/numbers.js";
import { assemble, fractionMs } from "../expressions/time-text.js";
import type { SqlType, TypeName } from "../types.js";

const BITS: Partial<Record<TypeName, number>> = { TINYINT: 8, SMALLINT: 16, INT: 32, INTERVAL_MONTHS: 32 };
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,9}))?$/;

/** Integer.parseInt and its kin. Past 2^53, a BIGINT comes back rounded. */
export function parseWhole(text: string, { name }: SqlType): number | undefined {
  if (!/^[+-]?\d+$/.test(text)) return undefined;
  const value = Number(text) + 0;
  const limit = 2 ** ((BITS[name] ?? 64) - 1);
  if (Number.isSafeInteger(value)) return value >= -limit && value < limit ? value : undefined;
  if (Math.abs(value) > limit) return undefined;
  return BigInt.asIntN(64, BigInt(text)) === BigInt(text) ? value : undefined;
}

/** Double.parseDouble, but for hexadecimal. */
export function parseDouble(text: string): number | undefined {
  if (/^[+-]?(?:NaN|Infinity)$/.test(text)) return Number(text);
  const digits = text.replace(/[dDfF]$/, "");
  return DECIMAL.test(digits) ? Number(digits) : undefined;
}

/** A BigDecimal: its digits with no zeros in front, and how many of them follow the point. */
function bigDecimal(text: string): { sign: string; digits: string; scale: number } | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  return { sign: sign === "-" && digits ? "-" : "", digits, scale: fraction.length - Number(exponent) };
}

/** DecimalData.fromBigDecimal: rounded half up, and NULL if it then has too many digits. */
export function parseDecimal(text: string, { precision = 10, scale = 0 }: SqlType): number | null | undefined {
  const given = bigDecimal(text);
  if (!given) return undefined;
  const kept = given.digits.length - given.scale + scale;
  if (given.digits === "" || kept < 0) return 0;
  if (kept > MAX_DIGITS) return null;
  const roundsUp = (given.digits[kept] ?? "0") >= "5";
  const unscaled = BigInt(given.digits.slice(0, kept).padEnd(kept, "0")) + (roundsUp ? 1n : 0n);
  return String(unscaled).length > precision ? null : Number(`${given.sign}${unscaled}e-${scale}`) + 0;
}

/** How Jackson writes a fraction that it has read into a tree: as a double, or as a BigDecimal with no zeros behind. */
export function fractionText(text: string, asBigDecimal: boolean): string {
  const given = bigDecimal(text);
  if (!asBigDecimal || !given) return formatDouble(Number(text));
  const digits = given.digits.replace(/(?<!0)0+$/, "");
  if (digits === "") return "0";
  const scale = given.scale - (given.digits.length - digits.length);
  const exponent = digits.length - 1 - scale;
  if (scale < 0 || exponent < -6) {
    const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
    return `${given.sign}${mantissa}E${exponent > 0 ? "+" : ""}${exponent}`;
  }
  const padded = digits.padStart(scale + 1, "0");
  return given.sign + (scale === 0 ? padded : `${padded.slice(0, -scale)}.${padded.slice(-scale)}`);
}

export function parseBase64(text: string): Uint8Array | undefined {
  const compact = text.replace(/\s/g, "");
  if (compact.length % 4 !== 0 || !/^[A-Za-z\d+/]*={0,2}$/.test(compact)) return undefined;
  return Uint8Array.from(atob(compact), (character) => character.charCodeAt(0));
}

/** How `tidemark capture` writes bytes that are not text. */
export function parseHex(text: string): Uint8Array | undefined {
  if (!/^0x[\da-f]+$/.test(text) || text.length % 2 === 1) return undefined;
  return Uint8Array.from(text.slice(2).match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

export type TimeStandard = "sql" | "iso-8601";

const DATE = String.raw`(\d{4})-(\d\d)-(\d\d)`;
const SQL_TIME = String.raw`(\d\d):(\d\d):(\d\d)(?:\.(\d{0,9}))?`;
const ISO_TIME = String.raw`(\d\d):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?`;

/** Flink's TimeFormats. A TIMESTAMP_LTZ must end in Z, and neither type takes an offset. */
const TIMESTAMPS = {
  sql: { plain: new RegExp(`^${DATE} ${SQL_TIME}$`), zoned: new RegExp(`^${DATE} ${SQL_TIME}Z$`) },
  "iso-8601": { plain: new RegExp(`^${DATE}[Tt]${ISO_TIME}$`), zoned: new RegExp(`^${DATE}T${ISO_TIME}Z$`) },
};

export function parseDateTime(text: string, { name }: SqlType, standard: TimeStandard): number | undefined {
  const { plain, zoned } = TIMESTAMPS[standard];
  const match = (name === "TIMESTAMP" ? plain : zoned).exec(text);
  if (!match) return undefined;
  const fields = match.slice(1, 7).map((part) => Number(part ?? 0));
  const ms = assemble(fields, fractionMs(match[7]));
  // ISO_LOCAL_DATE_TIME is strict. Flink's own formatters move the 30th of February to its last day.
  const isStrict = standard === "iso-8601" && name === "TIMESTAMP";
  return Number.isNaN(ms) || (isStrict && new Date(ms).getUTCDate() !== fields[2]) ? undefined : ms;
}

const TIMESTAMP = { name: "TIMESTAMP", nullable: true } as const;

export function parseIsoDate(text: string): number | undefined {
  return parseDateTime(`${text}T00:00`, TIMESTAMP, "iso-8601");
}

export function parseTimeOfDay(text: string, standard: TimeStandard): number | undefined {
  const ms = parseDateTime(`1970-01-01${standard === "sql" ? " " : "T"}${text}`, TIMESTAMP, standard);
  return ms === undefined ? undefined : ms % DAY_MS;
}
