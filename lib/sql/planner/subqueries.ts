import type { Expression, Query } from "../syntax/ast.js";
import { allOf, callOf, replacing, subqueriesIn, truthOf, type CallExpression } from "./expression-tree.js";
import { SubqueryJoins, type Planned } from "./subquery-joins.js";
import { countAsExists, isAlwaysOneRow, isAtMostOneRow } from "./subquery-shape.js";

/**
 * Turns the subqueries in a SELECT's expressions into joins, as FlinkSubQueryRemoveRule and Calcite's
 * SubQueryRemoveRule do. A subquery then becomes an expression over the columns that its joins have added.
 */
export class Subqueries extends SubqueryJoins {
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
    const on = equalities.map((equality) =>
      negated && this.mayBeUnknown(equality, planned)
        ? callOf("OR", [equality, isNull(equality)], call.span)
        : equality,
    );
    this.join(planned, negated ? "anti" : "semi", on);
    return true;
  }

  private scalar(call: CallExpression, condition: Expression | undefined): Expression {
    const { span } = call;
    const rows = this.plan(call);
    const one = isAtMostOneRow(call.query as Query, rows.relation.correlation !== undefined)
      ? rows
      : this.select(rows, [callOf("SINGLE_VALUE", rows.values, span)]);
    const [value] = one.values;
    const whenEmpty = rows.relation.correlation?.whenEmpty;
    if (!whenEmpty) {
      const where = condition && replacing((node) => (node === call ? value : undefined))(condition);
      this.join(one, "left", [], where && [this.bound(where)]);
      return value;
    }
    this.join(one, "left", []);
    const then = this.replacer()(whenEmpty);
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
}

function isNull(expression: Expression): Expression {
  return callOf("IS NULL", [expression], expression.span);
}
