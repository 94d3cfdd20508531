import { SqlError } from "../error.js";
import { multisetOf, typeOf, type SqlType } from "../types.js";
import { counting, keeping, listing, retractableExtreme, summing } from "./accumulators.js";
import type { AggregateFunction } from "./aggregate-function.js";
import { withNullable } from "./apply.js";
import { BIGINT, byName, orNull, overload, ownType, STRING } from "./builtin.js";
import { COLLECTING } from "./collecting-aggregates.js";
import { fitter, isInteger, round } from "./numbers.js";
import { compareValues, keyOf } from "./values.js";

export type { AggregateFunction };

const widest = (type: SqlType, leastScale: number) =>
  type.name === "DECIMAL" ? { ...type, precision: 38, scale: Math.max(leastScale, type.scale ?? 0) } : type;
const settler =
  ({ name, scale = 0 }: SqlType) =>
  (sum: number) =>
    name === "DECIMAL" ? round(sum, scale) : sum;

function ofSums(leastScale: number, finish: (sum: number, count: number) => number) {
  return overload("number", (site): AggregateFunction => {
    const type = widest(ownType(site), leastScale);
    const fit = fitter(type);
    return { type, accumulator: summing(settler(ownType(site)), ({ sum, count }) => fit(finish(sum, count))) };
  });
}

/** With OVER, Flink works from sums, which for integers divide as integers. A group's result is cut only at the end. */
function spread(sample: boolean, finish: (variance: number) => number) {
  return overload("number", (site): AggregateFunction => {
    const type = widest(ownType(site), 6);
    const [fit, quotient] = [fitter(type), site.over && isInteger(type) ? Math.trunc : Number];
    const accumulator = summing(settler(ownType(site)), ({ count, sum, squares }) => {
      if (sample && count === 1) return null;
      const deviations = Math.max(0, squares - quotient((sum * sum) / count));
      return fit(finish(quotient(deviations / (sample ? count - 1 : count))));
    });
    return { type: sample ? orNull(type) : type, accumulator };
  });
}

function extreme(sign: number) {
  const pick = (a: unknown, b: unknown) => (compareValues(a, b) * sign >= 0 ? a : b);
  return overload("any", (site): AggregateFunction => ({
    type: ownType(site),
    accumulator: keeping(pick),
    retractable: retractableExtreme(pick),
  }));
}

function byArrival(index: 0 | -1) {
  return overload("any", (site): AggregateFunction => ({
    type: ownType(site),
    accumulator: keeping((kept, next) => (index === 0 ? kept : next)),
    retractable: listing((values) => values.at(index)),
  }));
}

function singleValue(values: unknown[]): unknown {
  if (values.length === 1) return values[0];
  throw new RangeError(
    "This subquery gave more than one row, but it stands for one value. Aggregate it, or add LIMIT 1.",
  );
}

function multiset(values: unknown[]): Map<unknown, number> {
  const counts = new Map<string | number, [unknown, number]>();
  for (const value of values) counts.set(keyOf([value]), [value, (counts.get(keyOf([value]))?.[1] ?? 0) + 1]);
  return new Map(counts.values());
}

export const AGGREGATES = byName<AggregateFunction>(...COLLECTING, {
  COUNT: overload("any?", () => ({ type: BIGINT, accumulator: counting })),
  SUM: ofSums(0, (sum) => sum),
  AVG: ofSums(6, (sum, count) => sum / count),
  MIN: extreme(-1),
  MAX: extreme(1),
  FIRST_VALUE: byArrival(0),
  LAST_VALUE: byArrival(-1),
  SINGLE_VALUE: overload("any", (site) => ({
    type: orNull(ownType(site)),
    accumulator: listing(singleValue),
    seesNull: true,
  })),
  VAR_POP: spread(false, Number),
  "VAR_SAMP|VARIANCE": spread(true, Number),
  STDDEV_POP: spread(false, Math.sqrt),
  "STDDEV_SAMP|STDDEV": spread(true, Math.sqrt),
  LISTAGG: overload("string, string?", ({ args, span }) => {
    const separator = args.length > 1 ? args[1].constant?.value : ",";
    if (typeof separator !== "string") throw new SqlError("LISTAGG's separator must be a literal, such as ','.", span);
    return {
      type: withNullable(STRING, args[0].type.nullable),
      accumulator: keeping((kept, next) => `${kept as string}${separator}${next as string}`),
      retractable: listing((values) => values.join(separator)),
    };
  }),
  ARRAY_AGG: overload("any", (site) => ({
    type: typeOf("ARRAY", true, { element: ownType(site) }),
    accumulator: listing((values) => [...values]),
    seesNull: !site.clauses?.includes("IGNORE NULLS"),
  })),
  COLLECT: overload("any", (site) => ({
    type: multisetOf(ownType(site), false),
    accumulator: { ...listing(multiset), result: multiset },
  })),
});
