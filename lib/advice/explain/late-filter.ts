import type { OperatorRow } from "../../tables/operators.js";
import type { Run } from "../../tables/run.js";

/** Whether Confluent's late filter discarded records of this source. No other `calc` drops any. */
export function hasFilteredLate({ operators }: Run, source: string): boolean {
  const rows = operators.objects() as OperatorRow[];
  const sourceId = rows.find(({ kind, name }) => kind === "source" && name === source)?.id;
  return rows.some(({ kind, inputs, dropped }) => kind === "calc" && inputs[0] === sourceId && (dropped ?? 0) > 0);
}

export function describeLateFilter(source: string): string {
  return `\`${source}\` has 'late-handling.mode' = 'filter', so its source drops every late row, even one that the query could still use`;
}
