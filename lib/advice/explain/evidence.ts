import { stored } from "../../engine/trace/record-trace.js";
import { numbers } from "../../tables/columns.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import { firstRowFrom } from "../../tables/waiting/history.js";
import type { Hold } from "../../tables/waiting/hold.js";
import type { JobGraph } from "../../tables/waiting/job-graph.js";
import { listed } from "../../text/words.js";
import type { Branch } from "./branches.js";
import { partitionsOf, repeatsOf, type PartitionEvidence } from "./partition-evidence.js";
import { slotNumbers } from "./slots.js";
import { countIs } from "./words.js";

const MAX_LISTED = 8;
const RECORD_COLUMNS = [
  "eventTime",
  "arrivalTime",
  "processingTime",
  "watermark",
  "outOfOrderness",
  "late",
  "dropped",
] as const;
const LAG_COLUMNS = ["processingTime", "watermark", "eventTimeLag", "consumerLag", "heldBy"] as const;

function columnsOf<Name extends string>(table: Run["lag"], names: readonly Name[]): Record<Name, ArrayLike<number>> {
  return Object.fromEntries(names.map((name) => [name, numbers(table, name)])) as Record<Name, ArrayLike<number>>;
}

function highestOf(values: ArrayLike<number>): number {
  let highest = -Infinity;
  for (let row = 0; row < values.length; row++) if (values[row] > highest) highest = values[row];
  return highest;
}

/** Without the repeats. A job that read live has them in order already. */
function inOrder(times: ArrayLike<number>, isRepeat: Uint8Array): ArrayLike<number> {
  let sorted = 1;
  while (times[sorted - 1] <= times[sorted] && isRepeat[sorted] === 0) sorted++;
  if (sorted >= times.length) return times;
  return new Float64Array(times).filter((_, row) => isRepeat[row] === 0).sort();
}

/** The tables of one branch of a job, arranged for the questions that the detectors ask. NaN stands for null. */
export class Evidence {
  readonly records: Record<(typeof RECORD_COLUMNS)[number], ArrayLike<number>>;
  readonly lag: Record<(typeof LAG_COLUMNS)[number], ArrayLike<number>>;
  readonly total: number;
  /** When the newest record that was read had arrived. */
  readonly lastArrival: number;
  readonly partitions: PartitionEvidence[];
  /** For each record, its position in `partitions`. */
  readonly slotOf: ArrayLike<number>;
  /** For each record, 1 if a failover read it again. */
  readonly isRepeat: Uint8Array;
  /** The sources' watermark, or NaN. Once the stream has ended, the last before the final one. */
  readonly watermark: number;
  /** The sources' watermark that would release something, or Infinity. */
  readonly neededMs: number;
  /** The highest fixed bound of any source, or 0. */
  readonly boundMs: number;
  readonly whole: { readonly from: number; readonly to: number };
  readonly run: Run;
  readonly hold: Hold;
  readonly sources: readonly SourceInfo[];
  private sortedArrivals?: ArrayLike<number>;

  constructor(
    readonly graph: JobGraph,
    branch: Branch,
  ) {
    const { run } = graph;
    const { hold, sources, records } = branch;
    this.run = run;
    this.hold = hold;
    this.sources = sources;
    this.records = columnsOf(records, RECORD_COLUMNS);
    this.lag = columnsOf(run.lag, LAG_COLUMNS);
    this.total = records.numRows();
    this.lastArrival = highestOf(this.records.arrivalTime);
    this.slotOf = slotNumbers(sources, records);
    this.isRepeat = repeatsOf(run, records, this.slotOf);
    this.partitions = partitionsOf(run, branch, this.slotOf, this.isRepeat);
    const { watermark, neededMs } = hold.upstream;
    const lastReal = this.lag.watermark[this.lag.watermark.length - 1] ?? NaN;
    this.watermark = watermark === Infinity ? lastReal : stored(watermark);
    this.neededMs = neededMs;
    this.boundMs = Math.max(...sources.map(({ bound }) => bound ?? 0));
    this.whole = { from: run.info.start, to: run.info.end };
  }

  of(source: SourceInfo): PartitionEvidence[] {
    return this.partitions.filter((one) => one.source === source);
  }

  /** When each record arrived, in that order. On a backlog they are read in another. */
  get arrivals(): ArrayLike<number> {
    this.sortedArrivals ??= inOrder(this.records.arrivalTime, this.isRepeat);
    return this.sortedArrivals;
  }

  /** Whether the sources have no watermark at the end. An operator may still have one from a snapshot. */
  get lacksWatermark(): boolean {
    const { restart, origin } = this.hold;
    return Number.isNaN(this.watermark) || (restart !== undefined && origin.outputWatermark === null);
  }

  /** Whether that is because a restart has forgotten the one that there was. */
  get lostWatermark(): boolean {
    const hadOne = this.run.info.restarts?.some(({ watermark }) => watermark !== null) ?? false;
    return hadOne && this.lacksWatermark;
  }

  /** The whole job's visible records that had not been read, at the last sample up to this time. */
  unreadAt(timeMs: number): number {
    return this.lag.consumerLag[firstRowFrom(this.lag.processingTime, timeMs + 1) - 1] ?? 0;
  }

  /** The partition's first row of `rows` that was read at this time or later. */
  firstReadFrom({ rows }: PartitionEvidence, timeMs: number): number | undefined {
    return rows[firstRowFrom(rows, firstRowFrom(this.records.processingTime, timeMs))];
  }

  /** Its last before that time. */
  lastReadBefore({ rows }: PartitionEvidence, timeMs: number): number | undefined {
    return rows[firstRowFrom(rows, firstRowFrom(this.records.processingTime, timeMs)) - 1];
  }

  /** The part of a suspicion that says where it applies: in these partitions, throughout the run. */
  scope(source: SourceInfo | null, partitions: readonly PartitionEvidence[]) {
    const distinct = new Set(partitions.map(({ partition }) => partition));
    const node = this.graph.nodes.find(({ kind, name }) => kind === "source" && name === source?.name);
    const numbers = [...distinct].sort((a, b) => a - b);
    return { operator: node?.id ?? null, source: source?.name ?? null, partitions: numbers, ...this.whole };
  }

  /** "Partition 1", or with several sources, "Partitions 1 and 2 of rates". */
  name(partitions: readonly PartitionEvidence[]): string {
    const of = this.run.info.sources.length > 1 ? ` of ${partitions[0].source.name}` : "";
    return `Partition${partitions.length > 1 ? "s" : ""} ${listed(
      partitions.map(({ partition }) => partition),
      MAX_LISTED,
    )}${of}`;
  }

  /** Whether it is windows that wait, and not rows or timers. */
  get waitsInWindows(): boolean {
    return this.hold.operator.pending.at(0)?.isWindow ?? false;
  }

  /** Whether the operator that waits has emitted anything. */
  get hasResults(): boolean {
    return this.hold.operator.recordsOut !== 0;
  }

  /** How many records are in what waits. */
  get held(): number {
    return this.hold.operator.pending.reduce((sum, { count }) => sum + count, 0);
  }

  /** " and 12 windows are waiting", if anything is. */
  get waiting(): string {
    const entries = this.hold.operator.pending.length;
    if (entries === 0 || (!this.waitsInWindows && this.held === 0)) return "";
    return ` and ${this.waitsInWindows ? countIs(entries, "window") : countIs(this.held, "row")} waiting`;
  }
}

/** `value` of at most a thousand evenly spread rows, rising. A NULL rowtime gives none. */
export function sample(rows: ArrayLike<number>, value: (row: number) => number): Float64Array {
  const length = Math.min(rows.length, 1000);
  const values = Float64Array.from({ length }, (_, i) => value(rows[Math.floor((i * rows.length) / length)]));
  return values.filter((one) => !Number.isNaN(one)).sort();
}

export function median(rows: ArrayLike<number>, value: (row: number) => number): number {
  const values = sample(rows, value);
  return values[values.length >> 1] ?? NaN;
}
