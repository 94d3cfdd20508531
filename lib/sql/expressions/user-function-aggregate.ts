import type { Call, Expression } from "../syntax/ast.js";
import { typeOf } from "../types.js";
import { counting, listing } from "./accumulators.js";
import { AGGREGATES, type AggregateFunction } from "./aggregate-functions.js";
import type { Compiled } from "./compiled.js";
import { hasNoType, notKnown } from "./stand-in.js";
import { takesAnything, withTypesNeeded } from "./user-function-types.js";
import { converter, returnedType, run, standInsFor, valuesOf } from "./user-function.js";

/** An aggregate, and the arguments to feed it from. */
export interface ResolvedAggregate {
  readonly found: AggregateFunction;
  readonly args: readonly Compiled[];
}

/** Resolves an aggregate that may be a user's, or take what a user's function gave. `builtIn` resolves any other. */
export function aggregateFor(
  { name, user, span }: Expression & Call,
  { args, filter, zone }: { readonly args: readonly Compiled[]; readonly filter?: Compiled; readonly zone: string },
  builtIn: (args: readonly Compiled[]) => AggregateFunction,
): ResolvedAggregate {
  const standIns = standInsFor(user, filter ? [...args, filter] : args);
  if (standIns.length > 0) {
    const known = user || args.some(hasNoType) ? user?.supplied?.returns : builtIn(args).type;
    return {
      found: { type: notKnown(standIns, known).type, accumulator: { ...counting, result: () => null } },
      args: [],
    };
  }
  if (!user?.supplied) {
    const asTheyAre = takesAnything(AGGREGATES.get(name));
    return withTypesNeeded(args, { zone, span, asTheyAre }, (typed) => ({ found: builtIn(typed), args: typed }));
  }

  // It keeps every row, so that the user need not write how to take one back or to merge two sessions.
  const { supplied } = user;
  const call = { user, args, zone, span };
  const type = returnedType(user, supplied.returns);
  const convert = converter(call, type);
  const accumulator = listing((rows) => {
    const columns = args.map((_, at) => rows.map((row) => (row as unknown[])[at]));
    return convert(run(call, supplied, columns));
  });
  const row: Compiled = { type: typeOf("ARRAY"), evaluate: (element, runtime) => valuesOf(args, element, runtime) };
  return { found: { type, accumulator }, args: [row] };
}
