import { BACKFILL_PACE, READ_AHEAD_RECORDS } from "../../plan/backfill.js";
import { formatDuration } from "../../time/format.js";
import type { OpenSource } from "../open-source.js";
import { catchUpPace, paceOf, throughputOf, type Pace } from "./pace.js";
import { Stalls } from "./stalls.js";

export type ReadingKind = "live" | "backlog" | "backfill";

const LIVE =
  "The records are read live: each when it arrived. A job that reads them afterwards, as in a backfill, can drop others.";
const PACED = "The job starts with the first record, as a live one did, and reads at the pace that was given.";
const BACKFILL = "This is a backfill: every record is in the topic before the job starts.";

/** How a source reads between one start of its job and the next. */
export class Reading {
  readonly kind: ReadingKind;
  readonly pace: Pace;
  readonly stalls: Stalls;
  /** Whether the throughput is set downstream. */
  readonly heldDownstream: boolean;
  /** Whether alignment acts as late as on a cluster. That decides how far a partition gets ahead when a job catches up. */
  readonly pausesLate: boolean;

  /** A job that was down has fallen behind, as one has that starts on a full topic. */
  constructor(source: OpenSource, jobStartMs: number, wasDown: boolean) {
    const { node, feed, settings, assume } = source;
    const { read } = settings;
    const { backlogMs, backPressure, readAhead = READ_AHEAD_RECORDS } = read;
    this.kind = backlogMs === Infinity ? "backfill" : backlogMs > 0 ? "backlog" : "live";
    if (feed.replayed) assume(describe(source, this.kind));
    const catchesUp = wasDown || this.kind === "backfill";
    const pace = catchesUp ? catchUpPace(node.read, read, feed, assume) : paceOf(read, feed.partitions);
    this.pausesLate = catchesUp && pace.fetchSizes !== null && Boolean(settings.strategy.alignment);
    this.pace = this.pausesLate ? { ...pace, readAhead } : pace;
    this.stalls = new Stalls(typeof backPressure === "boolean" ? [] : backPressure, jobStartMs);
    this.heldDownstream = backPressure === true;
    if (this.heldDownstream && this.pace.throughput === Infinity) {
      throw new RangeError(
        "read backPressure: true says that the throughput is set downstream, and there is none. Give the records a " +
          "second that each subtask gets through, such as throughput: 2000.",
      );
    }
  }

  /** Whether it takes each record the moment that it is visible. */
  get isInstant(): boolean {
    return this.pace.throughput === Infinity && this.pace.fetchSizes === null && this.stalls.stretches.length === 0;
  }

  /** The share of the time that a subtask with records to read waits for downstream. The rest is its own work. */
  heldShare(subtask: number): number {
    return this.heldDownstream ? Math.max(0, 1 - throughputOf(this.pace, subtask) / BACKFILL_PACE.fastest) : 0;
  }
}

function describe({ settings: { read } }: OpenSource, kind: ReadingKind): string {
  if (kind === "backfill") return BACKFILL;
  if (kind === "live") return read.throughput === Infinity ? LIVE : PACED;
  const order =
    read.fetchSize === Infinity
      ? " That backlog is read in arrival order, where Kafka gives one partition at a time."
      : "";
  return `The job starts ${formatDuration(read.backlogMs)} after the first record, and reads live once it has caught up.${order}`;
}
