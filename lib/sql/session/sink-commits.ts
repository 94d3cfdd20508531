// When readers see what a sink writes, and what a failure takes back.
import { commitTime } from "../../engine/log/log.js";
import { CONFLUENT } from "../../plan/confluent.js";
import { isConfluent } from "../../plan/platform.js";
import { wordOf } from "../catalog/options.js";
import { connectorFor, optionsOf, type Table } from "../catalog/table.js";
import type { Transaction } from "../connectors/topic.js";
import type { Note } from "../note.js";
import { checkpointIntervalOf } from "./job-history.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

/** The transactions of an exactly-once sink. */
export class Commits {
  /** Those since the last checkpoint. */
  private open: Transaction[] = [];
  private readonly showsUncommitted: boolean;

  /** With an interval of zero, rows can be read at once. */
  constructor(
    private readonly writer: TableWriter,
    private startMs: number,
    private readonly intervalMs: number,
  ) {
    this.showsUncommitted = connectorFor(writer.table).commits === "transaction" || writer.table.confluent;
  }

  /** The one that a row written at this time belongs to. */
  transactionAt(timeMs: number): Transaction {
    const commitMs = commitTime(timeMs, this.startMs, this.intervalMs);
    const last = this.open.at(-1);
    if (last?.commitMs === commitMs) return last;
    const transaction = { commitMs, showsUncommitted: this.showsUncommitted };
    this.open.push(transaction);
    return transaction;
  }

  /** A checkpoint or a savepoint is complete, or the job has ended. */
  commit(timeMs: number): void {
    const early = this.open.filter(({ commitMs }) => commitMs > timeMs);
    this.writer.topic.reschedule(early, timeMs);
    this.writer.commit();
    this.open = [];
  }

  /** The job starts again, and counts its checkpoints from then. What it had not committed never will be. */
  restart(timeMs: number): void {
    this.writer.topic.reschedule(this.open, Infinity);
    this.writer.abort();
    this.open = [];
    this.startMs = timeMs;
  }
}

/** Undefined if the sink is at-least-once. A statement that `lasts` commits now and then, and any other at once. */
export function commitsOf(writer: TableWriter, state: SessionState, lasts: boolean, note: Note): Commits | undefined {
  if (!isConfluent(state.options.platform) && !isExactlyOnce(writer.table)) return undefined;
  return new Commits(writer, state.cluster.nowMs, lasts ? commitInterval(writer.table, state, note) : 0);
}

function isExactlyOnce(table: Table): boolean {
  const options = optionsOf(table);
  const guarantee = options.get("sink.delivery-guarantee") ?? options.get("sink.semantic");
  return connectorFor(table).commits === "checkpoint" || wordOf(guarantee) === "exactly-once";
}

function commitInterval(table: Table, state: SessionState, note: Note): number {
  const intervalMs = checkpointIntervalOf(state);
  if (isConfluent(state.options.platform)) return intervalMs ?? CONFLUENT.commitIntervalMs;
  const { name, commits } = connectorFor(table);
  if (intervalMs === undefined && commits === "checkpoint") {
    note(
      `The ${name} connector commits at checkpoints, and the script sets no 'execution.checkpointing.interval'. Unless the ` +
        `cluster does, Flink commits nothing to \`${table.name}\`. Here its rows can be read at once.`,
    );
  }
  return intervalMs ?? 0;
}
