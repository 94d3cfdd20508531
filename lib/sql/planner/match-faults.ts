import { MAX_HELD_MATCHES, MAX_PARTIAL_MATCHES, type MatchFault } from "../../plan/match-node.js";
import { formatCount } from "../../text/words.js";
import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import type { MatchRecognize } from "../syntax/ast.js";

/** The error of a job whose rows its pattern cannot deal with. */
export function errorFor(recognize: MatchRecognize, fault: MatchFault, key: unknown): SqlError {
  const { skip, pattern, partitionBy, within } = recognize;
  const ofKey = partitionBy.length > 0 ? ` of the key ${[key].flat().map(show).join(", ")}` : "";
  if ("variable" in skip && (fault === "no row to skip to" || fault === "skip to the first row")) {
    const why = fault === "no row to skip to" ? "has no such row" : "starts with that row, and so would be found again";
    const reason =
      `Could not skip to the ${skip.to} row of \`${skip.variable.value}\`: a match${ofKey} ${why}. Flink's job fails ` +
      "here too. Skip to a variable that always has a row after the first, or write SKIP TO NEXT ROW.";
    return new SqlError(reason, skip.variable.span);
  }
  const what =
    fault === "too many held matches"
      ? `${formatCount(MAX_HELD_MATCHES)} complete matches${ofKey} wait behind an earlier partial match`
      : `${formatCount(MAX_PARTIAL_MATCHES)} partial matches${ofKey} are open at once`;
  const reason =
    `More than ${what}, which is the limit. Flink would keep them all, and slow down. ` +
    `${within ? "Shorten" : "Add"} WITHIN, or DEFINE the variables so that fewer rows start or prolong a match.`;
  return new SqlError(reason, { ...pattern[0].span, end: pattern[pattern.length - 1].span.end });
}
