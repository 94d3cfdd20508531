import { commitTime } from "../../engine/log/log.js";
import { RowElement, type Row, type RowKind } from "../../plan/element.js";
import { CONFLUENT, isConfluent } from "../../plan/platform.js";
import { changelogMode, connectorOf, type Table } from "../catalog/table.js";
import type { Message } from "../connectors/topic.js";
import { SqlError, unknownName } from "../error.js";
import { cast, isAssignable } from "../expressions/cast.js";
import { NO_RUNTIME, type Compiled } from "../expressions/compiled.js";
import { keyOf } from "../expressions/values.js";
import type { Relation } from "../planner/relation.js";
import type { Insert } from "../syntax/statements.js";
import { formatType } from "../types.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

export interface Emitted {
  readonly row: Row;
  readonly kind?: RowKind;
  readonly timeMs: number;
}

export type Sink = (rows: readonly Emitted[]) => void;

/** Checks a query against its target, and returns what writes its rows. A `continuous` statement commits now and then. */
export function createSink(
  insert: Insert,
  relation: Relation,
  writer: TableWriter,
  state: SessionState,
  continuous: boolean,
): Sink {
  const { table } = writer;
  if (writer.readOnly) throw writer.readOnly;
  const mode = changelogMode(table);
  if (relation.updating && mode === "append" && !["print", "blackhole"].includes(connectorOf(table) ?? "")) {
    throw new SqlError(
      `\`${table.name}\` only takes inserts, and this query updates its rows. Aggregate by window, or give the table a primary key and upserts.`,
      insert.span,
    );
  }
  const casts = castsFor(insert, relation, writer, state.settings.zone);
  const template: Row = Object.fromEntries(writer.columns.map(({ name }) => [name, null]));
  const startMs = state.cluster.nowMs;
  const intervalMs = continuous ? commitInterval(table, state) : 0;
  const primaryKey = ({ values }: Message) => keyOf(table.primaryKey.map(({ value }) => values[value]));

  return (rows) => {
    const messages = rows.map(({ row, kind, timeMs }) => {
      const element = new RowElement(row, NaN);
      const values = { ...template };
      for (const [name, compiled] of casts) values[name] = compiled.evaluate(element, NO_RUNTIME);
      return writer.message(values, timeMs, commitTime(timeMs, startMs, intervalMs), { kind });
    });
    if (mode !== "upsert" || !relation.updating) return writer.write(messages);
    // An upsert replaces the old row by itself. A row taken back and not replaced is a delete.
    const upserts = messages.flatMap((message, i): Message[] => {
      const next = messages.at(i + 1);
      if (message.kind?.startsWith("+")) return [{ ...message, kind: "+U" }];
      return next?.kind?.startsWith("+") && primaryKey(next) === primaryKey(message)
        ? []
        : [{ ...message, kind: "-D" }];
    });
    writer.write(upserts);
  };
}

function castsFor(
  { columns: listed, query }: Insert,
  { fields }: Relation,
  { columns, table }: TableWriter,
  zone: string,
): [string, Compiled][] {
  const names = columns.map(({ name }) => name);
  const targets = (listed ?? []).map(({ value, span }, i, all) => {
    if (!names.includes(value)) throw unknownName("writable column", value, names, span);
    if (all.findIndex((other) => other.value === value) < i) throw new SqlError(`\`${value}\` is listed twice.`, span);
    return columns[names.indexOf(value)];
  });
  const wanted = listed ? targets : columns;
  if (wanted.length !== fields.length) {
    const reason = `The query has ${fields.length} columns, and \`${table.name}\` takes ${wanted.length}: ${wanted.map(({ name }) => name).join(", ")}.`;
    throw new SqlError(reason, query.span);
  }
  return wanted.map(({ name, type }, i) => {
    const { id, type: given } = fields[i];
    if (!isAssignable(given, type)) {
      throw new SqlError(
        `\`${name}\` is ${formatType(type)}, and column ${i + 1} of the query is ${formatType(given)}. CAST it.`,
        query.span,
      );
    }
    return [
      name,
      cast(
        { type: given, evaluate: (element) => element.get(id) ?? null },
        { ...type, nullable: true },
        zone,
        query.span,
      ),
    ];
  });
}

function commitInterval(table: Table, { options, settings }: SessionState): number {
  if (table.options.get("kafka.consumer.isolation-level")?.value === "read-uncommitted") return 0;
  if (isConfluent(options.platform)) return CONFLUENT.commitIntervalMs;
  return table.options.get("sink.delivery-guarantee")?.value === "exactly-once"
    ? (settings.checkpointIntervalMs ?? 0)
    : 0;
}
