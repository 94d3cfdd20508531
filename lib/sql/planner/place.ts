import { listed } from "../../text/words.js";
import type { From, Query } from "../syntax/ast.js";
import type { Planning } from "./planning.js";

const MAX_LISTED = 3;

/** The same planning, for operators that read these parts of a FROM clause. */
export function reading(planning: Planning, ...from: readonly From[]): Planning {
  const reads = from.map((part) => listed(namesIn(part), MAX_LISTED));
  return { ...planning, place: { ...planning.place, reads } };
}

/** The same planning, for the joins of what it reads with a subquery. */
export function readingAlso(planning: Planning, query: Query): Planning {
  const reads = [planning.place.reads, namesRead(query)].map((names) => listed(names, MAX_LISTED));
  return { ...planning, place: { ...planning.place, reads } };
}

/** The same planning, for operators that read whole queries. */
export function readingQueries(planning: Planning, queries: readonly Query[]): Planning {
  const reads = queries.map((query) => listed(namesRead(query), MAX_LISTED));
  return { ...planning, place: { ...planning.place, reads } };
}

/** The same planning, for the query that a view, a WITH table or an alias names. */
export function within(planning: Planning, name: string | undefined): Planning {
  return name === undefined ? planning : { ...planning, place: { ...planning.place, within: name } };
}

/** Whether it makes rows from values, and so reads no table. */
export function isFunction(from: From): from is Extract<From, { kind: "unnest" | "function" }> {
  return from.kind === "unnest" || from.kind === "function";
}

/** What the user calls the tables of a FROM clause. */
function namesIn(from: From): string[] {
  if (from.kind === "join") return [...namesIn(from.left), ...(isFunction(from.right) ? [] : namesIn(from.right))];
  const alias = from.alias?.name.value;
  if (isFunction(from)) return [alias ?? "VALUES"];
  if (from.kind === "window" || from.kind === "changelog" || from.kind === "match") return namesIn(from.input);
  if (from.kind === "subquery") return alias === undefined ? namesRead(from.query) : [alias];
  const table = from.path[from.path.length - 1].value;
  return [alias === undefined || alias === table ? table : `${table} AS ${alias}`];
}

function namesRead(query: Query): string[] {
  switch (query.kind) {
    case "select":
      return query.from ? namesIn(query.from) : ["VALUES"];
    case "values":
      return ["VALUES"];
    case "set":
      return [...new Set(query.inputs.flatMap(namesRead))];
    case "with":
      return namesRead(query.body);
    case "ordered":
      return namesRead(query.input);
  }
}
