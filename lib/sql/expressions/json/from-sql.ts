import { show } from "../../../time/show.js";
import { SqlError } from "../../error.js";
import type { Span } from "../../syntax/ast.js";
import { formatType, type SqlType } from "../../types.js";
import type { Argument } from "../builtin.js";
import { isInteger } from "../numbers.js";
import { base64, formatValue } from "../values.js";
import { decimalText, JsonNumber, parseJson, type Json } from "./tree.js";

type Convert = (value: unknown) => Json;

/** How an argument goes into a JSON object or array. What another JSON function made is not quoted again. */
export function toJson({ type, json }: Argument, span: Span): Convert {
  return json ? orNull((text) => checkedJson(text as string)) : converter(type, span);
}

export function checkedJson(text: string): Json {
  const value = parseJson(text);
  if (value === undefined) throw new RangeError(`${show(text)} is not JSON.`);
  return value;
}

const orNull =
  (convert: Convert): Convert =>
  (value) =>
    value === null ? null : convert(value);

function converter(type: SqlType, span: Span): Convert {
  return orNull(valueConverter(type, span));
}

function valueConverter(type: SqlType, span: Span): Convert {
  if (type.declaredAs === "VARIANT") return (text) => checkedJson(text as string);
  if (isInteger(type)) return (value) => new JsonNumber(String(value));
  switch (type.name) {
    case "NULL":
    case "STRING":
    case "BOOLEAN":
      return (value) => value as Json;
    case "DECIMAL":
    case "FLOAT":
    case "DOUBLE":
      return (value) => {
        const text = formatValue(value, type, "UTC");
        return Number.isFinite(value) ? new JsonNumber(decimalText(text)) : text;
      };
    case "BYTES":
      return (value) => base64(value as Uint8Array);
    case "TIMESTAMP":
      return (value) => isoText(value).slice(0, -1);
    case "TIMESTAMP_LTZ":
      return isoText;
    case "ARRAY": {
      const item = converter(type.element as SqlType, span);
      return (items) => (items as unknown[]).map(item);
    }
    case "MAP": {
      if (type.key?.name !== "STRING") break;
      const member = converter(type.element as SqlType, span);
      return (map) => new Map([...(map as Map<string, unknown>)].map(([key, value]) => [key, member(value)]));
    }
    case "ROW": {
      const fields = (type.fields ?? []).map(({ name, type }) => ({ name, convert: converter(type, span) }));
      return (row) =>
        new Map(fields.map(({ name, convert }) => [name, convert((row as Record<string, unknown>)[name])]));
    }
  }
  throw new SqlError(`Flink does not write a ${formatType(type)} as JSON. CAST it to STRING.`, span);
}

function isoText(ms: unknown): string {
  return new Date(ms as number).toISOString().replace(/\.?0*Z$/, "Z");
}
