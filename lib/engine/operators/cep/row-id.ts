/**
 * Flink's EventId, by which matches are ordered and skipped. A key's rows reach the pattern in this order, except for
 * one that is let in after a restore although later ones have been matched.
 */
export interface RowId {
  readonly timestamp: number;
  /** Among its key's rows, in the order that the pattern saw them. */
  readonly number: number;
}

/** The start of the match that has no row yet. */
export const NO_ROW: RowId = { timestamp: Infinity, number: Infinity };

export function isBefore(a: RowId, b: RowId): boolean {
  return a.timestamp < b.timestamp || (a.timestamp === b.timestamp && a.number < b.number);
}

export function earliest(rows: readonly RowId[]): RowId {
  return rows.reduce((a, b) => (isBefore(b, a) ? b : a));
}

export function latest(rows: readonly RowId[]): RowId {
  return rows.reduce((a, b) => (isBefore(a, b) ? b : a));
}
