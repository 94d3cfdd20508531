import type { Row } from "../../plan/element.js";
import { SqlError } from "../error.js";
import type { Json } from "../expressions/json/tree.js";
import type { Option } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { DecodeError, isOn, skippingErrors, type Change, type Decoder, type FormatContext } from "./format.js";
import { parseTree } from "./json-tree.js";
import { JsonConverters } from "./json-values.js";

/** Flink's `json`. An array is one row for each of its items, and a tombstone is none. */
export function json(context: FormatContext): Decoder {
  const failOnMissingField = isOn(context, "fail-on-missing-field");
  const ignores = isOn(context, "ignore-parse-errors");
  if (failOnMissingField && ignores) {
    const { key, span } = context.option("fail-on-missing-field") as Option;
    throw new SqlError(`Flink refuses '${key}' together with '${context.prefix}ignore-parse-errors'. Drop one.`, span);
  }
  const reads = isOn(context, "decode.json-parser.enabled", true) ? "tokens" : "tree";
  const converters = new JsonConverters(context, { reads, failOnMissingField });
  const convert = converters.converter(typeOf("ROW", true, { fields: context.fields }), "");

  const changesOf = (node: Json): Change[] => {
    if (node === null) return [];
    if (node instanceof Map || !ignores) return [{ values: convert(node) as Row }];
    context.lose("record", "It is not a JSON object.");
    return [];
  };
  return skippingErrors(context, (text) => {
    if (text === null || text === "" || (reads === "tree" && text.trim() === "")) return [];
    const root = parseTree(text);
    if (root === null && reads === "tokens") throw new DecodeError("It is a JSON null, and not an object.");
    return Array.isArray(root) ? root.flatMap(changesOf) : changesOf(root);
  });
}
