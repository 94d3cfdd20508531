import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import { typeOf, type SqlType } from "../types.js";
import { counting, distinct, listing } from "./accumulators.js";
import type { AggregateFunction } from "./aggregate-function.js";
import { apply } from "./apply.js";
import { BIGINT, DOUBLE, orNull, overload, STRING, type Family, type Site } from "./builtin.js";
import { BITMAP, BITMAP_RULES, bitmapOf, combined, numbersOf } from "./functions/bitmap.js";
import { toJson } from "./json/from-sql.js";
import { writeJson, type Json } from "./json/tree.js";

/** Calcite gives it this length, which Flink does not hold it to. */
const JSON_TEXT = { ...STRING, precision: 2000 };

/** Both arguments as one value, for the accumulator to keep. */
const paired = ({ args, span }: Site) => apply(typeOf("ARRAY"), args, (...values: unknown[]) => values, span, true);

/** Unlike `listing`, it has an answer for no values too. */
const always = (finish: (values: unknown[]) => unknown) => ({ ...listing(finish), result: finish });

function jsonArray({ args, span, clauses = [] }: Site): AggregateFunction {
  const convert = toJson(args[0], span);
  const accumulator = always((values) => writeJson(values.map(convert)));
  return { type: JSON_TEXT, accumulator, seesNull: clauses.includes("NULL ON NULL") };
}

function jsonObject(site: Site): AggregateFunction {
  const convert = toJson(site.args[1], site.span);
  const skipsNull = site.clauses?.includes("ABSENT ON NULL");
  const finish = (pairs: unknown[]) => {
    const members = new Map<string, Json>();
    for (const [key, value] of pairs as [string | null, unknown][]) {
      if (key === null) throw new RangeError("A key of JSON_OBJECTAGG is NULL.");
      if (members.has(key)) throw new RangeError(`JSON_OBJECTAGG has the key ${show(key)} twice. Keys must be unique.`);
      if (value !== null || !skipsNull) members.set(key, convert(value));
    }
    return writeJson(members);
  };
  return { type: JSON_TEXT, accumulator: always(finish), argument: paired(site) };
}

function percentile(site: Site): AggregateFunction {
  const [value, wanted, frequency] = site.args;
  const given = wanted.constant?.value;
  const shares = [given].flat();
  if (!shares.every((share): share is number => typeof share === "number" && share >= 0 && share <= 1))
    throw new SqlError("PERCENTILE takes a literal from 0 to 1, or an array of them.", site.span);
  const finish = (pairs: unknown[]) => {
    const counted = (pairs as [number | null, (number | null)?][])
      .flatMap(([number, count = 1]) => (number !== null && count !== null && count > 0 ? { number, count } : []))
      .sort((a, b) => a.number - b.number);
    if (counted.length === 0 || shares.length === 0) return null;
    const answers = shares.map((share) => interpolated(counted, share));
    return Array.isArray(given) ? answers : answers[0];
  };
  const type = Array.isArray(given) ? typeOf("ARRAY", true, { element: orNull(DOUBLE) }) : orNull(DOUBLE);
  const argument = paired({ ...site, args: frequency ? [value, frequency] : [value] });
  return { type, accumulator: listing(finish), argument };
}

function interpolated(counted: readonly { number: number; count: number }[], share: number): number {
  const position = share * (counted.reduce((sum, { count }) => sum + count, 0) - 1) + 1;
  const at = (rank: number) => {
    let seen = 0;
    return counted.find(({ count }) => (seen += count) >= rank)?.number as number;
  };
  const lower = Math.floor(position);
  const higher = Math.ceil(position);
  return at(lower) === at(higher) ? at(lower) : (higher - position) * at(lower) + (position - lower) * at(higher);
}

function bitmapAggregates(name: string, parameter: string, make: (values: never[]) => Uint8Array) {
  const giving = (type: SqlType, finish: (bitmap: Uint8Array) => unknown) =>
    overload(parameter, () => ({
      type: orNull(type),
      accumulator: listing((values) => finish(make(values as never[]))),
    }));
  return {
    [`BITMAP_${name}_AGG`]: giving(BITMAP, (bitmap) => bitmap),
    [`BITMAP_${name}_CARDINALITY_AGG`]: giving(BIGINT, (bitmap) => numbersOf(bitmap).length),
  };
}

/** The aggregates that keep every value, and work their result out from all of them. */
export const COLLECTING: Family<AggregateFunction>[] = [
  {
    JSON_ARRAYAGG: overload("any", jsonArray),
    JSON_OBJECTAGG: overload("string, any", jsonObject),
    PERCENTILE: [overload("number, number, integer?", percentile), overload("number, array, integer?", percentile)],
    APPROX_COUNT_DISTINCT: overload("any", () => ({ type: BIGINT, accumulator: distinct(counting) })),
  },
  bitmapAggregates("BUILD", "integer", bitmapOf),
  ...Object.entries(BITMAP_RULES).map(([name, keeps]) =>
    bitmapAggregates(name, "bytes", (bitmaps) => combined(bitmaps, keeps)),
  ),
];
