import type { Row } from "../../plan/element.js";
import { choiceOption } from "../catalog/options.js";
import { JsonNumber, type Json } from "../expressions/json/tree.js";
import type { SqlType } from "../types.js";
import { childPath, DecodeError, isOn, nullOnError, setField, type Converter, type FormatContext } from "./format.js";
import {
  fractionText,
  parseBase64,
  parseDateTime,
  parseDecimal,
  parseDouble,
  parseIsoDate,
  parseTimeOfDay,
  parseWhole,
  type TimeStandard,
} from "./java-text.js";
import { excerpt, writeTree } from "./json-tree.js";
import { checkDigits, misfit, timeRemedy } from "./misfit.js";

/** Makes the converters for one table. `path` names the value in messages, and is empty for the row itself. */
export interface Converters {
  converter(type: SqlType, path: string): Converter<Json>;
}

export interface JsonRules {
  /** Flink's `json` reads tokens (JsonParserToRowDataConverters), and its envelopes a tree (JsonToRowDataConverters). */
  readonly reads: "tokens" | "tree";
  readonly failOnMissingField: boolean;
}

export class JsonConverters implements Converters {
  private readonly standard: TimeStandard;
  /** One DECIMAL anywhere in the table changes how Jackson reads every fraction. */
  private readonly hasDecimal: boolean;

  constructor(
    private readonly context: FormatContext,
    private readonly rules: JsonRules,
  ) {
    this.standard = choiceOption(context.option("timestamp-format.standard"), ["sql", "iso-8601"]) ?? "sql";
    this.hasDecimal = context.fields.some(({ type }) => holdsDecimal(type));
  }

  converter(type: SqlType, path: string): Converter<Json> {
    const read = this.reader(type, path);
    const convert = (node: Json): unknown => {
      const value = node === null ? null : read(node);
      if (value === undefined) throw this.misfit(node, type, path);
      return value;
    };
    return path ? nullOnError(this.context, convert) : convert;
  }

  /** What it returns gives `undefined` for a value that does not fit. */
  private reader(type: SqlType, path: string): Converter<Json> {
    switch (type.name) {
      case "NULL":
        return () => null;
      case "BOOLEAN":
        return (node) => this.text(node).trim().toLowerCase() === "true";
      case "STRING":
        return (node) => (isContainer(node) ? writeTree(node, (number) => this.treeText(number)) : this.text(node));
      case "BYTES":
        return (node) =>
          typeof node === "string" ? parseBase64(node) : this.rules.reads === "tree" ? null : undefined;
      case "FLOAT":
      case "DOUBLE":
        return (node) => {
          const value = parseDouble(node instanceof JsonNumber ? node.text : this.text(node).trim());
          return value !== undefined && type.name === "FLOAT" ? Math.fround(value) : value;
        };
      case "DECIMAL":
        return (node) => parseDecimal(this.rules.reads === "tokens" ? this.text(node).trim() : this.text(node), type);
      case "DATE":
        return (node) => parseIsoDate(this.text(node));
      case "TIME":
        return (node) => parseTimeOfDay(this.text(node), "sql");
      case "TIMESTAMP":
      case "TIMESTAMP_LTZ":
        return (node) => parseDateTime(this.text(node), type, this.standard);
      case "ARRAY": {
        const element = this.converter(type.element as SqlType, `${path}[]`);
        return (node) => (Array.isArray(node) ? node.map((item) => element(item)) : undefined);
      }
      case "MAP":
        return this.mapReader(type, path);
      case "ROW":
        return this.rowReader(type, path);
      default:
        return (node) => this.whole(node, type, path);
    }
  }

  private whole(node: Json, type: SqlType, path: string): number | undefined {
    const cutsFractions = type.name !== "TINYINT" && type.name !== "SMALLINT";
    const isCut = node instanceof JsonNumber && !node.isWhole && cutsFractions;
    const text = isCut ? String(Math.trunc(Number(node.text))) : this.text(node).trim();
    return checkDigits(parseWhole(text, type), path, text, this.context);
  }

  private mapReader(type: SqlType, path: string): Converter<Json> {
    const element = this.converter(type.element as SqlType, `${path}[]`);
    return (node) => {
      if (type.key?.name !== "STRING")
        throw new DecodeError(`The keys of \`${path}\` are not text.`, "JSON has no others, so declare them STRING.");
      if (node instanceof Map) return new Map(Array.from(node, ([key, item]) => [key, element(item)]));
      return this.rules.reads === "tree" ? new Map() : undefined;
    };
  }

  private rowReader(type: SqlType, path: string): Converter<Json> {
    const fields = (type.fields ?? []).map(({ name, type }) => ({
      name,
      convert: this.converter(type, childPath(path, name)),
    }));
    return (node) => {
      if (!(node instanceof Map)) return undefined;
      const row: Row = {};
      for (const { name, convert } of fields) {
        const field = node.get(name);
        if (field === undefined && this.rules.failOnMissingField) {
          const remedy = `Without '${this.context.prefix}fail-on-missing-field', it would be NULL.`;
          throw new DecodeError(`\`${childPath(path, name)}\` is missing.`, remedy);
        }
        setField(row, name, convert(field ?? null));
      }
      return row;
    };
  }

  private text(node: Json): string {
    if (node instanceof JsonNumber) return this.rules.reads === "tree" ? this.treeText(node) : node.text;
    return isContainer(node) ? "" : String(node);
  }

  private treeText(number: JsonNumber): string {
    return number.isWhole ? number.text.replace(/^-0$/, "0") : fractionText(number.text, this.hasDecimal);
  }

  private misfit(node: Json, type: SqlType, path: string): DecodeError {
    const isTime = type.name.startsWith("TIME") || type.name === "DATE";
    const text = node instanceof JsonNumber ? node.text : this.text(node);
    const remedy = isTime ? timeRemedy(text, type, this.standard, this.context.prefix) : undefined;
    const error = misfit(path, excerpt(node), type, remedy);
    if (!path || !isContainer(node) || this.rules.reads === "tree" || !isOn(this.context, "ignore-parse-errors"))
      return error;
    return new DecodeError(
      `${error.reason} Flink 2.3 loses its place at such a value, and may lose the fields after it too.`,
    );
  }
}

function isContainer(node: Json): node is Json[] | Map<string, Json> {
  return Array.isArray(node) || node instanceof Map;
}

function holdsDecimal({ name, element, fields }: SqlType): boolean {
  if (element) return holdsDecimal(element);
  return name === "DECIMAL" || (fields?.some(({ type }) => holdsDecimal(type)) ?? false);
}
