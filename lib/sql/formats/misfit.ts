import { formatType, isTimestamp, type SqlType } from "../types.js";
import { DecodeError, type FormatContext } from "./format.js";
import { parseDateTime, type TimeStandard } from "./java-text.js";

/** For a value that its column's type refuses. `shown` is the value as the record writes it. */
export function misfit(
  path: string,
  shown: string,
  type: SqlType,
  remedy = "Declare the type that it has.",
): DecodeError {
  const what = type.fields ? "ROW" : formatType(type);
  return new DecodeError(
    path ? `\`${path}\` is ${shown}, which is no ${what}.` : `${shown} is not an object.`,
    path && remedy,
  );
}

/** The smallest change to the table that would read this time. `prefix` is given if the format has both standards. */
export function timeRemedy(text: string, type: SqlType, standard: TimeStandard, prefix?: string): string {
  if (/^\d+(\.\d+)?$/.test(text)) return "Declare it BIGINT, and add a computed column that uses TO_TIMESTAMP_LTZ.";
  const other = standard === "sql" ? "iso-8601" : "sql";
  const switching = `set '${prefix}timestamp-format.standard' = '${other.toUpperCase()}'`;
  const kin: SqlType = { ...type, name: type.name === "TIMESTAMP" ? "TIMESTAMP_LTZ" : "TIMESTAMP" };
  const reads = (as: SqlType, by: TimeStandard) => isTimestamp(type) && parseDateTime(text, as, by) !== undefined;
  if (prefix && reads(type, other)) return `To read it, ${switching}.`;
  if (reads(kin, standard)) return `Declare it ${formatType(kin)}.`;
  if (prefix && reads(kin, other)) return `Declare it ${formatType(kin)}, and ${switching}.`;
  return "Declare it STRING, and parse it in a computed column.";
}

/** Gives a whole number back, and reports one that a double cannot hold exactly. */
export function checkDigits(value: number | undefined, path: string, text: string, context: FormatContext) {
  if (value !== undefined && !Number.isSafeInteger(value)) context.lose("digits", `\`${path}\` is ${text}.`);
  return value;
}
