import type { Span } from "../syntax/ast.js";
import { planAggregate } from "./aggregate.js";
import type { Planning } from "./planning.js";
import { itemFor, project } from "./project.js";
import type { Relation } from "./relation.js";
import { Columns } from "./scope.js";

/** Each row once: a GROUP BY of all its columns. */
export function distinct(planning: Planning, input: Relation, span: Span): Relation {
  const columns = new Columns(input.fields, planning.catalog.zone);
  const items = input.fields.map((field) => itemFor(field, span));
  const groupBy = items.map(({ expression }) => expression);
  const stage = planAggregate(planning, { input, columns, groupBy, calls: [], aliases: new Map(), span });
  return project(planning, stage, items);
}
