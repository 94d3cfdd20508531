import { formatCount } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Expression, Query, Select } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { compute, filter, type Output } from "./calc.js";
import {
  callOf,
  columnsIn,
  replacing,
  subqueriesIn,
  type CallExpression,
  type ColumnExpression,
} from "./expression-tree.js";
import type { JoinType } from "./joins/join.js";
import { joinStreams } from "./joins/streams.js";
import { isOuter } from "./outer-columns.js";
import { readingAlso, readingQueries } from "./place.js";
import { enclosedBy, internalId, type OuterQuery, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { Columns, conditionOf, read, referByName, referTo, termOf, type Stage, type TermScope } from "./scope.js";

/** Each is a join, and the parser allows a FROM clause as many. */
const MAX_SUBQUERIES = 64;

/** A subquery's rows, under names that nothing else has. */
export interface Planned {
  readonly call: CallExpression;
  readonly outer: OuterQuery;
  readonly relation: Relation;
  readonly values: readonly Expression[];
  /** TRUE in each row, and so NULL where a left join found none. */
  readonly found: Expression;
}

/** A SELECT's rows, as subqueries are joined to them. Each join adds hidden columns to `stage`. */
export abstract class SubqueryJoins {
  private relation: Relation;
  private current: Columns;
  private subqueries = 0;

  /** `columns` are those of the FROM clause, and `start` may be past its GROUP BY. */
  constructor(
    private readonly planning: Planning,
    private readonly start: Stage,
    private readonly columns: Columns,
  ) {
    this.relation = start.relation;
    this.current = new Columns(start.relation.fields, columns.zone);
  }

  get stage(): Stage {
    const { relation, current, start } = this;
    const added = new Set(relation.fields.slice(start.relation.fields.length).map(({ name }) => name));
    const isOfRelation = (column: ColumnExpression) => added.has(column.path[0].value) || isOuter(column);
    const scope: TermScope = {
      zone: current.zone,
      resolve(expression) {
        if (expression.kind === "column" && isOfRelation(expression)) return current.resolve(expression);
        if (added.size > 0 && columnsIn([expression]).some(isOfRelation)) return undefined;
        const term = start.scope.resolve(expression);
        return term?.field ? current.resolve(referTo(term.field, expression.span)) : term;
      },
    };
    return { relation, scope };
  }

  protected keep(clause: string, condition: Expression | undefined): void {
    if (condition)
      this.relation = filter(this.planning, this.relation, conditionOf(clause, condition, this.stage.scope));
  }

  protected plan(call: CallExpression, takesAnyCondition = false): Planned {
    if (++this.subqueries > MAX_SUBQUERIES)
      throw new SqlError(
        `This SELECT has more than ${MAX_SUBQUERIES} subqueries, which is the limit. Split it into views.`,
        call.span,
      );
    const outer = { ...this.stage, columns: this.columns, takesAnyCondition };
    const query = call.query as Query;
    const planned = this.named(
      call,
      outer,
      this.planning.subquery(query, enclosedBy(this.planning, outer), { correlation: outer }),
    );
    const wanted = Math.max(1, call.args.length);
    if (call.name === "EXISTS" || planned.values.length === wanted) return planned;
    throw new SqlError(
      `This subquery must have ${formatCount(wanted, "column")}, but it has ${planned.values.length}.`,
      query.span,
    );
  }

  /** A SELECT over a subquery's rows, for each outer row. */
  protected select({ call, outer, relation }: Planned, results: readonly Expression[], distinct = false): Planned {
    const { span } = call;
    const items = results.map((expression) => ({ kind: "expression", expression, span }) as const);
    const select: Query & Select = { kind: "select", distinct, items, span };
    const planning = readingQueries(enclosedBy(this.planning, outer), [call.query as Query]);
    return this.named(call, outer, planning.selectFrom(relation, select, planning, { correlation: outer }));
  }

  private named(call: CallExpression, outer: OuterQuery, rows: Relation): Planned {
    const hide = (field: Pick<Field, "type">, name = internalId(this.planning)): Field => ({
      ...field,
      name,
      id: name,
      table: undefined,
      ambiguous: false,
      hidden: true,
    });
    const own = rows.fields.map((field) => hide(field, field.hidden ? field.name : undefined));
    const found = hide({ type: typeOf("BOOLEAN", false) });
    const outputs: Output[] = own.map(({ id }, at) => [id, read(rows.fields[at]).evaluate]);
    const plan = compute(this.planning, rows, [...outputs, [found.id, () => true]]);
    const values = own.filter((_, at) => !rows.fields[at].hidden).map(({ name }) => referByName(name, call.span));
    const relation = { ...rows, plan, fields: [...own, found], primaryKey: undefined };
    return { call, outer, relation, values, found: referByName(found.name, call.span) };
  }

  protected equalities({ values, call }: Planned, args: readonly Expression[]): CallExpression[] {
    return args.map((arg, at) => callOf("=", [this.bound(arg), values[at]], call.span));
  }

  /** An expression in terms of the columns at this stage, which after a GROUP BY are its keys and aggregates. */
  protected bound(expression: Expression): Expression {
    const { scope } = this.stage;
    const isKnown = (node: Expression) =>
      subqueriesIn([node]).length === 0 && columnsIn([node]).every((column) => this.columns.has(column));
    return replacing((node) => {
      const field = isKnown(node) ? scope.resolve(node)?.field : undefined;
      return field && referTo(field, node.span);
    })(expression);
  }

  protected mayBeUnknown(equality: Expression, { relation }: Planned): boolean {
    const scope = new Columns([...this.relation.fields, ...relation.fields], this.current.zone);
    return conditionOf("IN", equality, scope).type.nullable;
  }

  protected isNullable(expression: Expression): boolean {
    return termOf(expression, this.stage.scope).type.nullable;
  }

  protected join(
    { call, relation }: Planned,
    type: JoinType,
    on: readonly Expression[],
    where?: readonly Expression[],
  ): void {
    const planning = readingAlso(this.planning, call.query as Query);
    const ties = relation.correlation?.on ?? [];
    this.relation = joinStreams(planning, [this.relation, relation], {
      type,
      on: [...on, ...ties],
      where,
      span: call.span,
    });
    this.current = new Columns(this.relation.fields, this.current.zone);
  }
}
