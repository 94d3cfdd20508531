import { forwardsWhenIdle } from "../../plan/confluent.js";
import { checkInteger } from "../../text/checks.js";
import { numbers } from "../../tables/columns.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import { nameOfRestart, restartBeforeRead, restoreOf } from "../../tables/waiting/history.js";
import { JobGraph } from "../../tables/waiting/job-graph.js";
import { instant } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { show } from "../../time/show.js";
import type { Cause, Suspicion } from "./finding.js";
import { findingsIn } from "./findings.js";
import { describeLateFilter, hasFilteredLate } from "./late-filter.js";
import { isOwnFault } from "./late-groups.js";

/** A row of `run.records`, `run.late` or `run.dropped` will do. */
export interface RecordId {
  readonly partition: number;
  readonly offset: number;
  readonly source?: string;
  /** Which reading is meant, of a record that a failover read again. By default, the first. */
  readonly processingTime?: number;
}

type RecordRow = Required<RecordId> &
  Record<"eventTime" | "arrivalTime" | "outOfOrderness", number> & {
    watermark: number | null;
    late: boolean;
    dropped: boolean;
  };

const OF_TIMESTAMPS: readonly Cause[] = ["timestamp-unit", "future-timestamp"];
/** What can give the final watermark to a job that still reads. */
const FINAL: readonly Cause[] = ["finished-subtask", "restart"];

function* rowsAt({ records }: Run, which: RecordId): Generator<number> {
  const partition = numbers(records, "partition");
  const [offset, source] = ["offset", "source"].map((name) => records.getter(name));
  for (let row = 0; row < partition.length; row++) {
    if (partition[row] !== which?.partition || offset(row) !== which.offset) continue;
    if ((which.source ?? source(row)) === source(row)) yield row;
  }
}

function rowOf(run: Run, which: RecordId | number): number {
  if (typeof which === "number") return checkInteger("explain.record", which, 0, run.records.numRows() - 1);
  let first: number | undefined;
  for (const row of rowsAt(run, which)) {
    if (which.processingTime === undefined || run.records.get("processingTime", row) === which.processingTime)
      return row;
    first ??= row;
  }
  if (first !== undefined) return first;
  throw new RangeError(
    `explain.record: no record was read at partition ${show(which?.partition)}, offset ${show(which?.offset)}. Pass a row of run.records, or its number.`,
  );
}

export function explainRecord(run: Run, which: RecordId | number): string {
  const row = rowOf(run, which);
  const record = run.records.object(row) as RecordRow;
  const { partition, offset, eventTime, processingTime, watermark, late } = record;
  const head = `The record at partition ${partition}, offset ${offset} happened at ${instant(eventTime)} and was read at ${instant(processingTime)}.`;
  const others = describeOtherReadings(run, row, record);
  if (!late || watermark === null) return [head, ...whyNotLate(run, record), ...others].join(" ");
  return [head, ...whyLate(run, record, watermark), ...others].join(" ");
}

function whyNotLate(run: Run, { source, eventTime, processingTime, watermark, dropped }: RecordRow): string[] {
  if (dropped && hasFilteredLate(run, source))
    return [`It was late in the subtask that read it, and ${describeLateFilter(source)}.`];
  const restart = restartBeforeRead(run.info, processingTime);
  const none = restart ? `There had been no watermark since ${nameOfRestart(restart)}` : "There was no watermark yet";
  const margin = watermark === null ? none : `It was ${formatDuration(eventTime - watermark)} ahead of the watermark`;
  const fate = `${margin}, so it was not late${dropped ? ", but an operator further on discarded it" : ", and it was not dropped"}.`;
  if (!restart) return [fate];
  const drain = run.info.restarts?.find(({ at, drain }) => drain && at <= processingTime);
  if (dropped && drain && eventTime > (drain.watermark ?? -Infinity))
    return [fate, `The job had been drained at ${instant(drain.at)}, which closed what it belongs to.`];
  if (restart.watermark === null || eventTime > restart.watermark) return [fate];
  const old = `Before the job stopped, its watermark had reached ${instant(restart.watermark)}`;
  return [
    fate,
    dropped ? `${old}, and that operator's state says how far it had got.` : `${old}, and a snapshot holds none.`,
  ];
}

function whyLate(run: Run, record: RecordRow, watermark: number): string[] {
  const { source, eventTime, processingTime, dropped } = record;
  const closed = hasFilteredLate(run, source)
    ? `${describeLateFilter(source)}.`
    : "What it belonged to had already closed, so it was dropped.";
  const fate = dropped ? closed : "It was not dropped: no operator had closed what it belongs to.";
  const [why, causes] = watermark === Infinity ? [[], FINAL] : blameOf(run, record, watermark);
  const isBehindIt = (one: Suspicion): boolean =>
    causes.includes(one.cause) &&
    (watermark === Infinity ? one.goal === "completeness" : one.source === source) &&
    one.from <= processingTime &&
    processingTime <= one.to;
  const findings = findingsIn(new JobGraph(run), true, isBehindIt);
  const lateness =
    watermark === Infinity
      ? "The watermark was already the final one, so it was late."
      : `The watermark was at ${instant(watermark)}, so it was late by ${formatDuration(watermark - eventTime)}.`;
  return [lateness, fate, ...why, ...findings.slice(0, 1).map(({ message }) => message)];
}

/** Whose fault its lateness is, and the causes that can be behind that. */
function blameOf(run: Run, record: RecordRow, watermark: number): [string[], readonly Cause[]] {
  const { partition, eventTime, arrivalTime, outOfOrderness } = record;
  const source = run.info.sources.find(({ name }) => name === record.source) as SourceInfo;
  const { bound, reading } = source;
  if (watermark <= (restoreOf(run.info)?.watermark ?? -Infinity))
    return [["The job whose savepoint this one started from had already got that far."], []];
  const ahead = `Its own partition had already been ${formatDuration(outOfOrderness)} further in event time${bound === null ? "" : `, and the bound is ${formatDuration(bound)}`}.`;
  if (isOwnFault(source, outOfOrderness, watermark - eventTime))
    return [[ahead], [...OF_TIMESTAMPS, "aggressive-strategy"]];
  const discoveredAt = reading?.discovered?.find((one) => one.partition === partition)?.at ?? -Infinity;
  if (arrivalTime < discoveredAt)
    return [
      [`Its partition was not discovered until ${instant(discoveredAt)}.`],
      [...OF_TIMESTAMPS, "partition-discovery"],
    ];
  const mover = forwardsWhenIdle(run.info)
    ? "other partitions, or the event time that an idle one forwarded,"
    : "other partitions";
  const why =
    outOfOrderness > (bound ?? 0)
      ? `${ahead} But most of its lateness came from ${mover} moving the watermark on.`
      : `It was within the bound in its own partition, so ${mover} moved the watermark past it.`;
  return [[why], [...OF_TIMESTAMPS, "false-idleness", "watermark-after-source"]];
}

/** A failover goes back to the offsets of its checkpoint. */
function describeOtherReadings(run: Run, row: number, { source, partition, offset }: RecordRow): string[] {
  if (!run.info.restarts?.some(({ readAgain }) => readAgain > 0)) return [];
  const others = [...rowsAt(run, { source, partition, offset })].filter((other) => other !== row);
  return others.map((other) => {
    const { processingTime, dropped } = run.records.object(other) as RecordRow;
    const fate = dropped ? "dropped" : "not dropped";
    return other < row
      ? `Before a failover it had been read at ${instant(processingTime)}, and was ${fate} then.`
      : `After a failover it was read again at ${instant(processingTime)}, and was ${fate} then.`;
  });
}
