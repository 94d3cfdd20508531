import type { Row, RowKind } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import { formatCount } from "../../text/words.js";
import { leftOutOptions } from "../catalog/left-out.js";
import { toOptions } from "../catalog/options.js";
import { checkTableOptions } from "../catalog/table-options.js";
import { connectorFor, factsOf, sinkMode, type Table } from "../catalog/table.js";
import type { ChangelogMode, Connector } from "../connectors/connector.js";
import type { Message } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import type { Insert } from "../syntax/statements.js";
import type { Change } from "./sink-changes.js";
import { assignmentsOf, rowConverter } from "./sink-columns.js";
import { commitsOf } from "./sink-commits.js";
import type { SinkState } from "./sink-state.js";
import { sharesKey, stageFor, withoutNormalize, type PlannedInsert } from "./sink-upserts.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

export interface Emitted {
  readonly row: Row;
  readonly kind?: RowKind;
  readonly timeMs: number;
}

export interface Sink {
  /** What it takes its rows from. */
  readonly input: Plan;
  readonly writer: TableWriter;
  readonly kept: SinkState;
  /** For a restored job, what the table had been written when the job started. */
  readonly before?: readonly Message[];
  write(rows: readonly Emitted[]): void;
  /** Set if it holds rows until the watermark moves. */
  advance?(watermark: number, timeMs: number): void;
  /** A checkpoint or a savepoint is complete, or the job has ended. */
  checkpoint(timeMs: number): void;
  /** The job starts again from that. */
  restart(timeMs: number): void;
}

/** Checks a query against its target, and returns what writes its rows. A statement that `lasts` commits now and then. */
export function createSink(
  planned: PlannedInsert,
  kept: SinkState,
  state: SessionState,
  lasts: boolean,
  note: Note,
): Sink {
  const { insert, writer, relation } = planned;
  const { table } = writer;
  if (writer.readOnly) throw writer.readOnly;
  const connector = connectorFor(table);
  checkTableOptions(toOptions(insert.hints ?? []), connector);
  const facts = factsOf(table);
  const updates = relation.updating && !state.settings.batch;
  const mode = updates ? modeForUpdates(table, connector, insert, note) : sinkMode(table);
  if (updates && connector.assumed)
    note(
      `Tidemark does not know the connector '${connector.name}', and takes it that \`${table.name}\` can be updated.`,
    );
  leftOutOptions(table.name, facts.options, "written").forEach(note);

  const assignments = assignmentsOf(insert, relation.fields, writer);
  const convert = rowConverter(assignments, writer, state.settings, insert.query.span);
  const stage = stageFor(planned, assignments, mode, kept, state, note);
  const commits = commitsOf(writer, state, lasts, note);
  const write = (changes: readonly Change[]): void =>
    writer.write(
      changes.map(({ values, kind, timeMs }) =>
        writer.checked(values, timeMs, timeMs, { kind, transaction: commits?.transactionAt(timeMs) }),
      ),
    );
  let checkpointed = 0;
  const advance = stage.advance?.bind(stage);
  const takesUpserts = mode === "upsert" && sharesKey(planned, assignments) && !state.settings.batch;
  return {
    input: takesUpserts ? withoutNormalize(relation.plan) : relation.plan,
    writer,
    kept,
    write(rows) {
      const changes = rows.flatMap(({ row, kind = "+I", timeMs }) => {
        const values = convert(row, kind);
        return values ? [{ values, kind, timeMs }] : [];
      });
      write(stage.take(changes));
    },
    advance: advance && ((watermark, timeMs) => write(advance(watermark, timeMs))),
    checkpoint(timeMs) {
      for (const lists of kept.declared.values()) lists.checkpoint();
      commits?.commit(timeMs);
      checkpointed = writer.written.length;
    },
    restart(timeMs) {
      for (const lists of kept.declared.values()) lists.rollBack();
      const uncommitted = writer.written.length - checkpointed;
      if (uncommitted > 0) note(describeFailover(table, uncommitted, commits !== undefined));
      commits?.restart(timeMs);
      checkpointed = writer.written.length;
    },
  };
}

function describeFailover({ name }: Table, rows: number, isExactlyOnce: boolean): string {
  const count = `${formatCount(rows, "row")} that the job wrote between its checkpoint and its failure`;
  return isExactlyOnce
    ? `\`${name}\` is written exactly once, so it never commits the ${count}.`
    : `\`${name}\` is written at least once, so it keeps the ${count}, and gets what the job emits again too.`;
}

function modeForUpdates(table: Table, connector: Connector, insert: Insert, note: Note): ChangelogMode {
  const mode = sinkMode(table);
  if (mode !== "append") return mode;
  if (table.primaryKey.length === 0 || connector.name === "kafka" || table.options.has("changelog.mode"))
    throw takesOnlyInserts(table, connector, insert);
  note(
    `Flink would refuse updates to the ${connector.name} table \`${table.name}\`. Here they are applied by its primary key.`,
  );
  return "upsert";
}

function takesOnlyInserts(table: Table, connector: Connector, { span }: Insert): SqlError {
  const byKey = connector.sink({ ...factsOf(table), keyed: true }) === "upsert";
  const remedy = byKey
    ? "give the table a primary key"
    : connector.name === "kafka"
      ? "write upserts to an upsert-kafka table with a primary key"
      : "write to a table that takes upserts";
  return new SqlError(
    `\`${table.name}\` only takes inserts, and this query updates its rows. Aggregate by window, or ${remedy}.`,
    span,
  );
}
