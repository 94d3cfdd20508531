import { SqlError } from "../error.js";
import type { Expression, From, Name, Query } from "../syntax/ast.js";
import { planChangelogFunction } from "./changelog-function.js";
import { columnsIn, textOf } from "./expression-tree.js";
import { planJoin, type FromJoin } from "./joins/from-join.js";
import { planMatch } from "./match.js";
import { aliased, renamed, tableNameOf } from "./names.js";
import { isFunction, reading, within } from "./place.js";
import type { Demand, Planning } from "./planning.js";
import { conditionsOn } from "./pushed-conditions.js";
import type { Relation } from "./relation.js";
import { planShared } from "./shared-queries.js";
import { standInNotes } from "./stand-ins.js";
import { planWindowFunction, type WindowFunction } from "./window-function.js";

export interface Source {
  readonly relation: Relation;
  readonly windowFunction?: WindowFunction;
}

/** What a SELECT without FROM reads. */
export function oneRow({ catalog }: Planning): Relation {
  return { plan: catalog.values([{}]), fields: [], updating: false };
}

/** `where` holds the conditions that will filter the result. A join takes its keys and time bounds from them. */
export function planFrom(planning: Planning, from: From, demand: Demand, where: readonly Expression[]): Source {
  if (from.kind === "join") return { relation: planJoined(planning, from, demand, where) };
  if (isFunction(from)) {
    const alone: FromJoin = { kind: "join", type: "inner", left: from, right: from, span: from.span };
    return { relation: planJoin(planning, alone, oneRow(planning), [], () => oneRow(planning)) };
  }

  const own = tableNameOf(from);
  const rankLimit: Demand["rankLimit"] = (name, at) => demand.rankLimit?.(name, at, own);
  const inner = throughColumnList({ ...demand, rankLimit, conditions: conditionsOn(own, where) }, from.alias?.columns);
  const named = (relation: Relation): Relation => ({ ...relation, fields: aliased(relation.fields, from) });
  if (from.kind === "subquery") return { relation: named(planning.subquery(from.query, within(planning, own), inner)) };
  if (from.kind === "table") return { relation: named(planTable(planning, from, inner)) };
  const { relation } = planFrom(planning, from.input, from.kind === "window" ? { rankLimit: inner.rankLimit } : {}, []);
  if (from.kind === "changelog") return { relation: named(planChangelogFunction(planning, from, relation)) };
  if (from.kind === "match") return { relation: named(planMatch(reading(planning, from), from.recognize, relation)) };
  const input = { ...relation, fields: relation.fields.map((field) => ({ ...field, window: undefined })) };
  const windowFunction = planWindowFunction(reading(planning, from), from, input);
  return { relation: named(windowFunction.relation), windowFunction };
}

function planJoined(planning: Planning, from: FromJoin, demand: Demand, where: readonly Expression[]): Relation {
  // A limit on a side that is padded with NULLs is applied after the join as well, so the rows are the same.
  const rankLimit: Demand["rankLimit"] = (name, at, owner) => {
    const found = demand.rankLimit?.(name, at, owner);
    return found && { ...found, read: true };
  };
  const whereOn = (side: "left" | "right") => (from.type === "inner" || from.type === side ? where : []);
  const left = planFrom(planning, from.left, { rankLimit }, whereOn("left")).relation;
  return planJoin(planning, from, left, where, (inside, right, wanted) => {
    return planFrom(
      inside,
      right,
      wanted.versioned ? wanted : { ...wanted, rankLimit },
      wanted.versioned ? [] : whereOn("right"),
    ).relation;
  });
}

function planTable(planning: Planning, from: Extract<From, { kind: "table" }>, demand: Demand): Relation {
  const { path, hints, asOf } = from;
  if (asOf && columnsIn([asOf]).length > 0)
    throw new SqlError("FOR SYSTEM_TIME AS OF a column belongs on the right side of a JOIN.", from.span);
  if (asOf) {
    planning.catalog.note(
      `Time travel is left out: \`${path.at(-1)?.value}\` is read with the rows that it has, not as of ${textOf(asOf)}.`,
    );
  }
  const expand = (
    query: Query,
    columns: readonly Name[] | undefined,
    names: Pick<Planning, "catalog" | "tables" | "enclosing">,
  ) => {
    if (hints.length > 0)
      throw new SqlError(
        "OPTIONS apply to a table, not to a view or a WITH table. Move them inside it.",
        hints[0].span,
      );
    const { catalog, tables, enclosing } = names;
    const inside = { ...within(planning, path.at(-1)?.value), catalog, tables, enclosing };
    const relation = planShared(inside, query, throughColumnList(demand, columns));
    return { ...relation, fields: renamed(relation.fields, columns) };
  };
  const local = path.length === 1 ? planning.tables.get(path[0].value) : undefined;
  if (local) return expand(local.definition.query, local.definition.columns, local.planning);
  const found = planning.catalog.lookUp(path, hints);
  if (!("query" in found)) return found;
  for (const note of standInNotes(found.query)) planning.catalog.note(note);
  return expand(found.query, found.columns, { catalog: found.catalog, tables: new Map() });
}

function throughColumnList(demand: Demand, columns: readonly Name[] | undefined): Demand {
  if (!columns) return demand;
  return {
    ...demand,
    conditions: [],
    rankLimit: (_, at) => (columns[at] ? demand.rankLimit?.(columns[at].value, at) : undefined),
  };
}
