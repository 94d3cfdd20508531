import type { Element } from "../../plan/element.js";
import { SqlError } from "../error.js";
import type { Call, Expression } from "../syntax/ast.js";
import type { SqlType } from "../types.js";
import { distinct } from "./accumulators.js";
import { AGGREGATES } from "./aggregate-functions.js";
import { located, withNullable } from "./apply.js";
import { resolve } from "./builtin.js";
import { compile, compileCondition } from "./compile.js";
import type { Compiled, Runtime, Scope } from "./compiled.js";
import { aggregateFor } from "./user-function-aggregate.js";

/** `add`, `retract` and `merge` return the accumulator, and may change the one they were given first. */
export interface CompiledAggregate {
  /** For a group that has rows. With no GROUP BY, all but COUNT can also be NULL. */
  readonly type: SqlType;
  create(): unknown;
  add(accumulator: unknown, element: Element, runtime: Runtime): unknown;
  retract(accumulator: unknown, element: Element, runtime: Runtime): unknown;
  merge(a: unknown, b: unknown): unknown;
  result(accumulator: unknown): unknown;
  /** Set for DISTINCT: the value that a row adds to those seen, or null. */
  readonly distinctValue?: (element: Element, runtime: Runtime) => unknown;
}

export function isAggregate(name: string): boolean {
  return AGGREGATES.has(name);
}

/** An aggregate's arguments reach it as columns, which do not say what made them. */
function makesJson(argument: Expression): boolean {
  return argument.kind === "call" && ["JSON_OBJECT", "JSON_ARRAY", "JSON"].includes(argument.name);
}

/** `scope` is that of the input rows. `retracting` says whether `retract` will be called. */
export function compileAggregate(call: Expression & Call, scope: Scope, retracting = false): CompiledAggregate {
  const { name, span } = call;
  // A clause such as IGNORE NULLS stands after the arguments.
  const given = call.args.flatMap((arg) =>
    arg.kind === "symbol" ? [] : { ...compile(arg, scope), json: makesJson(arg) },
  );
  const clauses = call.args.flatMap((arg) => (arg.kind === "symbol" ? arg.symbol : []));
  if (call.distinct && given.length === 0) throw new SqlError("DISTINCT needs a column, not *.", span);
  if (name === "LISTAGG" && clauses.includes("ORDER BY"))
    throw new SqlError("Flink's LISTAGG takes no order. Write ARRAY_JOIN(ARRAY_SORT(ARRAY_AGG(text)), ',').", span);
  const filter = call.filter && compileCondition(call.filter, scope, "FILTER");
  const site = { name, zone: scope.zone, span, over: Boolean(call.over), clauses };
  const builtIn = (typed: readonly Compiled[]) => resolve(AGGREGATES.get(name) ?? [], { ...site, args: typed });
  const { found, args } = aggregateFor(call, { args: given, filter, zone: scope.zone }, builtIn);
  const plain = (retracting && found.retractable) || found.accumulator;
  const accumulator = call.distinct ? (distinct(plain) as typeof plain) : plain;
  const argument = found.argument ?? args.at(0);
  const step = (method: "add" | "retract") => (state: unknown, element: Element, runtime: Runtime) => {
    if (filter && filter.evaluate(element, runtime) !== true) return state;
    const value = argument ? argument.evaluate(element, runtime) : true;
    return value === null && !found.seesNull ? state : accumulator[method](state, value);
  };
  const distinctValue = (element: Element, runtime: Runtime) =>
    filter && filter.evaluate(element, runtime) !== true ? null : argument?.evaluate(element, runtime);
  const mayBeEmpty = filter !== undefined && name !== "COUNT" && name !== "COLLECT";
  return {
    type: withNullable(found.type, found.type.nullable || mayBeEmpty),
    create: () => accumulator.create(),
    add: step("add"),
    retract: step("retract"),
    merge: (a, b) => accumulator.merge(a, b),
    distinctValue: call.distinct && argument ? distinctValue : undefined,
    result(state) {
      try {
        return accumulator.result(state);
      } catch (error) {
        throw located(error, span);
      }
    },
  };
}
