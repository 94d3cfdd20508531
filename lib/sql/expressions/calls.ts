import { formatCount } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Call, Expression } from "../syntax/ast.js";
import { AGGREGATES } from "./aggregate-functions.js";
import { byName, resolve, type Site } from "./builtin.js";
import type { Compiled } from "./compiled.js";
import { BITMAPS } from "./functions/bitmap.js";
import { COLLECTIONS } from "./functions/collections.js";
import { ENCODING } from "./functions/encoding.js";
import { JSON_MAKERS } from "./functions/json-makers.js";
import { JSON_FUNCTIONS } from "./functions/json.js";
import { LOGIC } from "./functions/logic.js";
import { MATH } from "./functions/math.js";
import { NETWORK } from "./functions/network.js";
import { PRINTF } from "./functions/printf.js";
import { REGEXP } from "./functions/regexp.js";
import { RESHAPING } from "./functions/reshaping.js";
import { RUNTIME } from "./functions/runtime.js";
import { TEXT } from "./functions/text.js";
import { TIME_ARITHMETIC } from "./functions/time-arithmetic.js";
import { TIME_CONVERSION } from "./functions/time-conversion.js";
import { argumentRemedy, checkUnitFirst, notAFunction } from "./mistakes.js";

/** Of a call other than IN, AND and OR. */
const MAX_ARGUMENTS = 10_000;

/** The built-in scalar functions and operators. */
export const FUNCTIONS = byName(
  LOGIC,
  MATH,
  TEXT,
  REGEXP,
  PRINTF,
  ENCODING,
  NETWORK,
  COLLECTIONS,
  RESHAPING,
  BITMAPS,
  JSON_FUNCTIONS,
  JSON_MAKERS,
  TIME_ARITHMETIC,
  TIME_CONVERSION,
  RUNTIME,
);

/** The calls that the planner takes care of, each in its own place. */
const PLANNED = `SOURCE_WATERMARK ROW_NUMBER RANK DENSE_RANK LAG LEAD NTILE CUME_DIST PERCENT_RANK GROUPING GROUPING_ID
  GROUP_ID UNNEST EXISTS TUMBLE TUMBLE_START TUMBLE_END TUMBLE_ROWTIME TUMBLE_PROCTIME HOP HOP_START HOP_END HOP_ROWTIME
  HOP_PROCTIME SESSION SESSION_START SESSION_END SESSION_ROWTIME SESSION_PROCTIME CUMULATE FIRST LAST PREV NEXT
  CLASSIFIER MATCH_NUMBER MATCH_ROWTIME MATCH_PROCTIME CURRENT_DATABASE`.split(/\s+/);

/** Every name that can be called without a CREATE FUNCTION. */
export function builtInNames(): string[] {
  return [...FUNCTIONS.keys(), ...AGGREGATES.keys(), ...PLANNED].filter((name) => /^\w+$/.test(name));
}

/** Throws unless this is a call of a built-in scalar function, whatever the types of its arguments. */
export function checkCall(call: Expression & Call): void {
  const { name, span } = call;
  if (AGGREGATES.has(name) || (call.over && PLANNED.includes(name))) {
    const what = call.over ? `${name} OVER` : `The aggregate ${name}`;
    throw new SqlError(`${what} is not allowed here. Select it in a subquery, and use its column.`, span);
  }
  if (!FUNCTIONS.has(name))
    throw notAFunction(call, [...FUNCTIONS.keys(), ...AGGREGATES.keys(), "ROW_NUMBER", "SOURCE_WATERMARK"]);
  if (call.over || call.distinct || call.filter) {
    throw new SqlError(`${name} is no aggregate, so it takes no DISTINCT, FILTER or OVER.`, span);
  }
  if (call.args.length > MAX_ARGUMENTS && !["IN", "AND", "OR"].includes(name)) {
    throw new SqlError(`${name} has more than the limit of ${formatCount(MAX_ARGUMENTS)} arguments.`, span);
  }
  checkUnitFirst(call);
}

/** Builds a call that `checkCall` has passed, from its compiled arguments. */
export function resolveCall(site: Site): Compiled {
  return resolve(FUNCTIONS.get(site.name) ?? [], site, argumentRemedy(site));
}
