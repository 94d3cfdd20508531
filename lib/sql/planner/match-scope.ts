import type { Element, Row } from "../../plan/element.js";
import type { Match } from "../../plan/match-node.js";
import { SqlError } from "../error.js";
import { compileAggregate } from "../expressions/aggregates.js";
import { withNullable } from "../expressions/apply.js";
import type { Runtime } from "../expressions/compiled.js";
import type { Expression } from "../syntax/ast.js";
import { typeOf, type SqlType } from "../types.js";
import { isAggregateCall } from "./aggregate-calls.js";
import { textOf, type CallExpression } from "./expression-tree.js";
import { checkCall, offsetOf } from "./match-calls.js";
import type { MatchNames, Reference } from "./match-names.js";
import { read, termOf, type Term, type TermScope } from "./scope.js";

type Reader = (match: Match, runtime: Runtime) => unknown;

const LAST_ROW = -1;

/** What a compiled expression of DEFINE or MEASURES is evaluated on. It has no columns of its own. */
export class MatchElement implements Element {
  readonly origin = -1;

  constructor(readonly match: Match) {}

  get timestamp(): number {
    return this.match.timestamp;
  }

  get(): undefined {}

  row(): Row {
    return {};
  }
}

function matchTerm(type: SqlType, reader: Reader): Term {
  return { type, evaluate: (element, runtime) => reader((element as MatchElement).match, runtime) };
}

/** What an expression means in MEASURES, or in the condition of the variable `defined`: Flink's MatchCodeGenerator. */
export class MatchScope implements TermScope {
  readonly zone: string;

  constructor(
    private readonly names: MatchNames,
    private readonly defined?: string,
    /** Which of its variable's rows a column is read from. */
    private readonly position = LAST_ROW,
  ) {
    this.zone = names.columns.zone;
  }

  resolve(expression: Expression): Term | undefined {
    if (expression.kind === "column") return this.column(this.names.find(expression));
    if (expression.kind !== "call") return undefined;
    checkCall(expression, this.defined === undefined ? "MEASURES" : "DEFINE");
    if (isAggregateCall(expression)) return this.aggregate(expression);
    switch (expression.name) {
      case "FINAL":
        return termOf(expression.args[0], this);
      case "FIRST":
        return this.navigate(expression, offsetOf(expression));
      case "LAST":
        return this.navigate(expression, LAST_ROW - offsetOf(expression));
      case "PREV":
      case "NEXT":
        return this.neighbour(expression);
      case "MATCH_ROWTIME":
        return { ...matchTerm(this.rowtimeType(expression), (match) => match.timestamp), rowtime: true };
      case "MATCH_PROCTIME":
        return read({ name: "", id: "", time: "proctime", type: typeOf("TIMESTAMP_LTZ", false, { precision: 3 }) });
      default:
        return undefined;
    }
  }

  private column({ variable, field }: Reference): Term {
    const { position } = this;
    const { evaluate } = read(field);
    return matchTerm(withNullable(field.type, true), (match, runtime) => {
      const row = variable === undefined ? undefined : match.row(variable, position);
      return row ? evaluate(row, runtime) : null;
    });
  }

  /** Calcite moves the navigation to each column, so `LAST(COALESCE(A.x, 0), 5)` is 0 if there is no such row. */
  private navigate(call: CallExpression, position: number): Term {
    this.names.variableIn(call);
    return termOf(call.args[0], new MatchScope(this.names, this.defined, position));
  }

  /** Flink cannot step through a partition. But Calcite makes LAST of a PREV on another variable's column. */
  private neighbour(call: CallExpression): Term {
    const offset = offsetOf(call);
    const [operand] = call.args;
    if (offset === 0) return this.navigate(call, LAST_ROW);
    if (call.name === "PREV" && operand.kind === "column" && this.names.find(operand).qualifier !== this.defined) {
      if (operand.path.length > 1) this.names.noteMisreading(call, `LAST(${textOf(operand)}, ${offset})`);
      return this.navigate(call, LAST_ROW - offset);
    }
    const remedy =
      call.name === "PREV"
        ? `Write LAST(${this.defined}.column, ${offset}) for an earlier row of this variable, or LAST(column, ${offset}) for one of the match.`
        : "Test the next row in the next variable.";
    throw new SqlError(`Flink does not support physical offsets within a partition. ${remedy}`, call.span);
  }

  private aggregate(call: CallExpression): Term {
    const variable = this.names.variableIn(call);
    const rowScope: TermScope = {
      zone: this.zone,
      resolve: (expression) => {
        if (expression.kind === "column") return { ...read(this.names.find(expression).field), rowtime: false };
        // Flink ignores a navigation inside an aggregate.
        const isNavigation = expression.kind === "call" && ["FIRST", "LAST"].includes(expression.name);
        return isNavigation && expression.args.length > 0 ? termOf(expression.args[0], rowScope) : undefined;
      },
    };
    const compiled = compileAggregate(call, rowScope);
    return matchTerm(withNullable(compiled.type, !["COUNT", "COLLECT"].includes(call.name)), (match, runtime) => {
      return variable === undefined ? compiled.result(compiled.create()) : match.aggregate(variable, compiled, runtime);
    });
  }

  private rowtimeType({ args: [time], span }: CallExpression): SqlType {
    if (!time) return typeOf("TIMESTAMP", false, { precision: 3 });
    const field = time.kind === "column" ? this.names.find(time).field : undefined;
    if (field?.time === "rowtime") return field.type;
    throw new SqlError("MATCH_ROWTIME takes an event-time attribute, or nothing.", span);
  }
}
