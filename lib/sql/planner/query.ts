import { SqlError } from "../error.js";
import { cast } from "../expressions/cast.js";
import type { Compiled } from "../expressions/compiled.js";
import type { Query, Select } from "../syntax/ast.js";
import { compute, type Output } from "./calc.js";
import { enter, type Demand, type Planning } from "./planning.js";
import type { Catalog, Field, Relation } from "./relation.js";
import { Columns, termOf } from "./scope.js";
import { planClauses, planSelect } from "./select.js";
import { planSetOperation, requireWidth, widest } from "./set-operation.js";
import { standInNotes } from "./stand-ins.js";

/**
 * Compiles a query to a plan. Its columns have unique names, and each update takes the old row back. The queries of
 * one job are given the same `shared`, so that a view that several read runs once.
 */
export function planQuery(
  query: Query,
  catalog: Catalog,
  wanted: Demand = {},
  shared: Planning["shared"] = new Map(),
): Relation {
  const subquery = (inner: Query, planning: Planning, demand: Demand) => plan(inner, planning, demand, false);
  const selectFrom: Planning["selectFrom"] = (relation, select, planning, demand) =>
    planClauses(planning, { relation }, select, demand);
  const place = { reads: ["VALUES"] };
  const planning = {
    catalog,
    tables: new Map(),
    depth: 0,
    place,
    counts: { queries: 0, ids: 0 },
    shared,
    subquery,
    selectFrom,
  };
  for (const note of standInNotes(query)) catalog.note(note);
  const relation = plan(query, planning, wanted, true);
  return { ...relation, fields: relation.fields.map(({ name, type, id, time }) => ({ name, type, id, time })) };
}

function plan(query: Query, outer: Planning, demand: Demand, isOutermost: boolean): Relation {
  let planning = enter(outer, query.span);
  switch (query.kind) {
    case "select":
      return planSelect(planning, query, demand);
    case "values":
      return planValues(planning, query);
    case "set":
      return planSetOperation(planning, query);
    case "with":
      query.tables.forEach((definition, at) => {
        const { value, span } = definition.name;
        if (query.tables.findIndex(({ name }) => name.value === value) < at)
          throw new SqlError(`This WITH defines \`${value}\` twice.`, span);
        planning = { ...planning, tables: new Map(planning.tables).set(value, { definition, planning }) };
      });
      return plan(query.body, planning, demand, isOutermost);
    case "ordered": {
      const { input, span } = query;
      // Calcite removes a subquery's ORDER BY, unless it has a LIMIT.
      if (!isOutermost && query.limit === undefined && !query.offset) return plan(input, planning, demand, false);
      const from = { kind: "subquery", query: input, span } as const;
      const all: Query & Select = { kind: "select", distinct: false, items: [{ kind: "star", span }], from, span };
      return planSelect(planning, input.kind === "select" ? input : all, { correlation: demand.correlation }, query);
    }
  }
}

function planValues(planning: Planning, { rows, span }: Extract<Query, { kind: "values" }>): Relation {
  const { catalog } = planning;
  const scope = new Columns([], catalog.zone);
  for (const row of rows) requireWidth("row", row.length, rows[0].length, row[0]?.span ?? span);
  const columns = rows[0].map((first, at): { field: Field; cells: Compiled[] } => {
    const terms = rows.map((row) => termOf(row[at], scope));
    const type = widest(terms, first.span);
    const cells = terms.map((term, row) => cast(term, type, catalog.zone, rows[row][at].span));
    return { field: { name: `EXPR$${at}`, id: `EXPR$${at}`, type }, cells };
  });
  const numbered = { plan: catalog.values(rows.map((_, row) => ({ row }))), fields: [], updating: false };
  const outputs = columns.map(({ field, cells }): Output => {
    return [field.id, (element, runtime) => cells[element.get("row") as number].evaluate(element, runtime)];
  });
  return { plan: compute(planning, numbered, outputs), fields: columns.map(({ field }) => field), updating: false };
}
