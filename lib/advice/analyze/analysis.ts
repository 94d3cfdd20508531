import { numbers } from "../../tables/columns.js";
import { firedOnTime } from "../../tables/counts.js";
import { endedAt } from "../../tables/ended.js";
import type { Run } from "../../tables/run.js";
import { backfilled, type Backfilled } from "./backfill.js";
import { disorderOf, type Disorder, type PartitionDisorder } from "./disorder.js";
import { explained, type Explained } from "./findings.js";
import type { AnalysisSettings } from "./options.js";
import type { Subject } from "./subject.js";
import { judge, type Verdict } from "./targets.js";

/** What `analyze` found. Times and durations are milliseconds. */
export interface Analysis extends Disorder, Explained, Backfilled {
  readonly version: 1;
  readonly kind: "capture" | "observed" | "run";
  readonly format: string | null;
  readonly partitions: number;
  readonly emptyPartitions: readonly number[];
  readonly skipped: number;
  readonly tombstones: number;
  readonly platform: string;
  readonly strategy: string;
  readonly bound: number | null;
  readonly start: number;
  readonly end: number;
  readonly watermark: WatermarkCourse;
  readonly windows: WindowCounts | null;
  readonly columns: Readonly<Record<"eventTime" | "arrivalTime" | "partition" | "key", string | null>> | null;
  readonly choices: readonly string[];
  readonly assumptions: readonly string[];
  readonly byPartition: readonly PartitionDisorder[];
  /** A verdict on `maxLate` and on `maxDropped`, where they were given. */
  readonly targets: readonly Verdict[];
}

interface WatermarkCourse {
  readonly last: number | null;
  /** Whether a bounded stream has sent the final watermark, which JSON has no number for. */
  readonly ended: boolean;
  /** The partition that is the minimum at the end. */
  readonly heldBy: number | null;
  readonly heldBySource: string | null;
  readonly eventTimeLag: LagSummary | null;
  readonly processingLag: LagSummary | null;
}

interface LagSummary {
  readonly max: number;
  readonly last: number;
}

interface WindowCounts {
  readonly fired: number;
  readonly lateFirings: number;
  readonly pending: number;
}

export function analysisOf(subject: Subject, settings: AnalysisSettings): Analysis {
  const { kind, run, capture } = subject;
  const { overall, byPartition } = disorderOf(run);
  const { platform, start, end, sources } = run.info;
  const choices = capture?.choices ?? [];
  // An observation holds only what the job reported: a partition without records there may well have had some.
  const replayed = kind !== "observed";
  const empty = replayed ? byPartition.filter(({ records }) => records === 0) : [];
  const tried = backfilled(subject, settings);
  return {
    version: 1,
    kind,
    format: capture?.format ?? null,
    ...overall,
    partitions: byPartition.length,
    emptyPartitions: empty.map(({ partition }) => partition),
    skipped: capture?.skipped ?? 0,
    tombstones: capture?.tombstones ?? 0,
    ...explained(subject, settings),
    platform,
    strategy: [...new Set(sources.map(({ strategy }) => strategy))].join("; "),
    bound: sources.every(({ bound }) => bound === sources[0].bound) ? (sources[0]?.bound ?? null) : null,
    start,
    end,
    watermark: courseOf(run),
    windows: windowsOf(run),
    columns: capture
      ? {
          eventTime: capture.eventTime,
          arrivalTime: capture.arrivalTime,
          partition: capture.partition,
          key: capture.key,
        }
      : null,
    choices,
    assumptions: run.assumptions.filter((assumption) => !choices.includes(assumption)),
    byPartition,
    ...tried,
    targets: settings.targets.map((target) => judge(target, subject, tried.backfill)),
  };
}

function courseOf(run: Run): WatermarkCourse {
  const { lag } = run;
  const last = (name: string): unknown => (lag.numRows() > 0 ? (lag.get(name, lag.numRows() - 1) ?? null) : null);
  const ended = endedAt(run) !== null;
  return {
    last: ended ? null : (last("watermark") as number | null),
    ended,
    heldBy: last("heldBy") as number | null,
    heldBySource: last("heldBySource") as string | null,
    eventTimeLag: lagOf(numbers(lag, "eventTimeLag")),
    processingLag: lagOf(numbers(lag, "processingLag")),
  };
}

function lagOf(values: ArrayLike<number>): LagSummary | null {
  let max = -Infinity;
  let last = NaN;
  for (let row = 0; row < values.length; row++) {
    if (!Number.isFinite(values[row])) continue;
    last = values[row];
    max = Math.max(max, last);
  }
  return Number.isNaN(last) ? null : { max, last };
}

function windowsOf(run: Run): WindowCounts | null {
  const firings = run.windows.numRows();
  const pending = run.pending.numRows();
  if (firings + pending === 0) return null;
  const fired = firedOnTime(run);
  return { fired, lateFirings: firings - fired, pending };
}
