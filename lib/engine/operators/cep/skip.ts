import type { MatchNode } from "../../../plan/match-node.js";
import { earliest, latest, type RowId } from "./row-id.js";
import type { MatchedRows } from "./shared-rows.js";

/** The first row with which another match may start after this one: Flink's AfterMatchSkipStrategy. */
export function resumeAt({ skip, pattern, errorFor }: MatchNode, match: MatchedRows, key: unknown): RowId {
  const ofEachVariable = (position: number) => pattern.flatMap((_, variable) => match.idOf(variable, position) ?? []);
  if (!("variable" in skip)) {
    const { timestamp, number } = skip.to === "next row" ? earliest(ofEachVariable(0)) : latest(ofEachVariable(-1));
    return { timestamp, number: number + 1 };
  }
  const row = match.idOf(skip.variable, skip.to === "first" ? 0 : -1);
  if (!row) throw errorFor("no row to skip to", key);
  if (row === earliest(match.ids())) throw errorFor("skip to the first row", key);
  return row;
}
