import { SqlError } from "../error.js";
import { isAggregateCall } from "./aggregate-calls.js";
import { callsIn, type CallExpression } from "./expression-tree.js";

const LOGICAL = ["FIRST", "LAST"];
const PHYSICAL = ["PREV", "NEXT"];

const NOT_IN_FLINK: ReadonlyMap<string, string> = new Map([
  ["CLASSIFIER", "Flink has no CLASSIFIER(). To tell whether the variable A has a row, test COUNT(A.column)."],
  ["MATCH_NUMBER", "Flink has no MATCH_NUMBER(). Number the matches with ROW_NUMBER() in an outer query."],
  ["RUNNING", "Flink has no RUNNING. Leave it out: DEFINE sees the rows so far, and MEASURES the whole match."],
  ["CURRENT_WATERMARK", "Flink fails on CURRENT_WATERMARK in MATCH_RECOGNIZE. Select it before or after."],
]);

/** Refuses the calls that Calcite's PatternValidator does, and those for which Flink can generate no code. */
export function checkCall(call: CallExpression, clause: "DEFINE" | "MEASURES"): void {
  const fault = faultOf(call, clause);
  if (fault) throw new SqlError(fault, call.span);
}

function faultOf(call: CallExpression, clause: "DEFINE" | "MEASURES"): string | undefined {
  const { name, args } = call;
  if (call.query) return "Flink takes no subquery in MATCH_RECOGNIZE. Join its table before or after.";
  if (NOT_IN_FLINK.has(name)) return NOT_IN_FLINK.get(name);
  if (name === "FINAL" && clause === "DEFINE") return "FINAL belongs in MEASURES: DEFINE sees only the rows so far.";
  if (name === "MATCH_PROCTIME" && args.length > 0) return "MATCH_PROCTIME takes no arguments.";
  if (name === "MATCH_ROWTIME" && args.length > 1) return "MATCH_ROWTIME takes an event-time attribute, or nothing.";
  if (PHYSICAL.includes(name) && clause === "MEASURES") return `${name} belongs in DEFINE. Use FIRST or LAST here.`;

  const navigates = isNavigation(call);
  if (!navigates && !isAggregateCall(call)) return undefined;
  if (call.distinct || call.filter || call.over)
    return `In MATCH_RECOGNIZE, Flink takes no DISTINCT, FILTER or OVER on ${name}.`;
  if (!navigates) return undefined;
  if (args.length < 1 || args.length > 2) return `Write it as ${name}(A.column), or ${name}(A.column, offset).`;
  const isMisplaced = (inner: CallExpression) =>
    isAggregateCall(inner) || (LOGICAL.includes(name) && isNavigation(inner));
  const inner = callsIn(args, isMisplaced).at(0);
  return inner && `${inner.name} cannot stand inside ${name}.`;
}

function isNavigation({ name }: CallExpression): boolean {
  return LOGICAL.includes(name) || PHYSICAL.includes(name);
}

/** Of FIRST, LAST, PREV or NEXT. */
export function offsetOf({ name, args }: CallExpression): number {
  const offset = args.at(1);
  if (!offset) return PHYSICAL.includes(name) ? 1 : 0;
  const rows = offset.kind === "literal" && offset.type.name.endsWith("INT") ? (offset.value as number) : -1;
  if (rows >= 0) return rows;
  throw new SqlError(`The offset of ${name} must be a plain whole number, 0 or more.`, offset.span);
}
