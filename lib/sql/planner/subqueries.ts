import { formatCount } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Expression, Query, Select } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { compute, filter, type Output } from "./calc.js";
import {
  allOf,
  callOf,
  columnsIn,
  literalOf,
  replacing,
  subqueriesIn,
  truthOf,
  type CallExpression,
} from "./expression-tree.js";
import type { JoinType } from "./joins/join.js";
import { joinStreams } from "./joins/streams.js";
import { readingAlso, readingQueries } from "./place.js";
import { enclosedBy, internalId, type OuterQuery, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { Columns, conditionOf, read, referByName, referTo, termOf, type Stage, type TermScope } from "./scope.js";
import { countAsExists, isAlwaysOneRow, isAtMostOneRow } from "./subquery-shape.js";

/** A subquery's rows, under names that nothing else has. */
interface Planned {
  readonly call: CallExpression;
  readonly outer: OuterQuery;
  readonly relation: Relation;
  readonly values: readonly Expression[];
  /** TRUE in each row, and so NULL where a left join found none. */
  readonly found: Expression;
}

/**
 * Turns the subqueries in a SELECT's expressions into joins, as FlinkSubQueryRemoveRule and Calcite's
 * SubQueryRemoveRule do. Each join adds hidden columns to `stage`, and the subquery becomes an expression over them.
 */
export class Subqueries {
  private relation: Relation;
  private current: Columns;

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
    const scope: TermScope = {
      zone: current.zone,
      resolve(expression) {
        if (expression.kind === "column" && added.has(expression.path[0].value)) return current.resolve(expression);
        if (added.size > 0 && columnsIn([expression]).some(({ path }) => added.has(path[0].value))) return undefined;
        const term = start.scope.resolve(expression);
        return term?.field ? current.resolve(referTo(term.field, expression.span)) : term;
      },
    };
    return { relation, scope };
  }

  /** Applies WHERE or HAVING. The conditions without a subquery come first, so that their rows reach no join. */
  filter(clause: string, conditions: readonly Expression[]): void {
    const plain = conditions.filter((condition) => subqueriesIn([condition]).length === 0);
    this.keep(clause, allOf(plain));
    for (const condition of conditions) {
      if (plain.includes(condition) || this.semiJoin(countAsExists(condition))) continue;
      this.keep(clause, this.replacer(condition)(condition));
    }
  }

  /** Gives a function that replaces the subqueries in an expression. `condition` is set if it is all that will be asked. */
  replacer(condition?: Expression): (root: Expression) => Expression {
    const replace = replacing((node): Expression | undefined => {
      if (node.kind !== "call" || !node.query) return undefined;
      const args = node.args.map(replace);
      if (node.name === "SCALAR_QUERY") return this.scalar(node, condition);
      if (node.name === "EXISTS")
        return isAlwaysOneRow(node.query) ? truthOf(true, node.span) : this.matches(this.plan(node), []);
      if (node.name !== "IN_QUERY") return this.some(this.plan(node), args[0]);
      return this.membership(this.plan(node), args);
    });
    return replace;
  }

  private keep(clause: string, condition: Expression | undefined): void {
    if (condition)
      this.relation = filter(this.planning, this.relation, conditionOf(clause, condition, this.stage.scope));
  }

  /** A condition that is only [NOT] IN or [NOT] EXISTS is a semi or an anti join. */
  private semiJoin(condition: Expression): boolean {
    const negated = condition.kind === "call" && condition.name === "NOT";
    const call = negated ? condition.args[0] : condition;
    if (call.kind !== "call" || !call.query || (call.name !== "IN_QUERY" && call.name !== "EXISTS")) return false;
    if (call.name === "EXISTS" && isAlwaysOneRow(call.query)) return false;
    const args = call.args.map(this.replacer());
    let planned = this.plan(call, true);
    if (call.name === "EXISTS" && !planned.relation.correlation)
      planned = this.select(planned, [callOf("MIN", [planned.found], call.span)]);
    const equalities = this.equalities(planned, args);
    // NOT IN is not true for a NULL, nor for any value if the subquery has a NULL.
    const on = negated ? equalities.map((equality) => this.orUnknown(equality, planned)) : equalities;
    this.join(planned, negated ? "anti" : "semi", on);
    return true;
  }

  private orUnknown(equality: CallExpression, { relation }: Planned): Expression {
    const scope = new Columns([...this.relation.fields, ...relation.fields], this.current.zone);
    if (!conditionOf("IN", equality, scope).type.nullable) return equality;
    return callOf("OR", [equality, isNull(equality)], equality.span);
  }

  private scalar(call: CallExpression, condition: Expression | undefined): Expression {
    const { span } = call;
    const rows = this.plan(call);
    const one = isAtMostOneRow(call.query as Query, rows.relation.correlation !== undefined)
      ? rows
      : this.select(rows, [callOf("SINGLE_VALUE", rows.values, span)]);
    const [value] = one.values;
    const whenEmpty = rows.relation.correlation?.rowWhenEmpty?.[0] ?? null;
    if (whenEmpty === null) {
      const where = condition && replacing((node) => (node === call ? value : undefined))(condition);
      this.join(one, "left", [], where && [this.bound(where)]);
      return value;
    }
    this.join(one, "left", []);
    const then = literalOf(whenEmpty, one.relation.fields[0].type, span);
    return { kind: "case", branches: [{ when: isNull(one.found), then }], otherwise: value, span };
  }

  /** Whether any row equals `args`. Without any, whether there is a row. */
  private matches(rows: Planned, args: readonly Expression[]): Expression {
    const unique = this.select(rows, args.length > 0 ? rows.values : [rows.found], true);
    this.join(unique, "left", this.equalities(unique, args));
    return callOf("NOT", [isNull(unique.found)], rows.call.span);
  }

  /** IN, where UNKNOWN must be told from FALSE. */
  private membership(rows: Planned, args: readonly Expression[]): Expression {
    const { span } = rows.call;
    const mayBeNull =
      args.some((arg) => this.isNullable(arg)) ||
      rows.relation.fields.slice(0, args.length).some(({ type }) => type.nullable);
    if (!mayBeNull) return this.matches(rows, args);
    const { isEmpty, hasNull } = this.summary(rows, []);
    const branches = [
      { when: isEmpty, then: truthOf(false, span) },
      { when: this.matches(rows, args), then: truthOf(true, span) },
      { when: callOf("OR", [...args.map(isNull), hasNull], span), then: truthOf(null, span) },
    ];
    return { kind: "case", branches, otherwise: truthOf(false, span), span };
  }

  /** `x < SOME` compares x with the greatest value, and its kin likewise. */
  private some(rows: Planned, operand: Expression): Expression {
    const { name, span } = rows.call;
    const [operator] = name.split(" ");
    const extremes = operator === "<>" ? ["MIN", "MAX"] : [operator.startsWith("<") ? "MAX" : "MIN"];
    const { isEmpty, hasNull, values } = this.summary(rows, extremes);
    const tests = values.map((value) => callOf(operator, [operand, value], span));
    const holds = tests.length > 1 ? callOf("OR", tests, span) : tests[0];
    const branches = [
      { when: isEmpty, then: truthOf(false, span) },
      { when: holds, then: truthOf(true, span) },
      { when: hasNull, then: truthOf(null, span) },
    ];
    return { kind: "case", branches, otherwise: holds, span };
  }

  /** Joins counts and further aggregates of a subquery. A stream's aggregate has no row before its first input. */
  private summary(rows: Planned, aggregates: readonly string[]) {
    const { span } = rows.call;
    const counts = [[], ...rows.values.map((value) => [value])].map((args) => callOf("COUNT", args, span));
    const summary = this.select(rows, [...counts, ...aggregates.map((name) => callOf(name, rows.values, span))]);
    this.join(summary, rows.relation.correlation ? "left" : "inner", []);
    const [all, ...known] = summary.values.slice(0, counts.length);
    const missing = known.map((count) => callOf("<", [count, all], span));
    const hasNull = missing.length > 1 ? callOf("OR", missing, span) : missing[0];
    return { isEmpty: isNull(summary.found), hasNull, values: summary.values.slice(counts.length) };
  }

  private plan(call: CallExpression, takesAnyCondition = false): Planned {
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
  private select({ call, outer, relation }: Planned, results: readonly Expression[], distinct = false): Planned {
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

  private equalities({ values, call }: Planned, args: readonly Expression[]): CallExpression[] {
    return args.map((arg, at) => callOf("=", [this.bound(arg), values[at]], call.span));
  }

  /** An expression in terms of the columns at this stage, which after a GROUP BY are its keys and aggregates. */
  private bound(expression: Expression): Expression {
    const { scope } = this.stage;
    const isKnown = (node: Expression) =>
      subqueriesIn([node]).length === 0 && columnsIn([node]).every((column) => this.columns.has(column));
    return replacing((node) => {
      const field = isKnown(node) ? scope.resolve(node)?.field : undefined;
      return field && referTo(field, node.span);
    })(expression);
  }

  private isNullable(expression: Expression): boolean {
    return termOf(expression, this.stage.scope).type.nullable;
  }

  private join(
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

function isNull(expression: Expression): Expression {
  return callOf("IS NULL", [expression], expression.span);
}
