import { commitTime } from "../../engine/log/log.js";
import { CONFLUENT } from "../../plan/confluent.js";
import type { Row, RowKind } from "../../plan/element.js";
import type { Plan } from "../../plan/plan.js";
import { isConfluent } from "../../plan/platform.js";
import { leftOutOptions } from "../catalog/left-out.js";
import { toOptions, wordOf, type Options } from "../catalog/options.js";
import { checkTableOptions } from "../catalog/table-options.js";
import { connectorFor, factsOf, sinkMode, type Table } from "../catalog/table.js";
import type { ChangelogMode, Connector } from "../connectors/connector.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import type { Insert } from "../syntax/statements.js";
import type { Change } from "./sink-changes.js";
import { assignmentsOf, rowConverter } from "./sink-columns.js";
import { sharesKey, stageFor, withoutNormalize, type PlannedInsert } from "./sink-upserts.js";
import type { SessionState } from "./state.js";

export interface Emitted {
  readonly row: Row;
  readonly kind?: RowKind;
  readonly timeMs: number;
}

export interface Sink {
  /** What it takes its rows from. */
  readonly input: Plan;
  write(rows: readonly Emitted[]): void;
  /** Set if it holds rows until the watermark moves. */
  advance?(watermark: number, timeMs: number): void;
}

/** Checks a query against its target, and returns what writes its rows. A `continuous` statement commits now and then. */
export function createSink(planned: PlannedInsert, state: SessionState, continuous: boolean, note: Note): Sink {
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
  const stage = stageFor(planned, assignments, mode, state, note);
  const startMs = state.cluster.nowMs;
  const intervalMs = continuous ? commitInterval(table, facts.options, state, note) : 0;
  const transactional = connector.commits === "transaction" || table.confluent;
  const write = (changes: readonly Change[]): void =>
    writer.write(
      changes.map(({ values, kind, timeMs }) =>
        writer.checked(values, timeMs, commitTime(timeMs, startMs, intervalMs), { kind, transactional }),
      ),
    );
  const advance = stage.advance?.bind(stage);
  const takesUpserts = mode === "upsert" && sharesKey(planned, assignments) && !state.settings.batch;
  return {
    input: takesUpserts ? withoutNormalize(relation.plan) : relation.plan,
    write(rows) {
      const changes = rows.flatMap(({ row, kind = "+I", timeMs }) => {
        const values = convert(row, kind);
        return values ? [{ values, kind, timeMs }] : [];
      });
      write(stage.take(changes));
    },
    advance: advance && ((watermark, timeMs) => write(advance(watermark, timeMs))),
  };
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

function commitInterval(table: Table, options: Options, state: SessionState, note: Note): number {
  if (isConfluent(state.options.platform)) return CONFLUENT.commitIntervalMs;
  const { name, commits } = connectorFor(table);
  const guarantee = options.get("sink.delivery-guarantee") ?? options.get("sink.semantic");
  if (commits !== "checkpoint" && wordOf(guarantee) !== "exactly-once") return 0;
  const { checkpointIntervalMs } = state.settings;
  if (checkpointIntervalMs === undefined && commits === "checkpoint") {
    note(
      `The ${name} connector commits at checkpoints, and the script sets no 'execution.checkpointing.interval'. Unless the ` +
        `cluster does, Flink commits nothing to \`${table.name}\`. Here its rows can be read at once.`,
    );
  }
  return checkpointIntervalMs ?? 0;
}
