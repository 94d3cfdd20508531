// Rows that have named columns already: a program's objects, or a file that is not in the table's own format.
import type { Row } from "../../plan/element.js";
import { jsonText } from "../../text/json.js";
import { fromJs } from "../expressions/from-js.js";
import { isNumeric } from "../expressions/numbers.js";
import { nested } from "./nesting.js";
import { isTimestamp, type SqlType } from "../types.js";
import { DecodeError, setField, type Field, type FormatContext } from "./format.js";
import { parseWhole } from "./java-text.js";
import { checkDigits } from "./misfit.js";

export interface NamedColumns {
  /** All that any row has. */
  readonly names: readonly string[];
  /** Set where every value is text, and one that is missing is written as such. */
  readonly textual: boolean;
  readonly timeReader?: (column: string, zone: string) => ((value: unknown) => number) | undefined;
}

const MISSING = new Set(["NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "None", "\\N", "-"]);

/** `Store ID`, `storeId` and `store_id` are one name. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

/** Whether the data has the field, whole or in dotted parts. */
export function hasField(names: readonly string[], field: string): boolean {
  return names.some((name) => plainName(name) === plainName(field) || name.startsWith(`${field}.`));
}

/** A field that the row lacks is NULL. */
export function byName(context: FormatContext, columns: NamedColumns): (row: Row) => Row {
  const readers = context.fields.map((field) => ({ name: field.name, read: readerOf(field, columns, context) }));
  return (row) => {
    const values: Row = {};
    for (const { name, read } of readers) {
      try {
        setField(values, name, read(row));
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        throw new DecodeError(`In \`${name}\`, ${error.message}`);
      }
    }
    return values;
  };
}

function readerOf({ name, type }: Field, columns: NamedColumns, context: FormatContext): (row: Row) => unknown {
  const { names, textual } = columns;
  const source = names.includes(name) ? name : names.find((other) => plainName(other) === plainName(name));
  const parts = names.filter((other) => other.startsWith(`${name}.`));
  const valueIn = (row: Row, column: string): unknown => {
    const value = Object.hasOwn(row, column) ? row[column] : null;
    const isMissing = textual && (value === "" || (type.name !== "STRING" && MISSING.has(value as string)));
    return isMissing ? null : value;
  };
  const whole = (row: Row) =>
    nested(parts.map((part) => [`whole${part.slice(name.length)}`, valueIn(row, part)])).whole;
  // A TIMESTAMP is a reading of the clock, and so has no zone to be placed in.
  const zone = type.name === "TIMESTAMP_LTZ" ? context.zone : "UTC";
  const timeOf = source !== undefined && isTimestamp(type) ? columns.timeReader?.(source, zone) : undefined;
  return (row) => {
    const value = (source === undefined ? null : valueIn(row, source)) ?? (parts.length > 0 ? whole(row) : null);
    if (value === null || value === undefined) return null;
    const ms = timeOf?.(value) ?? NaN;
    if (!Number.isNaN(ms)) return fromJs(ms, type, zone);
    const isLong = type.name === "BIGINT" && (typeof value === "string" || typeof value === "bigint");
    const long = isLong ? checkDigits(parseWhole(String(value), type), name, String(value), context) : undefined;
    const isNumber = textual && typeof value === "string" && isNumeric(type);
    return long ?? fromJs(isNumber ? plainNumber(value) : reshaped(value, type), type, zone);
  };
}

/** Takes a spreadsheet's `1,234.50` and `1234,50`. In `1,234` the comma could be either, so that stays, and is refused. */
function plainNumber(text: string): string {
  if (/^-?\d{1,3}((,\d{3})+\.\d+|(,\d{3}){2,})$/.test(text)) return text.replaceAll(",", "");
  if (/^-?\d{1,3}(\.\d{3})+,\d+$/.test(text)) return text.replaceAll(".", "").replace(",", ".");
  return /^-?\d+,(\d{1,2}|\d{4,})$/.test(text) ? text.replace(",", ".") : text;
}

/** JSON text where the column is nested, and the other way round. */
function reshaped(value: unknown, { name, fields, element }: SqlType): unknown {
  if (name === "STRING" && typeof value === "object" && !(value instanceof Date)) return jsonText(value);
  if (typeof value !== "string" || !(fields ?? element)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
