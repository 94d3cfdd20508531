import { SqlError } from "../error.js";
import type { Expression, From, Name, Query } from "../syntax/ast.js";
import { retracting } from "./calc.js";
import { planJoin } from "./join.js";
import { planMatch } from "./match.js";
import { renamed } from "./names.js";
import { reading, within } from "./place.js";
import type { Demand, Planning } from "./planning.js";
import type { Relation } from "./relation.js";
import { planWindowFunction, type WindowFunction } from "./window-function.js";

export interface Source {
  readonly relation: Relation;
  readonly windowFunction?: WindowFunction;
}

/** `where` holds the conditions that will filter the result. A join takes its keys and time bounds from them. */
export function planFrom(planning: Planning, from: From, demand: Demand, where: readonly Expression[]): Source {
  if (from.kind === "join") {
    const { right: table, type } = from;
    const asOf = table.kind === "table" ? table.asOf : undefined;
    // A limit on a side that is padded with NULLs is applied after the join as well, so the rows are the same.
    const rankLimit: Demand["rankLimit"] = (name, at, owner) => {
      const found = demand.rankLimit?.(name, at, owner);
      return found && { ...found, read: true };
    };
    const left = planFrom(
      planning,
      from.left,
      { rankLimit },
      type === "inner" || type === "left" ? where : [],
    ).relation;
    const right = asOf
      ? planFrom(planning, { ...table, asOf: undefined } as From, { versioned: true }, []).relation
      : retracting(reading(planning, table), planFrom(planning, table, { rankLimit }, []).relation, table.span);
    const sides = [retracting(reading(planning, from.left), left, from.left.span), right] as const;
    return { relation: planJoin(reading(planning, from.left, table), from, sides, where, asOf) };
  }

  const { alias } = from;
  const own = (alias?.name ?? (from.kind === "table" ? from.path.at(-1) : undefined))?.value;
  const rankLimit: Demand["rankLimit"] = (name, at) => demand.rankLimit?.(name, at, own);
  const inner = throughColumnList({ ...demand, rankLimit }, alias?.columns);
  const named = (relation: Relation): Relation => {
    const result = renamed(relation, alias?.columns);
    return { ...result, fields: result.fields.map((field) => ({ ...field, table: own })) };
  };
  if (from.kind === "subquery") return { relation: named(planning.subquery(from.query, within(planning, own), inner)) };
  if (from.kind === "table") return { relation: named(planTable(planning, from, inner)) };
  const { relation } = planFrom(planning, from.input, from.kind === "window" ? { rankLimit: inner.rankLimit } : {}, []);
  if (from.kind === "match") return { relation: named(planMatch(reading(planning, from), from.recognize, relation)) };
  const input = { ...relation, fields: relation.fields.map((field) => ({ ...field, window: undefined })) };
  const windowFunction = planWindowFunction(reading(planning, from), from, input);
  return { relation: named(windowFunction.relation), windowFunction };
}

function planTable(planning: Planning, from: Extract<From, { kind: "table" }>, demand: Demand): Relation {
  const { path, hints, asOf } = from;
  if (asOf) throw new SqlError("FOR SYSTEM_TIME AS OF belongs on the right side of a JOIN.", from.span);
  const expand = (query: Query, columns: readonly Name[] | undefined, names: Pick<Planning, "catalog" | "tables">) => {
    if (hints.length > 0)
      throw new SqlError(
        "OPTIONS apply to a table, not to a view or a WITH table. Move them inside it.",
        hints[0].span,
      );
    const inside = { ...within(planning, path.at(-1)?.value), catalog: names.catalog, tables: names.tables };
    return renamed(planning.subquery(query, inside, throughColumnList(demand, columns)), columns);
  };
  const local = path.length === 1 ? planning.tables.get(path[0].value) : undefined;
  if (local) return expand(local.definition.query, local.definition.columns, local.planning);
  const found = planning.catalog.lookUp(path, hints);
  return "query" in found ? expand(found.query, found.columns, { catalog: found.catalog, tables: new Map() }) : found;
}

function throughColumnList(demand: Demand, columns: readonly Name[] | undefined): Demand {
  if (!columns) return demand;
  return { ...demand, rankLimit: (_, at) => (columns[at] ? demand.rankLimit?.(columns[at].value, at) : undefined) };
}
