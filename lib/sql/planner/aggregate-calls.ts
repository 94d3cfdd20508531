import type { RetractingAggregator } from "../../plan/sql-nodes.js";
import { forgetSeen } from "../expressions/accumulators.js";
import { compileAggregate, isAggregate } from "../expressions/aggregates.js";
import { NO_RUNTIME, type Compiled } from "../expressions/compiled.js";
import { keyOf } from "../expressions/values.js";
import type { Expression } from "../syntax/ast.js";
import { formatType, type SqlType } from "../types.js";
import type { Output } from "./calc.js";
import type { CallExpression } from "./expression-tree.js";
import { internalId, type Planning } from "./planning.js";
import { termOf, type TermScope } from "./scope.js";

export interface Aggregate {
  readonly type: SqlType;
  readonly aggregator: RetractingAggregator;
}

export function isAggregateCall({ name, user }: CallExpression): boolean {
  return user ? user.supplied?.aggregates === true : isAggregate(name);
}

/** Compiles aggregates. As in Flink, a Calc before the operator computes their arguments. */
export class AggregateCalls {
  /** What that Calc must add. */
  readonly outputs: Output[] = [];

  constructor(
    private readonly planning: Planning,
    private readonly scope: TermScope,
  ) {}

  argument(expression: Expression): Compiled {
    const { type, constant, evaluate, field } = termOf(expression, this.scope);
    if (constant) return { type, constant, evaluate };
    const id = field?.id ?? internalId(this.planning);
    this.outputs.push([id, evaluate]);
    return { type, evaluate: (element) => element.get(id) };
  }

  compile(call: CallExpression, retracting: boolean): Aggregate {
    const resolve = (expression: Expression) => (expression.kind === "symbol" ? undefined : this.argument(expression));
    const compiled = compileAggregate(call, { zone: this.scope.zone, resolve }, retracting);
    const { distinctValue } = compiled;
    return {
      type: compiled.type,
      aggregator: {
        signature: `${call.name}${call.distinct ? " DISTINCT" : ""} as ${formatType(compiled.type)}`,
        create: () => compiled.create(),
        add: (accumulator, element) => compiled.add(accumulator, element, NO_RUNTIME),
        retract: (accumulator, element) => compiled.retract(accumulator, element, NO_RUNTIME),
        merge: (a, b) => compiled.merge(a, b),
        result: (accumulator) => compiled.result(accumulator),
        seen: distinctValue && {
          of(element) {
            const value = distinctValue(element, NO_RUNTIME);
            return value === null ? null : { key: keyOf([value]), value };
          },
          forget: forgetSeen,
          isCounted: retracting,
        },
      },
    };
  }
}
