import { SqlError, unknownName, unsupported } from "../error.js";
import type { Call, Expression, Span } from "../syntax/ast.js";
import { timeUnit } from "../syntax/literals.js";
import { isTimestamp } from "../types.js";
import type { Site } from "./builtin.js";
import { isNumeric } from "./numbers.js";

/** Flink's built-in functions that Tidemark lacks. */
const LACKING = ["BITMAP_FROM_BYTES", "BITMAP_TO_BYTES", "ML_PREDICT", "VECTOR_SEARCH"];
const NEED_OVER = ["ROW_NUMBER", "RANK", "DENSE_RANK", "LAG", "LEAD", "NTILE", "CUME_DIST", "PERCENT_RANK"];

/** What users of other databases reach for. */
const ELSEWHERE = new Map([
  ["DATE_TRUNC", "FLOOR(t TO HOUR)"],
  ["DATEDIFF", "TIMESTAMPDIFF(DAY, earlier, later)"],
  ["DATE_DIFF", "TIMESTAMPDIFF(DAY, earlier, later)"],
  ["DATEADD", "TIMESTAMPADD(DAY, 1, t)"],
  ["DATE_ADD", "TIMESTAMPADD(DAY, 1, t)"],
  ["LENGTH", "CHAR_LENGTH(text)"],
  ["LEN", "CHAR_LENGTH(text)"],
  ["NVL", "COALESCE(a, b)"],
  ["STRING_AGG", "LISTAGG(text, ',')"],
  ["TO_CHAR", "DATE_FORMAT(t, 'yyyy-MM-dd')"],
]);

const sourceOf = ({ span }: { span: Span }) => span.text.slice(span.start, span.end);

/** The error for a call that is no scalar function. */
export function notAFunction({ name, span }: Expression & Call, known: readonly string[]): SqlError {
  if (name === "SOURCE_WATERMARK") {
    return new SqlError("SOURCE_WATERMARK() is not allowed here. It stands alone after WATERMARK FOR column AS.", span);
  }
  if (NEED_OVER.includes(name)) return new SqlError(`${name}() needs an OVER clause: OVER (ORDER BY time).`, span);
  if (name.startsWith("GROUPING") || name === "GROUP_ID")
    return new SqlError(`${name} is not allowed here. It belongs in the SELECT or HAVING of a GROUP BY.`, span);
  if (/^(TUMBLE|HOP|SESSION)(_START|_END|_ROWTIME|_PROCTIME)?$/.test(name)) {
    const window = name.split("_")[0];
    return new SqlError(`${name} is not allowed here. It needs GROUP BY ${window}(...) with the same arguments.`, span);
  }
  if (LACKING.includes(name)) return unsupported(`The function ${name}`, span);
  const instead = ELSEWHERE.get(name);
  if (instead) return new SqlError(`There is no function \`${name}\`. In Flink, write ${instead}.`, span);
  return unknownName("function", name, known, span, "If it is your own, declare it with CREATE FUNCTION.");
}

/** Shows a TIMESTAMPDIFF or TIMESTAMPADD whose unit is quoted, or not first, as it should have been written. */
export function checkUnitFirst({ name, args, span }: Expression & Call): void {
  if ((name !== "TIMESTAMPDIFF" && name !== "TIMESTAMPADD") || args.length !== 3 || args[0].kind === "symbol") return;
  const units = args.map((arg) =>
    arg.kind === "symbol" ? arg.symbol : arg.kind === "literal" ? timeUnit(String(arg.value)) : undefined,
  );
  const at = units.findIndex((unit) => unit !== undefined);
  if (at < 0) {
    const [first] = args;
    if (first.kind !== "column") return;
    const unit = name === "TIMESTAMPDIFF" ? "SECOND, earlier, later" : "SECOND, count, time";
    throw new SqlError(`\`${sourceOf(first)}\` is not a time unit. Write ${name}(${unit}).`, first.span);
  }
  const rest = args.filter((_, i) => i !== at).map(sourceOf);
  // Dialects that put the unit last also put the later time first.
  if (at === 2) rest.reverse();
  const order = name === "TIMESTAMPDIFF" ? "the earlier time, then the later" : "the count, then the time";
  const unit = args[at].kind === "literal" ? "the unit first, without quotes" : "the unit first";
  throw new SqlError(`${name} takes ${unit}, then ${order}. Write ${name}(${units[at]}, ${rest.join(", ")}).`, span);
}

/** What to write instead, for the wrong arguments that are most often tried. */
export function argumentRemedy({ name, args }: Site): string {
  const [first, second] = args.map(({ type }) => type);
  if (!first) return "";
  if (name === "-" && isTimestamp(first) && isTimestamp(second)) {
    return "For the time between them, write TIMESTAMPDIFF(SECOND, earlier, later).";
  }
  if ((name === "-" || name === "+") && isTimestamp(first) && isNumeric(second)) {
    return "Give the number a unit: INTERVAL '5' SECOND.";
  }
  if (name === "+" && first.name === "STRING" && second.name === "STRING") return "Join text with ||.";
  if (name === "||" || name === "CONCAT") return "Make each part text with CAST(x AS STRING).";
  if (name === "TO_TIMESTAMP" && isNumeric(first)) return "For epoch milliseconds, write TO_TIMESTAMP_LTZ(n, 3).";
  if (name === "UNIX_TIMESTAMP" && isTimestamp(first)) return "Write UNIX_TIMESTAMP(CAST(t AS STRING)).";
  return "";
}
