import { show } from "../../../time/show.js";
import { SqlError } from "../../error.js";
import { formatType, typeOf, type SqlType } from "../../types.js";
import { apply, constant } from "../apply.js";
import { BOOLEAN, clausesOf, orNull, overload, scalar, STRING, type Family, type Site } from "../builtin.js";
import { cast } from "../cast.js";
import type { Compiled } from "../compiled.js";
import { JsonPath } from "../json/path.js";
import { isScalar, JsonNumber, parseJson, textOf, writeJson, type Json } from "../json/tree.js";
import { prepared } from "./prepared.js";

/** What a path leads to. As in SqlJsonUtils, nothing there is an error, unless the path starts with `lax`. */
type Found = { readonly value: Exclude<Json, null> } | { readonly occasion: "EMPTY" | "ERROR" };

const OCCASIONS = ["EMPTY", "ERROR"] as const;
const on = (...answers: string[]) =>
  answers.flatMap((answer) => OCCASIONS.map((occasion) => `${answer} ON ${occasion}`));

/** `fits` says whether the function can give this value. */
function finder(site: Site, fits: (value: Json) => boolean, wrap = (value: Json) => value) {
  const pathOf = prepared(site, 1, (text) => new JsonPath(text));
  return (json: string, text: string): Found => {
    const path = pathOf(text);
    const root = parseJson(json) ?? null;
    const found = root === null ? null : (path.read(root) ?? null);
    const value = found === null ? null : wrap(found);
    return value !== null && fits(value) ? { value } : { occasion: path.isLax ? "EMPTY" : "ERROR" };
  };
}

function failure(name: string, occasion: string, json: string, path: string): never {
  throw new RangeError(
    `${name} finds nothing to give at ${show(path)} in ${show(json)}, and has ERROR ON ${occasion}.`,
  );
}

function jsonValue(site: Site): Compiled {
  const { name, zone, span } = site;
  const { args, clauses } = clausesOf(site, ["RETURNING", ...on("NULL", "ERROR", "DEFAULT")]);
  const type = orNull(clauses.get("RETURNING")?.type ?? STRING);
  if (!["STRING", "BOOLEAN", "INT", "DOUBLE"].includes(type.name))
    throw new SqlError(
      `JSON_VALUE returns STRING, BOOLEAN, INT or DOUBLE. For ${formatType(type)}, CAST its text.`,
      span,
    );
  const defaults = OCCASIONS.map((occasion) => {
    const given = clauses.get(`DEFAULT ON ${occasion}`);
    return given ? cast(given, type, zone, span) : constant(null, type);
  });
  const find = finder(site, isScalar);
  const run = (json: string | null, path: string | null, onEmpty: unknown, onError: unknown) => {
    if (json === null || path === null) return null;
    const found = find(json, path);
    if ("value" in found) return returned(found.value, type);
    if (clauses.has(`ERROR ON ${found.occasion}`)) failure(name, found.occasion, json, path);
    return found.occasion === "EMPTY" ? onEmpty : onError;
  };
  return apply(type, [...args, ...defaults], run, span, true);
}

/** Flink's code casts the Java object, so a value of another kind fails the job, whatever ON ERROR says. */
function returned(value: Json, type: SqlType): unknown {
  if (type.name === "STRING") return textOf(value);
  if (type.name === "BOOLEAN" && typeof value === "boolean") return value;
  if (value instanceof JsonNumber) {
    const number = Number(value.text);
    const isWhole = /^-?\d+$/.test(value.text);
    if (isWhole ? type.name === "INT" && number === (number | 0) : type.name === "DOUBLE") return number;
  }
  throw new RangeError(
    `JSON_VALUE found ${writeJson(value)}, which Flink does not return as ${type.name}. Take it as text, and TRY_CAST that.`,
  );
}

function jsonQuery(site: Site): Compiled {
  const wrappers = ["WITHOUT WRAPPER", "CONDITIONAL WRAPPER", "UNCONDITIONAL WRAPPER"];
  const { args, clauses } = clausesOf(site, [
    "RETURNING",
    ...wrappers,
    ...on("NULL", "ERROR", "EMPTY ARRAY", "EMPTY OBJECT"),
  ]);
  const returning = clauses.get("RETURNING")?.type ?? STRING;
  const asArray = returning.element?.name === "STRING" && returning.name === "ARRAY";
  if (!asArray && returning.name !== "STRING")
    throw new SqlError("JSON_QUERY returns STRING or ARRAY<STRING>.", site.span);
  const wraps = (value: Json) =>
    clauses.has("UNCONDITIONAL WRAPPER") || (clauses.has("CONDITIONAL WRAPPER") && !Array.isArray(value));
  const fits = (value: Json) => (asArray ? Array.isArray(value) : !isScalar(value));
  const find = finder(site, fits, (value) => (wraps(value) ? [value] : value));
  const give = (value: Json) =>
    asArray ? (value as Json[]).map((item) => (item === null ? null : textOf(item))) : writeJson(value);
  const run = (json: string, path: string) => {
    const found = find(json, path);
    if ("value" in found) return give(found.value);
    if (clauses.has(`ERROR ON ${found.occasion}`)) failure(site.name, found.occasion, json, path);
    if (clauses.has(`EMPTY ARRAY ON ${found.occasion}`)) return give([]);
    return clauses.has(`EMPTY OBJECT ON ${found.occasion}`) && !asArray ? "{}" : null;
  };
  return apply(asArray ? typeOf("ARRAY", true, { element: orNull(STRING) }) : orNull(STRING), args, run, site.span);
}

function jsonExists(site: Site): Compiled {
  const { args, clauses } = clausesOf(
    site,
    ["TRUE", "FALSE", "UNKNOWN", "ERROR"].map((answer) => `${answer} ON ERROR`),
  );
  const find = finder(site, () => true);
  const run = (json: string, path: string) => {
    const found = find(json, path);
    if ("value" in found || found.occasion === "EMPTY") return "value" in found;
    if (clauses.has("ERROR ON ERROR")) failure(site.name, "ERROR", json, path);
    return clauses.has("UNKNOWN ON ERROR") ? null : clauses.has("TRUE ON ERROR");
  };
  return apply(orNull(BOOLEAN), args, run, site.span);
}

function isJson(holds: (value: Json) => boolean) {
  return overload("string", ({ args, span }) => {
    const run = (text: string | null) => {
      const value = text === null ? undefined : parseJson(text);
      return value !== undefined && holds(value);
    };
    return apply(BOOLEAN, args, run, span, true);
  });
}

function quote(text: string): string {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text)
    .replaceAll("/", "\\/")
    .replace(/[\u0080-\uffff]/g, escaped);
}

function unquote(text: string): string {
  const value = text.startsWith('"') && text.endsWith('"') ? parseJson(text) : undefined;
  return typeof value === "string" ? value : text;
}

/** The functions that read JSON. */
export const JSON_FUNCTIONS: Family = {
  JSON_VALUE: overload("string, string, clauses", jsonValue),
  JSON_QUERY: overload("string, string, clauses", jsonQuery),
  JSON_EXISTS: overload("string, string, clauses", jsonExists),
  "IS JSON": isJson(() => true),
  "IS JSON OBJECT": isJson((value) => value instanceof Map),
  "IS JSON ARRAY": isJson(Array.isArray),
  "IS JSON SCALAR": isJson(isScalar),
  JSON_QUOTE: scalar("string", STRING, quote),
  JSON_UNQUOTE: scalar("string", STRING, unquote),
};
