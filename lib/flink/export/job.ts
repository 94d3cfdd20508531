import { execute } from "../../engine/execute.js";
import { KeyInterner } from "../../engine/operators/keys.js";
import { nodesOf, type WindowSpec } from "../../plan/plan.js";
import type { StrategySpec } from "../../plan/strategy.js";
import { toExecution, type RunOptions } from "../../stream/run.js";
import { Stream } from "../../stream/stream.js";
import type { Run } from "../../tables/run.js";
import { snapshot } from "../../tables/snapshot.js";
import { formatCount } from "../../text/words.js";
import { show } from "../../time/show.js";
import { DAY_MS } from "../../time/units.js";
import { delayOf, refusal, windowOf, type SqlWindow } from "./shape.js";

const MAX_RECORDS = 50_000;
const MAX_VALUE_COLUMNS = 4;
const YEAR_10000 = Date.UTC(10_000, 0);

/** A plan that SQL can express, with its records in the order they were read. */
export interface ExportedJob {
  readonly prediction: Run;
  readonly window: SqlWindow | null;
  readonly delayMs: number;
  /** Why Flink cannot compute the watermark itself, or null if it can. */
  readonly fixedBecause: string | null;
  /** Added to every time in the script. */
  readonly shiftMs: number;
  /** Whether the run ends with the final watermark. */
  readonly ended: boolean;
  readonly eventTimes: readonly number[];
  /** The simulated watermark that follows each record, up to the next one. */
  readonly watermarks: readonly (number | null)[];
  /** The distinct keys, and each record's position among them. */
  readonly keys: readonly unknown[];
  readonly keyNumbers: readonly number[];
  /** The values of each column that an aggregate reads. */
  readonly values: ReadonlyMap<string, readonly (number | null)[]>;
}

export function exportJob(stream: Stream<unknown, unknown>, options: RunOptions, where: string): ExportedJob {
  if (!(stream instanceof Stream)) {
    throw new TypeError(`${where}: ${show(stream)} is not a stream. Pass the stream itself, before .run().`);
  }
  const window = windowOf(stream.plan);
  const columns = [...new Set(window?.aggregates.map(({ column }) => column))];
  if (columns.length > MAX_VALUE_COLUMNS) {
    throw refusal(
      `the aggregates read ${columns.length} columns, past the limit of ${MAX_VALUE_COLUMNS}`,
      "Give fewer.",
    );
  }
  // The script and the comparison need every table.
  const execution = { ...toExecution(options, where), keep: undefined };
  if (execution.restarts?.length) throw refusal("the run has restarts", "Export it without them.");
  const job = execute(stream.plan, execution);
  const { feed, settings } = job.graph.sources[0].source;
  const assigner = nodesOf(stream.plan)
    .filter((node) => node.kind === "assigner")
    .at(-1);
  const strategy = assigner?.strategy ?? settings.strategy;
  const delayMs = delayOf(strategy);
  const { length } = job.records;
  checkCount(length);

  const indices = Array.from({ length }, (_, row) => job.records.indexAt(row));
  const read = (column: string) => indices.map(feed.payload.column(column));
  const eventTimes = indices.map((index) => feed.log.eventTime[index]);
  const prediction = snapshot(job, execution);
  const last = job.graph.observed.watermark;
  const watermarks = [...job.records.watermark.subarray(1, length), last].map((ms) => (isFinite(ms) ? ms : null));
  return {
    prediction,
    window,
    delayMs,
    fixedBecause: assigner
      ? "it is assigned after the source"
      : timingIn(strategy, feed.partitions, settings.read.parallelism),
    shiftMs: shiftOf(eventTimes, delayMs, window?.spec),
    ended: last === Infinity,
    eventTimes,
    watermarks,
    ...numbered(window?.key == null ? [] : read(window.key)),
    values: new Map(columns.map((column) => [column, read(column).map((value) => toNumber(column, value))])),
  };
}

function checkCount(records: number): void {
  if (records === 0) throw refusal("the run reads no record", "Check the data, and the run's duration.");
  if (records <= MAX_RECORDS) return;
  const [count, limit] = [records, MAX_RECORDS].map((n) => formatCount(n));
  throw refusal(
    `the run reads ${count} records, and a script holds at most ${limit}`,
    "Export a part, or measure the whole topic with tidemark flink --histogram.",
  );
}

function timingIn({ emission }: StrategySpec, partitions: number, parallelism: number): string | null {
  if (partitions > 1) return `it depends on how ${partitions} partitions interleave`;
  if (parallelism > 1) return `it depends on ${parallelism} subtasks`;
  return emission.kind === "on-event" ? null : "it is emitted at intervals";
}

/**
 * Flink's WatermarkAssignerOperator emits no watermark at or before the epoch. Times near it move forward by whole
 * window periods, so that each record stays in its windows.
 */
function shiftOf(eventTimes: readonly number[], delayMs: number, spec?: WindowSpec): number {
  const periodMs = !spec || spec.kind === "session" ? DAY_MS : spec.sizeMs;
  const reachMs = spec?.kind === "session" ? spec.gapMs : (spec?.sizeMs ?? 0);
  const lowest = eventTimes.reduce((a, b) => Math.min(a, b)) - delayMs - reachMs;
  const highest = eventTimes.reduce((a, b) => Math.max(a, b));
  const shiftMs = lowest > 0 ? 0 : (Math.floor(-lowest / periodMs) + 1) * periodMs;
  if (highest + shiftMs + reachMs < YEAR_10000) return shiftMs;
  throw refusal(`the event time ${highest} is past the year 9999, where TIMESTAMP ends`, "Check the times' unit.");
}

function numbered(values: readonly unknown[]): Pick<ExportedJob, "keys" | "keyNumbers"> {
  const interner = new KeyInterner();
  const numbers = new Map<unknown, number>();
  const keyNumbers = values.map((value) => {
    const key = interner.intern(value ?? null);
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  });
  return { keys: [...numbers.keys()], keyNumbers };
}

function toNumber(column: string, value: unknown): number | null {
  if (value == null) return null;
  if (Number.isFinite(Number(value))) return Number(value);
  throw refusal(`the column ${show(column)} holds ${show(value)}, which is not a finite number`, "Make it null.");
}
