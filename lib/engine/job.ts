import { keptTables, type AnyTableName, type TableName } from "../plan/keep.js";
import { checkRecordCount, GENERATE_LESS, MAX_UNKEPT_RECORDS } from "../plan/limits.js";
import { sourcesOf, type Plan } from "../plan/plan.js";
import type { Platform } from "../plan/platform.js";
import type { Feed } from "../plan/source.js";
import { DEFAULT_FLINK_VERSION, VERSION_RULES, type FlinkVersion, type VersionRules } from "../plan/versions.js";
import { formatCount } from "../text/words.js";
import { NO_WATERMARK } from "./watermarks/generator.js";
import type { Coordinator } from "./alignment.js";
import type { Emitted, JobContext } from "./task.js";
import { Graph } from "./graph.js";
import { LagProbe } from "./trace/lag-probe.js";
import { openSources, startOf } from "./open-source.js";
import { ProgressTrace } from "./trace/progress-trace.js";
import { RecordTrace } from "./trace/record-trace.js";
import { Timers } from "./ticker.js";
import { WatermarkTrace } from "./trace/watermark-trace.js";

export interface JobOptions {
  readonly platform: Platform;
  readonly flinkVersion?: FlinkVersion;
  readonly seed: number;
  /** When the job starts. By default, when its producers started, plus the backlog. */
  readonly startMs?: number;
  /** The tables that are wanted. By default, all. */
  readonly keep?: readonly TableName[];
  readonly onProgress?: (fraction: number, records: number) => void;
}

/** Timer ticks in a row with no record. Only users' own code needs so many: 23 days at the default interval. */
const MAX_QUIET_TICKS = 10_000_000;

/** A running plan on a virtual clock. The clock moves only when told to, so records can be added in between. */
export class Job implements JobContext {
  readonly rules: VersionRules;
  readonly timers: Timers;
  readonly kept: readonly AnyTableName[];
  readonly records: RecordTrace;
  readonly watermarks: WatermarkTrace;
  readonly lag: LagProbe;
  readonly progress: ProgressTrace;
  readonly droppedResults: Emitted[] = [];
  readonly alignmentGroups = new Map<string, Coordinator[]>();
  readonly assumptions: string[] = [];
  readonly graph: Graph;
  private quietTicks = 0;

  /** `lengthMs` is how long it will run, as far as that is known. A run that is too large is refused here. */
  constructor(
    readonly plan: Plan,
    readonly options: JobOptions,
    lengthMs = 0,
  ) {
    this.rules = VERSION_RULES[options.flinkVersion ?? DEFAULT_FLINK_VERSION];
    const sources = openSources(sourcesOf(plan), options, this.assumptions);
    this.timers = new Timers(options.startMs ?? startOf(sources));
    this.kept = keptTables(options.keep);
    this.records = new RecordTrace(this.kept.includes("records"), sources[0].feed.log);
    for (const { feed } of sources) checkSize(feed, this.timers.startMs + lengthMs, this.records.kept);
    this.watermarks = new WatermarkTrace(this.timers, this.kept.includes("watermarks"));
    this.lag = new LagProbe(this.timers);
    this.progress = new ProgressTrace(this.timers);
    this.graph = new Graph(plan, sources, this);

    const { observed } = this.graph;
    const id = this.watermarks.follow({ scope: "operator", source: null, partition: null, subtask: null });
    let last = NO_WATERMARK;
    observed.onChange = () => {
      this.watermarks.record(id, observed.watermark, observed.idle, false);
      if (observed.watermark <= last) return;
      last = observed.watermark;
      this.lag.onWatermark(last);
    };
    this.lag.sample();
  }

  /** Runs the timers up to and including `timeMs`, and reads the records before it. */
  advanceTo(timeMs: number): void {
    this.run(timeMs, timeMs, () => true);
    this.timers.nowMs = Math.max(this.timers.nowMs, timeMs);
  }

  /** Reads the records that are due at this very instant. */
  drain(): void {
    this.run(this.timers.nowMs, this.timers.nowMs + 1, () => true);
  }

  /** Runs finite sources until nothing more can change. */
  settle(): void {
    this.run(Infinity, Infinity, () => this.timers.hasDue(this.remaining() > 0));
  }

  /** Runs finite sources up to their last record, or until alignment lets no more through. */
  readAll(): void {
    this.run(Infinity, Infinity, () => this.remaining() > 0 && this.timers.hasDue(true));
  }

  /** Ends the stream with Flink's final watermark. */
  finish(): void {
    for (const source of this.graph.sources) source.finish();
    for (const assigner of this.graph.assigners) assigner.finish();
  }

  /** Records in the logs that have not been read. */
  remaining(): number {
    return this.graph.sources.reduce((sum, source) => sum + source.remaining, 0);
  }

  /** With no record in sight, timers run only while `goOn` says so. */
  private run(lastTimerMs: number, recordsBeforeMs: number, goOn: () => boolean): void {
    const { records } = this;
    const { sources } = this.graph;
    const { onProgress } = this.options;
    let filled = 0;
    let total = 0;
    const report = () => onProgress?.(filled + (0.99 - filled) * Math.min(1, records.length / total), records.length);
    if (records.kept) {
      for (const { source } of sources) {
        source.feed.fill(lastTimerMs, (fraction) => {
          filled = fraction / 2;
          onProgress?.(filled, 0);
        });
      }
      total = records.length + this.remaining();
      records.reserve(total);
    } else {
      for (const { source } of sources) total += source.feed.rolling?.expected(lastTimerMs) ?? source.feed.log.length;
      const roll = (reachedMs: number) => Math.min(...sources.map((source) => source.roll(reachedMs, lastTimerMs)));
      for (let knownMs = roll(-Infinity); knownMs !== Infinity; knownMs = roll(knownMs)) {
        const untilMs = Math.min(knownMs, lastTimerMs);
        this.step(untilMs, untilMs, goOn, report);
      }
    }
    for (const source of sources) source.finishIfEnded();
    this.step(lastTimerMs, recordsBeforeMs, goOn, report);
  }

  private step(lastTimerMs: number, recordsBeforeMs: number, goOn: () => boolean, onRead: () => void): void {
    const { timers } = this;
    const { sources } = this.graph;
    for (;;) {
      // The source that reads next, when, and the time from which another comes first. Earlier sources win ties.
      let source = sources[0];
      let readAtMs = source.nextTime();
      let othersAtMs = Infinity;
      for (let i = 1; i < sources.length; i++) {
        const timeMs = sources[i].nextTime();
        if (timeMs < readAtMs) {
          source = sources[i];
          othersAtMs = readAtMs;
          readAtMs = timeMs;
        } else othersAtMs = Math.min(othersAtMs, timeMs + 1);
      }
      const timerMs = timers.nextMs();
      if (readAtMs < timerMs && readAtMs < recordsBeforeMs) {
        timers.nowMs = readAtMs;
        source.read(Math.min(recordsBeforeMs, othersAtMs));
        this.quietTicks = 0;
        onRead();
      } else if (timerMs <= lastTimerMs && timerMs !== Infinity && (readAtMs !== Infinity || goOn())) {
        this.countQuietTick();
        timers.fireAt(timerMs);
      } else return;
    }
  }

  private countQuietTick(): void {
    if (++this.quietTicks <= MAX_QUIET_TICKS) return;
    throw new RangeError(
      `run: ${formatCount(MAX_QUIET_TICKS)} timers ran with no record between them, which is the limit. A custom ` +
        "generator is called on every interval, and a processing-time timer may renew itself for ever. Give a shorter " +
        "duration, or a longer interval.",
    );
  }
}

function checkSize(feed: Feed, endMs: number, keepsRecords: boolean): void {
  if (endMs === Infinity && !feed.finite) {
    throw new RangeError(
      'run: a generated source never ends, so the run needs a duration. Write .run({ duration: "10m" }), or give ' +
        "stream.generate a duration or a count.",
    );
  }
  const records = feed.rolling?.expected(endMs) ?? 0;
  checkRecordCount("stream.generate", records, `${GENERATE_LESS}.`, MAX_UNKEPT_RECORDS);
  if (!keepsRecords) return;
  checkRecordCount(
    "stream.generate",
    records,
    `${GENERATE_LESS}, or keep no records: .run({ keep: ["lag", "windows"] }).`,
  );
}
