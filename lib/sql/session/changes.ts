import type { OutputTrace } from "../../engine/trace/output-trace.js";
import type { Row, RowKind } from "../../plan/element.js";
import { changelogMode } from "../catalog/table.js";
import type { Relation } from "../planner/relation.js";
import type { SqlType } from "../types.js";
import type { TableWriter } from "./table-writer.js";

/** What a query has emitted so far, or what an INSERT has written. */
export interface Changes {
  /** `id` is the column's name in `row`. */
  readonly fields: readonly { readonly name: string; readonly id: string; readonly type: SqlType }[];
  /** Set for upserts: a row replaces the one that has the same values in these. */
  readonly key?: readonly string[];
  readonly length: number;
  row(at: number): Row;
  kind(at: number): RowKind | undefined;
  timeMs(at: number): number;
}

export function emittedBy(output: OutputTrace, { fields }: Relation): Changes {
  return {
    fields,
    length: output.length,
    row: (at) => output.row(at),
    kind: (at) => output.kind(at),
    timeMs: (at) => output.processingTime[at],
  };
}

export function writtenBy({ table, columns, written }: TableWriter): Changes {
  return {
    fields: columns.map(({ name, type }) => ({ name, id: name, type })),
    key: changelogMode(table) === "upsert" ? table.primaryKey.map(({ value }) => value) : undefined,
    length: written.length,
    row: (at) => written[at].values,
    kind: (at) => written[at].kind,
    timeMs: (at) => written[at].arrivalMs,
  };
}
