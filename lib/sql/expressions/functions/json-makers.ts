import { SqlError } from "../../error.js";
import { typeOf } from "../../types.js";
import { apply } from "../apply.js";
import { clausesOf, orNull, overload, scalar, STRING, type Argument, type Family, type Site } from "../builtin.js";
import { checkedJson, toJson } from "../json/from-sql.js";
import { parseJson, writeJson, type Json } from "../json/tree.js";

const ON_NULL = ["NULL ON NULL", "ABSENT ON NULL"];
const VARIANT = typeOf("STRING", false, { declaredAs: "VARIANT" });

function jsonObject(site: Site): Argument {
  const { args, clauses } = clausesOf(site, ON_NULL);
  const converters = args.map((arg, at) => {
    if (at % 2 === 1 || arg.type.name === "STRING") return toJson(arg, site.span);
    throw new SqlError("A key of JSON_OBJECT is text. CAST it to STRING.", site.span);
  });
  const make = (...values: unknown[]) => {
    const members = new Map<string, Json>();
    for (let at = 0; at < values.length; at += 2) {
      if (values[at] === null) throw new RangeError("A key of JSON_OBJECT is NULL.");
      if (values[at + 1] !== null || !clauses.has("ABSENT ON NULL"))
        members.set(values[at] as string, converters[at + 1](values[at + 1]));
    }
    return writeJson(members);
  };
  return { ...apply(STRING, args, make, site.span, true), json: true };
}

function jsonArray(site: Site): Argument {
  const { args, clauses } = clausesOf(site, ON_NULL);
  const converters = args.map((arg) => toJson(arg, site.span));
  const make = (...values: unknown[]) =>
    writeJson(
      values.flatMap((value, at) => (value === null && !clauses.has("NULL ON NULL") ? [] : [converters[at](value)])),
    );
  return { ...apply(STRING, args, make, site.span, true), json: true };
}

/** The functions that make JSON. A VARIANT is held as its JSON text. */
export const JSON_MAKERS: Family = {
  JSON_OBJECT: [overload("clauses", jsonObject), overload("any..., clauses", jsonObject)],
  JSON_ARRAY: [overload("clauses", jsonArray), overload("any..., clauses", jsonArray)],
  JSON_STRING: overload("any", ({ args, span }) => {
    const convert = toJson(args[0], span);
    return apply(STRING, args, (value: unknown) => writeJson(convert(value)), span);
  }),
  JSON: overload("string", ({ args, span }): Argument => {
    const check = (text: string) => (text.trim() === "" ? null : writeJson(checkedJson(text)));
    return { ...apply(orNull(STRING), args, check, span), json: true };
  }),
  PARSE_JSON: scalar("string, boolean?", VARIANT, (text: string) => writeJson(checkedJson(text))),
  TRY_PARSE_JSON: scalar("string, boolean?", orNull(VARIANT), (text: string) => {
    const value = parseJson(text);
    return value === undefined ? null : writeJson(value);
  }),
};
