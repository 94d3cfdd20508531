import type { OperatorRow } from "../../tables/operators.js";
import type { Run } from "../../tables/run.js";

/** Whether Confluent's late filter discarded records of this source. No other `calc` drops any. */
export function hasFilteredLate({ operators }: Run, source: string): boolean {
  const rows = operators.objects() as OperatorRow[];
  const byId = new Map(rows.map((row) => [row.id, row]));
  const sourceOf = (row?: OperatorRow): string | undefined =>
    row && row.kind !== "source" ? sourceOf(byId.get(row.inputs[0])) : row?.name;
  return rows.some((row) => row.kind === "calc" && (row.dropped ?? 0) > 0 && sourceOf(row) === source);
}

export function describeLateFilter(source: string): string {
  return `\`${source}\` has 'late-handling.mode' = 'filter', so its source drops every late row, even one that the query could still use`;
}
