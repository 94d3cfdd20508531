import type { OutputTrace } from "../../engine/trace/output-trace.js";
import type { Row, RowKind } from "../../plan/element.js";
import { changelogMode, sinkMode } from "../catalog/table.js";
import type { Message } from "../connectors/topic.js";
import type { Relation } from "../planner/relation.js";
import type { SqlType } from "../types.js";
import type { Delivery } from "./delivery.js";
import type { TableWriter } from "./table-writer.js";

/** What a query has emitted so far, or what an INSERT has written. */
export interface Changes {
  /** `id` is the column's name in `row`. */
  readonly fields: readonly { readonly name: string; readonly id: string; readonly type: SqlType }[];
  /** Set for upserts: a row replaces the one that has the same values in these. */
  readonly key?: readonly string[];
  /** Set for the upserts of a restored job. It gives these changes after those that the sink had already. */
  readonly whole?: () => Changes;
  readonly length: number;
  row(at: number): Row;
  kind(at: number): RowKind | undefined;
  timeMs(at: number): number;
}

/** With checkpoints, Flink gives a query's rows exactly once. So those that a failover has `undone` are left out. */
export function emittedBy(output: OutputTrace, { fields }: Relation, undone: Delivery["undone"]): Changes {
  const stretches = [...undone];
  const placeOf = (at: number) =>
    stretches.reduce((place, [from, to]) => (place < from ? place : place + to - from), at);
  return {
    fields,
    length: stretches.reduce((length, [from, to]) => length - (to - from), output.length),
    row: (at) => output.row(placeOf(at)),
    kind: (at) => output.kind(placeOf(at)),
    timeMs: (at) => output.processingTime[placeOf(at)],
  };
}

/** `before` is what the topic held when a restored job started. */
export function writtenBy(writer: TableWriter, before?: readonly Message[]): Changes {
  const changes = changesOf(writer, writer.written);
  return changes.key && before
    ? { ...changes, whole: () => changesOf(writer, [...before, ...writer.written]) }
    : changes;
}

function changesOf({ table, columns }: TableWriter, written: readonly Message[]): Changes {
  return {
    fields: columns.map(({ name, type }) => ({ name, id: name, type })),
    key: [changelogMode(table), sinkMode(table)].includes("upsert")
      ? table.primaryKey.map(({ value }) => value)
      : undefined,
    length: written.length,
    row: (at) => written[at].values,
    kind: (at) => written[at].kind,
    timeMs: (at) => written[at].arrivalMs,
  };
}
