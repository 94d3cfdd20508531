import { DEFAULT_INTERVAL_MS, type StrategySpec } from "../plan/strategy.js";
import { LogCursor } from "./log/payload.js";
import { Batch } from "./reader/batch.js";
import { FetchingReader } from "./reader/fetching-reader.js";
import { InstantReader } from "./reader/instant-reader.js";
import { firstToRead, subtaskOf, visibleBefore, type Reader } from "./reader/reader.js";
import { emitsOnEvents, ticksThroughQuietTime } from "./watermarks/create.js";
import { NO_WATERMARK, Progress } from "./watermarks/generator.js";
import { SourceSubtask, type Split, type SubtaskContext } from "./watermarks/subtask.js";
import { Coordinator } from "./alignment.js";
import type { Holder } from "./trace/anatomy.js";
import { Channel } from "./channel.js";
import type { JobContext, Task } from "./task.js";
import { statusOf, type GeneratorStatus } from "./trace/generator-status.js";
import type { Consumption } from "./trace/lag-probe.js";
import type { OpenSource } from "./open-source.js";
import { Phase, type Ticker } from "./ticker.js";

/** The default of `pipeline.watermark-alignment.buffer-size`. */
const ALIGNMENT_SAMPLES = 3;

/** The most records read in one go. */
const BATCH = 1024;

/** One running source: it reads the log, feeds the generators and sends records and watermarks on. */
export class SourceTask implements Task, Consumption {
  readonly output: Channel;
  readonly inputWatermark = NO_WATERMARK;
  readonly holders: Holder[];
  /** Records of the log that are before where it starts. */
  readonly skipped: number;
  highest = -Infinity;
  /** Where this source's records meet their first watermark. */
  gate: { readonly watermark: number } = { watermark: NO_WATERMARK };

  private readonly subtasks: SourceSubtask[];
  private readonly splits: Split[];
  private readonly progress: Progress;
  private readonly reader: Reader;
  private readonly cursor: LogCursor;
  private readonly ticker: Ticker;
  private readonly coordinator?: Coordinator;
  private readonly batch: Batch;
  /** The watermark that each record of the batch met. */
  private readonly met: Float64Array;
  /** Records read, and those the startup mode skipped. */
  private consumed: number;
  private visible = 0;
  private knownMs = -Infinity;
  private finished = false;
  private lastReadMs = -Infinity;

  constructor(
    readonly source: OpenSource,
    private readonly id: number,
    private readonly job: JobContext,
  ) {
    const { feed, settings } = source;
    const { strategy, read } = settings;
    const { timers } = job;
    const { alignment } = strategy;
    this.output = new Channel([read.parallelism]);
    this.progress = new Progress(feed.partitions);
    this.cursor = new LogCursor(feed.payload);

    const context = this.subtaskContext(
      alignment && job.rules.alignmentSamples ? (alignment.bufferSize ?? ALIGNMENT_SAMPLES) : 0,
    );
    this.subtasks = Array.from({ length: read.parallelism }, (_, index) => {
      const sink = {
        watermark: (watermark: number) => this.output.sendWatermark(watermark, index),
        status: (idle: boolean) => this.output.sendStatus(idle, index),
      };
      return new SourceSubtask(index, sink, context);
    });
    this.splits = Array.from({ length: feed.partitions }, (_, partition) =>
      this.subtasks[subtaskOf(partition, read.parallelism)].addSplit(partition),
    );

    this.holders = this.subtasks.flatMap((subtask) => this.holdersOf(subtask));

    feed.fill(typeof read.startup === "number" ? Math.max(read.startup, timers.startMs) : timers.startMs);
    this.skipped = firstToRead(feed.log, read.startup, timers.startMs);
    this.consumed = this.skipped;
    this.reader =
      alignment || read.throughput !== Infinity || read.fetchSize !== Infinity
        ? new FetchingReader(feed.log, this.consumed, feed.partitions, read)
        : new InstantReader(feed.log, this.consumed);
    // A watermark emitted on a record can pause its partition, and so change which record comes next.
    this.batch = new Batch(feed.log, alignment && emitsOnEvents(strategy) ? 1 : BATCH);
    this.met = new Float64Array(this.batch.capacity);

    this.ticker = timers.add(Phase.emit, strategy.intervalMs, (due) => this.emit(due), ticksThroughQuietTime(strategy));
    timers.wake(this.ticker);
    if (alignment) {
      const group = job.alignmentGroups.get(alignment.group) ?? [];
      job.alignmentGroups.set(alignment.group, group);
      this.coordinator = new Coordinator(alignment, context.samples, this.subtasks, group, timers);
    }
  }

  /** Records in the log that have not been read, visible or not. */
  get remaining(): number {
    return this.source.feed.log.length - this.consumed;
  }

  unread(): number {
    this.visible = visibleBefore(this.source.feed.log, this.job.timers.nowMs, this.visible);
    return Math.max(0, this.visible - this.consumed);
  }

  get strategy(): StrategySpec {
    return this.source.settings.strategy;
  }

  generators(): GeneratorStatus[] {
    return this.holders.map((holder) => statusOf(holder, this.strategy, this.ticker, this.job.timers.nowMs));
  }

  nextTime(): number {
    return this.reader.nextTime(this.job.timers.nowMs);
  }

  /** Reads the next record, which is due now, and those that follow before `limitMs` or the next timer. */
  read(limitMs: number): void {
    const { records, timers, lag } = this.job;
    // The first records after a quiet spell get a sample on either side, so that the lag shows as a step.
    const afterQuiet = timers.nowMs - this.lastReadMs >= (this.ticker.intervalMs || DEFAULT_INTERVAL_MS);
    if (afterQuiet) lag.sample();
    timers.wake(this.ticker);
    const { batch } = this;
    this.reader.read(timers.nowMs, Math.min(afterQuiet ? timers.nowMs + 1 : limitMs, timers.horizonMs()), batch);
    records.add(this.id, batch, this.process());
    this.lastReadMs = timers.nowMs;
    if (afterQuiet) lag.sample();
    this.finishIfEnded();
  }

  /**
   * For a run that keeps no records. Once the job has reached the end of what the log knows, forgets the records
   * that were read and has the producer write some more. Returns the time before which the log is complete.
   */
  roll(reachedMs: number, endMs: number): number {
    const { log, rolling } = this.source.feed;
    if (!rolling) return Infinity;
    if (this.knownMs > reachedMs) return this.knownMs;
    const read = this.reader.firstUnread();
    if (read >= log.length / 2) {
      rolling.forget(read);
      this.reader.shift(read);
      this.consumed -= read;
      this.visible = Math.max(0, this.visible - read);
    }
    if (!rolling.extend(endMs)) this.knownMs = Infinity;
    else if (log.length > 0) this.knownMs = log.visibleTime[log.length - 1];
    return this.knownMs;
  }

  /** A bounded source ends by itself once it has read all there is. */
  finishIfEnded(): void {
    if (this.finished || !this.source.feed.ended || this.remaining > 0) return;
    this.finished = true;
    this.finish();
  }

  /** Sends the watermark that ends a bounded stream. */
  finish(): void {
    for (const subtask of this.subtasks) subtask.finish();
  }

  /** Each is one plain literal. With a spread, V8 gives them shapes that make ranking them several times slower. */
  private holdersOf({ splits, index: subtask, output: subtaskOutput, main }: SourceSubtask): Holder[] {
    const { id: source, progress } = this;
    if (splits.length === 0) {
      const status = subtaskOutput;
      return [
        {
          source,
          subtask,
          partition: null,
          status,
          subtaskOutput,
          generator: main,
          progress: new Progress(1),
          slot: 0,
        },
      ];
    }
    return splits.map((status) => {
      const { partition, generator } = status;
      return { source, subtask, partition, status, subtaskOutput, generator, progress, slot: partition };
    });
  }

  /** Takes the batch as far as it goes now. Returns the watermark that each record met, or the one that all did. */
  private process(): Float64Array | number {
    const { batch, output } = this;
    if (this.splits[0].generator.needsEvents || !output.takesBatches || this.source.feed.lacksEventTimes) {
      this.deliver(0, batch.length);
      return this.met;
    }
    // No watermark can move here before the next timer.
    for (let from = 0; from < batch.length;) {
      this.cursor.origin = this.job.records.length;
      const late = output.sendPunctualRecords(batch, from, this.cursor);
      if (late > from) this.count(from, late);
      if (late < batch.length) this.deliver(late, late + 1);
      from = late + 1;
    }
    return this.gate.watermark;
  }

  /** The path for records that need no call of their own. */
  private count(from: number, until: number): void {
    const { batch, progress } = this;
    const step = batch.isStretch ? until - from : 1;
    for (let i = from; i < until; i += step) {
      const index = batch.indexAt(i);
      this.highest = Math.max(this.highest, progress.addStretch(batch.log, index, index + step));
    }
    this.consumed += until - from;
    this.job.timers.nowMs = batch.timeAt(until - 1);
  }

  /** As in SourceOutputWithWatermarks.collect, the record goes downstream before its generator sees it. */
  private deliver(from: number, until: number): void {
    const { batch } = this;
    const { partition, eventTime } = batch.log;
    const { timers, records } = this.job;
    const { cursor, output, splits, gate, progress, met } = this;
    const { needsEvents } = splits[0].generator;
    for (let i = from; i < until; i++) {
      const index = batch.indexAt(i);
      const slot = partition[index];
      const time = eventTime[index];
      timers.nowMs = batch.timeAt(i);
      met[i] = gate.watermark;
      cursor.origin = records.length + i;
      cursor.index = index;
      // Operators read a NULL rowtime as zero.
      cursor.timestamp = Number.isNaN(time) ? 0 : time;
      this.consumed++;
      progress.add(slot, time);
      if (time > this.highest) this.highest = time;
      output.sendRecord(cursor, splits[slot].subtask.index);
      if (needsEvents) splits[slot].onEvent(cursor);
    }
  }

  private emit(due: boolean): void {
    if (due) this.job.lag.beforeEmission();
    for (const subtask of this.subtasks) this.ticker.wakeAt(subtask.onPeriodicEmit());
    if (!due) return;
    this.job.lag.afterEmission();
    this.job.progress.sampleChanges();
  }

  private subtaskContext(samples: number): SubtaskContext {
    const { name: source, feed, settings } = this.source;
    const { rules, timers, watermarks, lag } = this.job;
    const { parallelism } = settings.read;
    const subtaskIds = Array.from({ length: parallelism }, (_, subtask) =>
      watermarks.follow({ scope: "subtask", source, partition: null, subtask }),
    );
    const splitIds = Array.from({ length: feed.partitions }, (_, partition) =>
      watermarks.follow({ scope: "partition", source, partition, subtask: subtaskOf(partition, parallelism) }),
    );
    const waiting = new Uint8Array(parallelism);
    const splitPaused = new Uint8Array(feed.partitions);
    const held = new Uint8Array(feed.partitions);
    const onSplitChange = (split: Split): void => {
      const { partition, subtask } = split;
      const paused = split.paused || subtask.waiting;
      if (watermarks.record(splitIds[partition], split.watermark, split.idle, paused)) lag.onStateChange();
      if (!this.coordinator) return;
      this.coordinator.wake();
      // A resumed split's idleness timer runs again.
      if (splitPaused[partition] !== Number(split.paused)) timers.wake(this.ticker);
      splitPaused[partition] = Number(split.paused);
      if (held[partition] === Number(paused)) return;
      held[partition] = Number(paused);
      this.reader.setPaused(partition, paused);
    };
    const onSubtaskChange = (subtask: SourceSubtask): void => {
      const { index, output } = subtask;
      if (waiting[index] !== Number(subtask.waiting)) {
        waiting[index] = Number(subtask.waiting);
        subtask.splits.forEach(onSplitChange);
        timers.wake(this.ticker);
      }
      if (watermarks.record(subtaskIds[index], output.watermark, output.idle, subtask.waiting)) lag.onStateChange();
      this.coordinator?.wake();
    };
    const { progress } = this;
    return { strategy: settings.strategy, rules, clock: timers, progress, samples, onSplitChange, onSubtaskChange };
  }
}
