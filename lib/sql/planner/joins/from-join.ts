import { SqlError } from "../../error.js";
import type { TableFunction } from "../../expressions/user-function-table.js";
import type { Expression, From, Span } from "../../syntax/ast.js";
import { retracting } from "../calc.js";
import { columnsIn, conjunctsOf, subqueriesIn, type CallExpression } from "../expression-tree.js";
import { aliased } from "../names.js";
import { refuseOuterColumns } from "../outer-columns.js";
import { isFunction, reading } from "../place.js";
import { enclosedBy, type Demand, type Planning } from "../planning.js";
import type { Field, Relation } from "../relation.js";
import { Columns } from "../scope.js";
import { Subqueries } from "../subqueries.js";
import { joinOf, ownIds, streamJoinOf, withOwnIds, type JoinClause } from "./join.js";
import { isComputedFromRow, selectAsFunction } from "./lateral-select.js";
import { canLookUp, lookupTableOf } from "./lookup-table.js";
import { lookupJoin } from "./lookup.js";
import { joinRowByRow } from "./row-by-row.js";
import { joinStreams } from "./streams.js";
import { compileTableFunction } from "./table-function.js";
import { temporalJoin } from "./temporal.js";
import { commonColumns, equalities, mergeCommon } from "./using.js";

export type FromJoin = Extract<From, { kind: "join" }>;
type Table = Extract<From, { kind: "table" }>;

/** Plans the right side of a join, if that is a stream. */
export type PlanRight = (planning: Planning, from: From, demand: Demand) => Relation;

/** A join's right side: its columns, and how to join it under a condition. */
interface RightSide {
  readonly fields: readonly Field[];
  join(clause: JoinClause): Relation;
}

/** The left side, under the ids that it has in the join. */
interface LeftSide {
  readonly planning: Planning;
  readonly relation: Relation;
  readonly columns: Columns;
  readonly takenIds: Set<string>;
}

/** A join of a FROM clause. `where` holds the conditions that will filter its result. */
export function planJoin(
  outer: Planning,
  from: FromJoin,
  input: Relation,
  where: readonly Expression[],
  planRight: PlanRight,
): Relation {
  const { type, using, span } = from;
  const planning = isFunction(from.right) ? reading(outer, from.left) : reading(outer, from.left, from.right);
  const takenIds = new Set<string>();
  const own = retracting(reading(outer, from.left), withOwnIds(planning, input, takenIds));
  const { relation, on } = withSubqueries(reading(outer, from.left), own, conjunctsOf(from.on));
  const left = { planning, relation, takenIds, columns: new Columns(relation.fields, planning.catalog.zone) };
  const right = rightSideOf(left, from, planRight);
  const twice = right.fields.find(({ table }) => table && relation.fields.some((field) => field.table === table));
  if (twice) throw new SqlError(`Two tables here are called \`${twice.table}\`. Rename one with AS.`, from.right.span);
  refuseOuterColumns(planning, new Columns([...relation.fields, ...right.fields], left.columns.zone), on);
  const common = using ? commonColumns(using, [relation.fields, right.fields], span) : [];
  const joined = right.join({ type, on: [...on, ...equalities(common, span)], where, span });
  return mergeCommon(planning, joined, common, type, span);
}

/** Joins the subqueries of an ON to its left side. One that is compared with the right side is left to be refused. */
function withSubqueries(planning: Planning, relation: Relation, on: readonly Expression[]) {
  const columns = new Columns(relation.fields, planning.catalog.zone);
  const subqueries = new Subqueries(planning, { relation, scope: columns }, columns);
  const replace = subqueries.replacer();
  const isOnLeft = ({ args }: CallExpression) => columnsIn(args).every((column) => columns.has(column));
  const replaced = on.map((condition) => (subqueriesIn([condition]).every(isOnLeft) ? replace(condition) : condition));
  return { relation: subqueries.stage.relation, on: replaced };
}

function rightSideOf(left: LeftSide, { type, right }: FromJoin, planRight: PlanRight): RightSide {
  const requireLeftOrInner = (what: string, span: Span) => {
    if (type === "right" || type === "full") throw new SqlError(`${what} is an INNER or a LEFT JOIN.`, span);
  };
  if (isFunction(right)) {
    requireLeftOrInner("A join with a table function", right.span);
    refuseOuterColumns(left.planning, left.columns, right.kind === "unnest" ? right.args : [right.call]);
    const name = right.kind === "unnest" ? "UNNEST" : `table function ${right.call.path?.at(-1)?.value}`;
    return functionSide(left, right, name, compileTableFunction(right, left.columns));
  }
  if (right.kind === "subquery" && right.lateral && isComputedFromRow(right.query)) {
    requireLeftOrInner("A join with a LATERAL subquery", right.span);
    return functionSide(left, right, "LATERAL subquery", selectAsFunction(left.planning, right.query, left.columns));
  }
  if (right.kind === "table" && right.asOf && right.asOf.kind !== "literal") {
    requireLeftOrInner("A temporal join", right.span);
    return isLookup(left, right, right.asOf)
      ? lookupSide(left, right)
      : versionedSide(left, right, right.asOf, planRight);
  }
  const { planning, relation, columns, takenIds } = left;
  const isLateral = right.kind === "subquery" && right.lateral;
  const correlation = isLateral ? { relation, columns, scope: columns } : undefined;
  const planned = planRight(correlation ? enclosedBy(planning, correlation) : planning, right, { correlation });
  const ties = planned.correlation?.on ?? [];
  if (ties.length > 0) requireLeftOrInner("A join with a LATERAL subquery", right.span);
  const own = retracting(reading(planning, right), withOwnIds(planning, planned, takenIds));
  return {
    fields: own.fields,
    join: (clause) => joinStreams(planning, [relation, own], { ...clause, on: [...ties, ...clause.on] }),
  };
}

function isLookup({ planning, columns }: LeftSide, table: Table, asOf: Expression): boolean {
  if (asOf.kind === "call" && asOf.name === "PROCTIME") {
    planning.catalog.note(
      "Apache Flink refuses FOR SYSTEM_TIME AS OF PROCTIME(). It needs a column of the left table, such as " +
        "proc_time AS PROCTIME().",
    );
    return true;
  }
  const field = columns.fieldOf(asOf);
  if (!field || field.time) return field?.time === "proctime";
  // A lookup never reads its time, so Flink still takes one that a join or an aggregate has made a plain value of.
  const wasProctime = field.lostBy !== undefined && !field.wasRowtime && field.type.name === "TIMESTAMP_LTZ";
  return wasProctime && canLookUp(planning, table);
}

function functionSide(
  { planning, relation, takenIds }: LeftSide,
  from: Exclude<From, FromJoin>,
  step: string,
  called: TableFunction,
): RightSide {
  const own = called.columns.map(({ name, type }) => ({ name, type, id: name }));
  const fields = ownIds(aliased(own, from), takenIds);
  const toRow = (values: unknown[]) => Object.fromEntries(fields.map(({ id }, at) => [id, values[at]]));
  return {
    fields,
    join: (clause) =>
      joinRowByRow(
        joinOf(planning, [relation.fields, fields], clause),
        relation,
        step,
        () => (element, runtime) => called.rows(element, runtime).map(toRow),
      ),
  };
}

function lookupSide({ planning, relation, takenIds }: LeftSide, from: Table): RightSide {
  const table = lookupTableOf(planning, from);
  const fields = ownIds(aliased(table.fields, from), takenIds);
  return {
    fields,
    join: (clause) => lookupJoin(joinOf(planning, [relation.fields, fields], clause), relation, table, from),
  };
}

function versionedSide(left: LeftSide, from: Table, asOf: Expression, planRight: PlanRight): RightSide {
  const { planning, relation, takenIds } = left;
  const versions = withOwnIds(
    planning,
    planRight(planning, { ...from, asOf: undefined }, { versioned: true }),
    takenIds,
  );
  return {
    fields: versions.fields,
    join: (clause) => temporalJoin(streamJoinOf(planning, [relation, versions], clause), asOf, from.span),
  };
}
