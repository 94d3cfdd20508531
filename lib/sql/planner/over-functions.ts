import type { Aggregator, RetractingAggregator } from "../../plan/sql-nodes.js";
import { SqlError, unknownName } from "../error.js";
import { cast } from "../expressions/cast.js";
import { NO_RUNTIME } from "../expressions/compiled.js";
import type { Expression } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { isAggregateCall, type Aggregate, type AggregateCalls } from "./aggregate-calls.js";
import type { CallExpression } from "./expression-tree.js";
import { termOf, type TermScope } from "./scope.js";

export const RANKINGS = ["ROW_NUMBER", "RANK", "DENSE_RANK"];
/** Each needs rows that have yet to come. */
const BATCH_ONLY = ["PERCENT_RANK", "CUME_DIST", "NTILE", "LEAD"];

/** The function of an OVER call. `retracting` says whether rows leave its frame. */
export function overFunction(
  call: CallExpression,
  compiler: AggregateCalls,
  retracting: boolean,
  zone: string,
): Aggregate {
  const { name, args, span } = call;
  if (BATCH_ONLY.includes(name)) {
    const remedy = name === "LEAD" ? " Use LAG on the later row, or MATCH_RECOGNIZE." : "";
    throw new SqlError(`${name} needs rows that have yet to come, so Flink refuses it in a stream.${remedy}`, span);
  }
  if (name === "LAG") return lag(call, compiler, zone);
  if (call.user || isAggregateCall(call)) return compiler.compile(call, retracting);
  if (!RANKINGS.includes(name))
    throw unknownName(
      "OVER function",
      name,
      [...RANKINGS, "LAG", "COUNT", "SUM", "AVG", "MIN", "MAX"],
      span,
      "If it is your own, declare it with CREATE FUNCTION.",
    );
  if (args.length > 0) throw new SqlError(`${name} takes no arguments.`, span);
  // In a stream, Flink's RankAggFunction and DenseRankAggFunction are given no order key, so they count rows too.
  const aggregator = unbounded<number>({ create: () => 0, add: (count) => count + 1, result: (count) => count });
  return { type: typeOf("BIGINT", false), aggregator };
}

export function countOf(expression: Expression, scope: TermScope): number {
  const { type, constant } = termOf(expression, scope);
  if (type.name.endsWith("INT") && typeof constant?.value === "number" && constant.value >= 0) return constant.value;
  throw new SqlError("This must be a constant number of rows, 0 or more.", expression.span);
}

/** Flink's LagAggFunction. It runs over a RANGE, so rows of the same time all get the value of the last. */
function lag(call: CallExpression, compiler: AggregateCalls, zone: string): Aggregate {
  // Flink parses IGNORE NULLS here, and pays it no heed.
  const args = call.args.filter(({ kind }) => kind !== "symbol");
  if (args.length < 1 || args.length > 3) throw new SqlError("Write it as LAG(value, offset, default).", call.span);
  const value = compiler.argument(args[0]);
  const type = { ...value.type, nullable: true };
  const offset = args.length > 1 ? countOf(args[1], { zone, resolve: (node) => compiler.argument(node) }) : 1;
  const fallback = args.length > 2 ? cast(compiler.argument(args[2]), type, zone, args[2].span) : undefined;
  const aggregator = unbounded<{ values: unknown[]; fallback: unknown }>({
    create: () => ({ values: [], fallback: null }),
    add({ values }, element) {
      if (values.push(value.evaluate(element, NO_RUNTIME)) > offset + 1) values.shift();
      return { values, fallback: fallback ? fallback.evaluate(element, NO_RUNTIME) : null };
    },
    result: (state) => (state.values.length > offset ? state.values[0] : state.fallback),
  });
  return { type, aggregator };
}

/** A function that takes no frame, and so never meets a retraction or a merge. */
function unbounded<State>(parts: Omit<Aggregator<State>, "merge">): RetractingAggregator {
  const never = (): never => {
    throw new Error("An unbounded OVER neither retracts nor merges.");
  };
  return { ...parts, merge: never, retract: never };
}
