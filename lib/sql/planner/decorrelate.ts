import type { Expression, Span } from "../syntax/ast.js";
import { nodesIn } from "../syntax/walk.js";
import { retracting } from "./calc.js";
import { isGrouped, oversOf, resultsOf, rewriteAll, rewriteResults, type Clauses } from "./clauses.js";
import { distinct } from "./distinct.js";
import { callOf, columnsIn, readingsOf, replacing, sameAs, subqueriesIn } from "./expression-tree.js";
import { joinStreams } from "./joins/streams.js";
import { isOuter, outerColumnBinder } from "./outer-columns.js";
import { internalId, type OuterQuery, type Planning } from "./planning.js";
import { project, type Item } from "./project.js";
import type { Field, Relation } from "./relation.js";
import { Columns, referByName, referTo } from "./scope.js";

/** A SELECT that runs once for all the outer query's rows. */
export interface Decorrelated {
  readonly input: Relation;
  /** They use no outer column any more. Their last items are the keys. */
  readonly clauses: Clauses;
  /** The hidden columns that tell which outer rows a row belongs to. */
  readonly keys: readonly Item[];
  readonly on: readonly Expression[];
}

export interface Subquery {
  readonly input: Relation;
  readonly clauses: Clauses;
  /** Whether DISTINCT or LIMIT makes a row depend on the others. */
  readonly limited: boolean;
  readonly span: Span;
}

const outerIn = (roots: readonly Expression[]) => columnsIn(roots).filter(isOuter);
const isCorrelated = (expression: Expression) => outerIn([expression]).length > 0;

/**
 * Calcite's RelDecorrelator. The conditions on outer columns move up, to the join with the outer query. Where they
 * are no equalities, or outer columns are used elsewhere too, the subquery is joined with their distinct values.
 */
export function decorrelate(planning: Planning, subquery: Subquery, outer: OuterQuery | undefined): Decorrelated {
  const { input, clauses, limited } = subquery;
  const ties = clauses.where.filter(isCorrelated);
  const deeper = outer ? deeperOuterColumns(planning, subquery, outer) : [];
  const elsewhere = [...deeper, ...outerIn([...resultsOf(clauses), ...(clauses.groupBy ?? [])])];
  if (!outer || (ties.length === 0 && elsewhere.length === 0)) return { input, clauses, keys: [], on: [] };
  const mixesRows = limited || isGrouped(clauses) || oversOf(clauses).length > 0;
  const canMove = (tie: Expression) =>
    subqueriesIn([tie]).length === 0 &&
    (ownSideOf(tie) !== undefined || !hasOwnColumn(tie) || (outer.takesAnyCondition && !mixesRows));
  if (elsewhere.length > 0 || !ties.every(canMove)) return withOuterValues(planning, subquery, outer, deeper);

  const keys: Item[] = [];
  const keyFor = (expression: Expression): Expression => {
    const name = internalId(planning);
    keys.push({ name, expression, hidden: true });
    return referByName(name, expression.span);
  };
  const on = ties.map((tie) => {
    const side = mixesRows ? ownSideOf(tie) : undefined;
    return replacing((node) =>
      node === side || (node.kind === "column" && !isOuter(node)) ? keyFor(node) : undefined,
    )(tie);
  });
  const where = clauses.where.filter((condition) => !ties.includes(condition));
  return { input, clauses: perKey({ ...clauses, where }, keys), keys, on };
}

/** The outer query's columns that this subquery's own subqueries name, with their table. */
function deeperOuterColumns(planning: Planning, { input, clauses }: Subquery, outer: OuterQuery): Expression[] {
  const own = new Columns(input.fields, planning.catalog.zone);
  const nodes = subqueriesIn([...clauses.where, ...resultsOf(clauses)]).flatMap(({ query }) => nodesIn(query));
  const isOuterTable = (name: string) => outer.columns.tables().includes(name) && !own.tables().includes(name);
  const columns = nodes.flatMap((node) =>
    node.kind === "column" && isOuterTable(node.path[0].value) && outer.columns.has(node) ? node : [],
  );
  return columns.map(outerColumnBinder(planning, own, outer));
}

function hasOwnColumn(expression: Expression): boolean {
  return columnsIn([expression]).some((column) => !isOuter(column));
}

/** Of an equality of the subquery's columns with the outer query's, the subquery's side. */
function ownSideOf(condition: Expression): Expression | undefined {
  const negated = condition.kind === "call" && condition.name === "NOT" ? condition.args[0] : undefined;
  const isSameAs = negated?.kind === "call" && negated.name === "IS DISTINCT FROM";
  const readings = readingsOf(isSameAs ? callOf("=", negated.args, negated.span) : condition);
  return readings.find(
    ([own, operator, other]) => operator === "=" && hasOwnColumn(own) && !isCorrelated(own) && !hasOwnColumn(other),
  )?.[0];
}

function withOuterValues(
  planning: Planning,
  { input, clauses, span }: Subquery,
  outer: OuterQuery,
  deeper: readonly Expression[],
): Decorrelated {
  const used = outerIn([...deeper, ...clauses.where, ...resultsOf(clauses), ...(clauses.groupBy ?? [])]);
  const columns = [...new Map(used.map((column) => [column.field.id, column])).values()];
  const items = columns.map(({ field }): Item => ({
    name: internalId(planning),
    expression: referTo(field, span),
    hidden: true,
  }));
  const names = new Map(columns.map(({ field }, at) => [field.id, items[at].name]));
  const scope = new Columns(outer.relation.fields, planning.catalog.zone);
  const values = distinct(planning, project(planning, { relation: outer.relation, scope }, items), span);

  const own = rewriteAll(
    clauses,
    replacing((node) => (isOuter(node) ? referByName(names.get(node.field.id) as string, node.span) : undefined)),
  );
  const sides = [retracting(planning, input), values] as const;
  const joined = joinStreams(planning, sides, { type: "inner", on: [], where: own.where, span });
  const keys = items.map(({ name }): Item => ({ name, expression: referByName(name, span), hidden: true }));
  const on = columns.map((column, at) => sameAs(column, keys[at].expression));
  // A subquery further in finds those that it needs here, under the names that it knows them by.
  const named = outerIn(deeper).map(({ field }): Field => {
    const { name, table, type } = field;
    return { name, table, type, id: names.get(field.id) as string, hidden: true, qualified: true };
  });
  const fields = [...new Map(named.map((field) => [field.id, field])).values(), ...joined.fields];
  return { input: { ...joined, fields }, clauses: perKey(own, keys), keys, on };
}

/** The same SELECT, with each group and each OVER window split by the keys. */
function perKey(clauses: Clauses, keys: readonly Item[]): Clauses {
  const added = keys.map(({ expression }) => expression);
  const partitioned = rewriteResults(
    clauses,
    replacing((node) => {
      if (node.kind !== "call" || !node.over) return undefined;
      return { ...node, over: { ...node.over, partitionBy: [...added, ...node.over.partitionBy] } };
    }),
  );
  const items = [...partitioned.items, ...keys];
  if (!isGrouped(clauses)) return { ...partitioned, items };
  const { groupBy = [], groupingSets } = clauses;
  const places = added.map((_, at) => groupBy.length + at);
  return {
    ...partitioned,
    items,
    groupBy: [...groupBy, ...added],
    groupingSets: groupingSets?.map((set) => [...set, ...places]),
  };
}
