import type { Row, RowKind } from "../../plan/element.js";
import { choiceOption } from "../catalog/options.js";
import type { Option } from "../syntax/ast.js";
import type { SqlType } from "../types.js";

export interface Field {
  readonly name: string;
  readonly type: SqlType;
}

/** One row that a record stands for. */
export interface Change {
  readonly values: Row;
  readonly kind?: RowKind;
  /** By the format's own metadata keys, which have no `value.` in front. */
  readonly metadata?: Row;
}

/** Takes a record's key or value as text, and `null` where it has none. Throws a `DecodeError` where Flink's job fails. */
export type Decoder = (text: string | null) => Change[];

/** What a decoder is made from. */
export interface FormatContext {
  /** The columns that the key or the value holds. */
  readonly fields: readonly Field[];
  /** What the format's options start with, such as `value.json.`. */
  readonly prefix: string;
  /** The keys of the format's metadata that the table reads. */
  readonly metadata: readonly string[];
  readonly zone: string;
  option(name: string): Option | undefined;
  /** Reports what was lost without failing the job. */
  lose(loss: Loss, detail: string): void;
}

/** A whole record, one field's value, or the last digits of a number. */
export type Loss = "record" | "field" | "digits";

/** A record that the format cannot read. `reason` and `remedy` are sentences. */
export class DecodeError extends Error {
  constructor(
    readonly reason: string,
    readonly remedy = "",
  ) {
    super(remedy ? `${reason} ${remedy}` : reason);
  }
}

export function isOn(context: FormatContext, name: string, fallback = false): boolean {
  const choice = choiceOption(context.option(name), ["true", "false"]);
  return choice === undefined ? fallback : choice === "true";
}

/** With `ignore-parse-errors`, a record that cannot be read is skipped. Otherwise its error names that option. */
export function skippingErrors(context: FormatContext, decode: Decoder): Decoder {
  const ignores = isOn(context, "ignore-parse-errors");
  return (text) => {
    try {
      return decode(text);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      const ignoring = `To read on past such records, set '${context.prefix}ignore-parse-errors' = 'true'.`;
      if (!ignores) throw new DecodeError(error.reason, `${error.remedy} ${ignoring}`.trim());
      context.lose("record", error.reason);
      return [];
    }
  };
}

/** Reads one value of a record. `Source` is how the format holds it. */
export type Converter<Source> = (source: Source) => unknown;

/** With `ignore-parse-errors`, Flink's converters give NULL for a value that does not fit, and keep the row. */
export function nullOnError<Source>(context: FormatContext, convert: Converter<Source>): Converter<Source> {
  if (!isOn(context, "ignore-parse-errors")) return convert;
  return (source) => {
    try {
      return convert(source);
    } catch (error) {
      if (!(error instanceof DecodeError)) throw error;
      context.lose("field", error.reason);
      return null;
    }
  };
}

export function childPath(path: string, name: string): string {
  return path ? `${path}.${name}` : name;
}

/** Plain assignment would take a field called `__proto__` for the prototype. */
export function setField(row: Row, name: string, value: unknown): void {
  if (name === "__proto__") Object.defineProperty(row, name, { value, enumerable: true, writable: true });
  else row[name] = value;
}
