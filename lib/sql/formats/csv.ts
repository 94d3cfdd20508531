import type { Row } from "../../plan/element.js";
import { formatCount } from "../../text/words.js";
import { midnight, truncateTime } from "../expressions/calendar.js";
import type { SqlType } from "../types.js";
import { splitCells, type CsvDialect } from "./csv-cells.js";
import {
  childPath,
  DecodeError,
  isOn,
  nullOnError,
  setField,
  skippingErrors,
  type Converter,
  type Decoder,
  type Field,
  type FormatContext,
} from "./format.js";
import { parseBase64, parseDateTime, parseDecimal, parseDouble, parseTimeOfDay, parseWhole } from "./java-text.js";
import { excerpt } from "./json-tree.js";
import { checkDigits, misfit, timeRemedy } from "./misfit.js";

type Text = string | null;

export function dialectOf(context: FormatContext): CsvDialect {
  const delimiter = (context.option("field-delimiter")?.value ?? ",")
    .replace(/^\\u([\da-f]{4})/i, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/^\\t/, "\t");
  return {
    delimiter: delimiter[0],
    quote: isOn(context, "disable-quote-character") ? undefined : (context.option("quote-character")?.value[0] ?? '"'),
    escape: context.option("escape-character")?.value[0],
    comments: isOn(context, "allow-comments"),
    trims: isOn(context, "trim-spaces"),
  };
}

/** Flink's `csv`, after CsvRowDataDeserializationSchema. Cells go to the columns by position. */
export function csv(context: FormatContext): Decoder {
  const { fields } = context;
  const dialect = dialectOf(context);
  const converters = new CsvConverters(context);
  const convert = converters.row(fields, "");
  const dropsExtra = isOn(context, "ignore-trailing-unmappable");
  const allowsComma = isOn(context, "allow-trailing-comma", true);
  const needsAll = isOn(context, "fail-on-missing-columns");
  return skippingErrors(context, (text) => {
    if (text === null) return [];
    const cells = splitCells(text, dialect);
    if (cells.length === 0) throw new DecodeError("It is empty.");
    const endsInComma = allowsComma && cells.length === fields.length + 1 && cells[fields.length].trim() === "";
    if (cells.length > fields.length ? !dropsExtra && !endsInComma : cells.length < fields.length && needsAll)
      throw wrongLength("It", cells.length, fields, context);
    return [{ values: convert(cells) }];
  });
}

function wrongLength(what: string, count: number, fields: readonly Field[], { prefix }: FormatContext): DecodeError {
  const reason = `${what} has ${formatCount(count, "cell")}, for ${formatCount(fields.length, "field")}.`;
  return new DecodeError(reason, `Check the columns, and '${prefix}field-delimiter'.`);
}

/** After CsvToRowDataConverters. */
class CsvConverters {
  private readonly nullLiteral?: string;
  private readonly emptyIsNull: boolean;
  private readonly separator: string;

  constructor(private readonly context: FormatContext) {
    this.nullLiteral = context.option("null-literal")?.value;
    this.emptyIsNull = isOn(context, "empty-string-as-null");
    this.separator = context.option("array-element-delimiter")?.value ?? ";";
  }

  private isNull(text: string): boolean {
    return text === this.nullLiteral || (this.emptyIsNull && text === "");
  }

  row(fields: readonly Field[], path: string): (cells: readonly Text[]) => Row {
    const converters = fields.map(({ name, type }) => this.converter(type, childPath(path, name)));
    const ignores = isOn(this.context, "ignore-parse-errors");
    return (cells) => {
      if (cells.length < fields.length) {
        const error = wrongLength(path ? `\`${path}\`` : "It", cells.length, fields, this.context);
        if (!ignores) throw error;
        this.context.lose("field", error.reason);
      }
      const row: Row = {};
      fields.forEach(({ name }, i) => setField(row, name, converters[i](cells.at(i) ?? null)));
      return row;
    };
  }

  private converter(type: SqlType, path: string): Converter<Text> {
    const read = this.reader(type, path);
    return nullOnError(this.context, (text: Text) => {
      // In a column of several values, the null literal stands for one of them.
      if (text === null || (!type.element && !type.fields && this.isNull(text))) return null;
      const value = read(text);
      if (value === undefined) throw misfit(path, excerpt(text), type, this.remedy(text, type));
      return value;
    });
  }

  private reader(type: SqlType, path: string): Converter<string> {
    switch (type.name) {
      case "STRING":
        return (text) => text;
      case "BOOLEAN":
        return (text) => text.trim().toLowerCase() === "true";
      case "BYTES":
        return parseBase64;
      case "FLOAT":
      case "DOUBLE":
        return (text) => {
          const value = parseDouble(text.trim());
          return value !== undefined && type.name === "FLOAT" ? Math.fround(value) : value;
        };
      case "DECIMAL":
        return (text) => parseDecimal(text, type);
      case "DATE":
        return sqlDate;
      case "TIME":
        return (text) => {
          const ms = parseTimeOfDay(text, "iso-8601");
          return ms === undefined ? ms : truncateTime(ms, type.precision ?? 0);
        };
      case "TIMESTAMP":
      case "TIMESTAMP_LTZ":
        return (text) => parseDateTime(text.trim(), type, "sql");
      case "ARRAY": {
        const element = this.converter(type.element as SqlType, `${path}[]`);
        return (text) => this.items(text).map((item) => element(item));
      }
      case "ROW": {
        const row = this.row(type.fields ?? [], path);
        return (text) => (text === "" ? null : row(this.items(text)));
      }
      case "MAP":
        return () => undefined;
      default:
        return (text) => checkDigits(parseWhole(text.trim(), type), path, text, this.context);
    }
  }

  private items(text: string): Text[] {
    const trims = isOn(this.context, "trim-spaces");
    const items = text === "" ? [] : text.split(this.separator);
    return trims ? items.map((item) => item.trim()) : items;
  }

  private remedy(text: string, type: SqlType): string | undefined {
    if (type.name === "MAP") return "Flink's CSV has no maps.";
    if (/^(|null|\\N|NA|N\/A)$/i.test(text))
      return `If it means NULL, set '${this.context.prefix}null-literal' = '${text}'.`;
    return type.name.startsWith("TIME") || type.name === "DATE" ? timeRemedy(text.trim(), type, "sql") : undefined;
  }
}

/** java.sql.Date.valueOf, which carries the 30th of February into March. */
function sqlDate(text: string): number | undefined {
  const [year, month, day] = (/^(\d{4})-(\d\d?)-(\d\d?)$/.exec(text) ?? []).slice(1).map(Number);
  return month >= 1 && month <= 12 && day >= 1 && day <= 31 ? midnight(year, month - 1, day) : undefined;
}
