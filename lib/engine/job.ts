import type { History, RestartInfo } from "../plan/history.js";
import { keptTables, type AnyTableName, type TableName } from "../plan/keep.js";
import { checkRecordCount, GENERATE_LESS, MAX_UNKEPT_RECORDS } from "../plan/limits.js";
import { sourcesOf, type Plan } from "../plan/plan.js";
import type { Platform } from "../plan/platform.js";
import type { Feed } from "../plan/source.js";
import { DEFAULT_FLINK_VERSION, VERSION_RULES, type FlinkVersion, type VersionRules } from "../plan/versions.js";
import { formatCount } from "../text/words.js";
import type { Coordinator } from "./alignment.js";
import { Graph, type GraphStart } from "./graph.js";
import { openSources, startOf, type OpenSource } from "./open-source.js";
import { Restarts, type Restartable, type Resumption } from "./restarts.js";
import type { Snapshot } from "./snapshot.js";
import type { Emitted, JobContext } from "./task.js";
import { Timers } from "./ticker.js";
import { LagProbe } from "./trace/lag-probe.js";
import { ProgressTrace } from "./trace/progress-trace.js";
import { RecordTrace } from "./trace/record-trace.js";
import { WatermarkTrace } from "./trace/watermark-trace.js";
import { NO_WATERMARK } from "./watermarks/generator.js";

export interface JobOptions extends History {
  readonly platform: Platform;
  readonly flinkVersion?: FlinkVersion;
  readonly seed: number;
  /** When the job starts. By default, when its producers started, plus the backlog. */
  readonly startMs?: number;
  /** Gives another job's savepoint to start from, a fresh one at each call. A node that is not in it starts empty. */
  readonly restore?: () => Snapshot;
  /** The tables that are wanted. By default, all. */
  readonly keep?: readonly TableName[];
  readonly onProgress?: (fraction: number, records: number) => void;
}

/** Timer ticks in a row with no record. Only users' own code needs so many: 23 days at the default interval. */
const MAX_QUIET_TICKS = 10_000_000;

/** A running plan on a virtual clock. The clock moves only when told to, so records can be added in between. */
export class Job implements JobContext, Restartable {
  readonly startMs: number;
  readonly checkpointIntervalMs: number;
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
  readonly restarts: Restarts;
  /** Of its latest start. */
  graph: Graph;
  resumedAtMs?: number;
  /** Called when the snapshot that the next restart goes back to is complete. */
  onCheckpoint?: () => void;
  /** Called once the job is built again, before it emits. */
  onRestart?: (restart: RestartInfo) => void;
  private readonly sources: readonly OpenSource[];
  /** False if a generated log may forget what has been read. */
  private readonly holdsLogs: boolean;
  private quietTicks = 0;

  /**
   * `lengthMs` is how long it will run, as far as that is known. A run that is too large is refused here.
   * `opened` are the sources of another run of the same job, whose logs this one shares.
   */
  constructor(
    readonly plan: Plan,
    readonly options: JobOptions,
    lengthMs = 0,
    opened?: readonly OpenSource[],
  ) {
    this.rules = VERSION_RULES[options.flinkVersion ?? DEFAULT_FLINK_VERSION];
    this.sources = opened ?? openSources(sourcesOf(plan), options, this.assumptions);
    this.startMs = options.startMs ?? startOf(this.sources);
    this.checkpointIntervalMs = options.checkpointIntervalMs ?? 0;
    this.timers = new Timers(this.startMs, options.timers === "exact");
    this.kept = keptTables(options.keep);
    this.records = new RecordTrace(this.kept.includes("records"), this.sources[0].feed.log);
    const planned = options.restarts ?? [];
    this.holdsLogs = this.records.kept || planned.length > 0 || opened !== undefined;
    for (const { feed } of this.sources) checkSize(feed, this.startMs + lengthMs, this.holdsLogs);
    this.watermarks = new WatermarkTrace(this.timers, this.kept.includes("watermarks"));
    this.lag = new LagProbe(this.timers);
    this.progress = new ProgressTrace(this.timers);

    const saved = options.restore?.();
    this.restarts = new Restarts(this, planned, saved);
    if (saved) {
      this.records.continueFrom(saved.nextOrigin);
      this.resumedAtMs = this.startMs;
    }
    this.graph = this.build({ saved, wasDown: saved !== undefined && saved.takenAtMs < this.startMs });
  }

  /** Runs the timers up to and including `timeMs`, and reads the records before it. */
  advanceTo(timeMs: number): void {
    this.restarts.carryOut(timeMs);
    this.runTo(timeMs);
  }

  /** Reads the records that are due at this very instant. */
  drain(): void {
    this.run(this.timers.nowMs, this.timers.nowMs + 1, () => true);
  }

  /** Runs finite sources until nothing more can change. */
  settle(): void {
    this.restarts.carryOut(Infinity);
    this.run(Infinity, Infinity, () => this.timers.hasDue(this.remaining() > 0));
  }

  /** Runs finite sources up to their last record, or until alignment lets no more through. */
  readAll(): void {
    const goOn = () => this.remaining() > 0 && this.timers.hasDue(true);
    if (this.restarts.nextMs !== Infinity) for (const { feed } of this.sources) feed.fill(Infinity);
    for (let stopMs = this.restarts.nextMs; ; stopMs = this.restarts.nextMs) {
      this.run(stopMs, stopMs, goOn);
      if (stopMs === Infinity || this.remaining() === 0) return;
      this.restarts.carryOut(stopMs);
    }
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

  /** Stops the job for good, or until it is resumed. With `drain`, it sends the final watermark first. */
  savepoint(drain = false): Snapshot {
    const { watermark } = this.graph.observed;
    if (drain) this.finish();
    return {
      ...this.graph.snapshot(),
      takenAtMs: this.timers.nowMs,
      nextOrigin: this.records.nextOrigin,
      watermark: Number.isFinite(watermark) ? watermark : null,
      drained: drain,
    };
  }

  resume(saved: Snapshot | undefined, { atMs, parallelism, wasDown }: Resumption): void {
    const before = this.graph;
    const counted = before.sources.map((source) => source.counted());
    this.lag.sample();
    this.progress.sampleAll();
    this.watermarks.reset();
    this.alignmentGroups.clear();
    this.timers.restart(atMs);
    this.resumedAtMs = atMs;
    this.graph = this.build({ saved, parallelism, wasDown, output: before.output });
    this.graph.carryOn(before);
    this.graph.sources.forEach((source, i) => source.carryOn(counted[i]));
  }

  rerun(): Job {
    const options = { ...this.options, startMs: this.startMs, restarts: [], keep: [], onProgress: undefined };
    return new Job(this.plan, options, 0, this.sources);
  }

  runTo(timeMs: number): void {
    this.run(timeMs, timeMs, () => true);
    this.timers.nowMs = Math.max(this.timers.nowMs, timeMs);
  }

  private build(start: GraphStart): Graph {
    const graph = new Graph(this.plan, this.sources, this, start);
    const { observed } = graph;
    const id = this.watermarks.follow({ scope: "operator", source: null, partition: null, subtask: null });
    let last = NO_WATERMARK;
    observed.onChange = () => {
      this.watermarks.record(id, observed.watermark, observed.idle, false);
      if (observed.watermark <= last) return;
      last = observed.watermark;
      this.lag.onWatermark(last);
    };
    this.lag.follow(graph.sources, graph.observedMakers);
    return graph;
  }

  /** With no record in sight, timers run only while `goOn` says so. */
  private run(lastTimerMs: number, recordsBeforeMs: number, goOn: () => boolean): void {
    const { records } = this;
    const { sources } = this.graph;
    const { onProgress } = this.options;
    let filled = 0;
    let total = 0;
    const report = () => onProgress?.(filled + (0.99 - filled) * Math.min(1, records.length / total), records.length);
    if (this.holdsLogs) {
      for (const { source } of sources) {
        source.feed.fill(lastTimerMs, (fraction) => {
          filled = fraction / 2;
          onProgress?.(filled, 0);
        });
      }
      total = records.length + this.remaining();
      if (records.kept) records.reserve(total);
    } else {
      for (const { source } of sources) total += source.feed.rolling?.expected(lastTimerMs) ?? source.feed.log.length;
      const roll = (reachedMs: number) => Math.min(...sources.map((source) => source.roll(reachedMs, lastTimerMs)));
      for (let knownMs = roll(-Infinity); knownMs !== Infinity; knownMs = roll(knownMs)) {
        const untilMs = Math.min(knownMs, lastTimerMs);
        this.step(untilMs, untilMs, goOn, report);
      }
    }
    this.step(lastTimerMs, recordsBeforeMs, goOn, report);
  }

  private step(lastTimerMs: number, recordsBeforeMs: number, goOn: () => boolean, onRead: () => void): void {
    const { timers } = this;
    const { sources } = this.graph;
    for (const source of sources) source.lookAhead();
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
