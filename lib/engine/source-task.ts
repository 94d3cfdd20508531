import { DEFAULT_INTERVAL_MS, type StrategySpec } from "../plan/strategy.js";
import { Channel } from "./channel.js";
import { LogCursor } from "./log/payload.js";
import type { OpenSource } from "./open-source.js";
import { ownersOf } from "./reader/assignment.js";
import { Batch } from "./reader/batch.js";
import { Discovery, type AddedPartition } from "./reader/discovery.js";
import { FetchingReader } from "./reader/fetching-reader.js";
import { InstantReader } from "./reader/instant-reader.js";
import { firstToRead, visibleBefore, type Reader } from "./reader/reader.js";
import { Reading } from "./reader/reading.js";
import type { Position, SourceSnapshot } from "./snapshot.js";
import { SourceSubtasks } from "./source-subtasks.js";
import type { JobContext, Task } from "./task.js";
import { Phase, type Ticker } from "./ticker.js";
import type { Holder } from "./trace/anatomy.js";
import { statusOf, type GeneratorStatus } from "./trace/generator-status.js";
import type { Consumption } from "./trace/lag-probe.js";
import { emitsOnEvents } from "./watermarks/create.js";
import { NO_WATERMARK } from "./watermarks/generator.js";

/** The most records read in one go. */
const BATCH = 1024;

/** How one start of a source differs from its first. */
export interface SourceStart {
  readonly saved?: SourceSnapshot;
  readonly parallelism?: number;
  readonly wasDown: boolean;
}

/** One running source: it reads the log, feeds the generators and sends records and watermarks on. */
export class SourceTask implements Task, Consumption {
  readonly output: Channel;
  readonly inputWatermark = NO_WATERMARK;
  readonly name: string;
  readonly strategy: StrategySpec;
  readonly reading: Reading;
  /** By partition, the subtask that reads it. */
  readonly owners: readonly number[];
  /** Records of the log that are before where it starts. */
  readonly skipped: number;
  /** Records read, and those the startup mode skipped. */
  consumed: number;
  highest = -Infinity;
  /** Where this source's records meet their first watermark. */
  gate: { readonly watermark: number } = { watermark: NO_WATERMARK };

  private readonly topic: string | null;
  private readonly subtasks: SourceSubtasks;
  private readonly discovery: Discovery;
  private readonly reader: Reader;
  /** A partition finishes only when its subtask next asks for records. */
  private readonly nextPoll: Ticker;
  private readonly cursor: LogCursor;
  private readonly needsEvents: boolean;
  private readonly batch: Batch;
  /** The watermark that each record of the batch met. */
  private readonly met: Float64Array;
  /** What had been counted before the job last started. */
  private earlier = { backPressuredMs: 0, added: [] as AddedPartition[] };
  private visible = 0;
  private knownMs = -Infinity;
  private lastReadMs = -Infinity;

  constructor(
    readonly source: OpenSource,
    readonly id: number,
    private readonly job: JobContext,
    { saved, wasDown, parallelism = source.settings.read.parallelism }: SourceStart,
  ) {
    const { feed, settings } = source;
    const { strategy, read } = settings;
    const { timers } = job;
    this.name = source.name;
    this.strategy = strategy;
    this.output = new Channel([parallelism]);
    this.cursor = new LogCursor(feed.payload);
    this.topic = read.topic ?? feed.topic ?? null;
    this.owners = ownersOf(feed.partitions, parallelism, this.topic, saved?.assignment);

    feed.fill(typeof read.startup === "number" ? Math.max(read.startup, timers.startMs) : timers.startMs);
    const position = saved?.position ?? this.startupPosition();
    this.skipped = position.skipped;
    this.consumed = position.consumed;
    this.highest = position.highestEventTime;
    this.reading = new Reading(source, job.startMs, wasDown);
    this.discovery = new Discovery(feed, read, timers, (partition) => this.addPartition(partition));
    this.reader = this.openReader(position);
    // A watermark emitted on a record can pause its partition, and so change which record comes next.
    this.batch = new Batch(feed.log, strategy.alignment && emitsOnEvents(strategy) ? 1 : BATCH);
    this.met = new Float64Array(this.batch.capacity);

    const { unknown } = this.discovery;
    for (const partition of unknown) this.reader.setPaused(partition, true);
    this.subtasks = new SourceSubtasks(this, job);
    this.subtasks.add([...this.owners.keys()].filter((partition) => !unknown.has(partition)));
    this.needsEvents = this.subtasks.all[0].main.needsEvents;
    this.nextPoll = timers.addAlarm(Phase.discover, () => this.finishIfEnded());
  }

  /** Records in the log that have not been read, visible or not. */
  get remaining(): number {
    return this.source.feed.log.length - this.consumed;
  }

  get holders(): Holder[] {
    return this.subtasks.holders;
  }

  get finished(): boolean {
    return this.subtasks.all.every(({ finished }) => finished);
  }

  /** As in Flink's pendingRecords, the partitions that it does not know of do not count. */
  unread(): number {
    const hidden = this.undiscovered();
    return Math.max(0, this.visible - this.consumed - hidden);
  }

  /** Visible records in the partitions that it does not know of. */
  undiscovered(): number {
    this.visible = visibleBefore(this.source.feed.log, this.job.timers.nowMs, this.visible);
    return this.discovery.hiddenAmong(this.visible);
  }

  addedPartitions(): AddedPartition[] {
    return this.discovery.added(this.earlier.added);
  }

  generators(): GeneratorStatus[] {
    return this.holders.map((holder) => statusOf(holder, this.strategy, this.subtasks.ticker, this.job.timers.nowMs));
  }

  /** How long a subtask has been back-pressured since the job last started. */
  heldUpMs(subtask: number): number {
    const { startMs, nowMs } = this.job.timers;
    const { reading } = this;
    if (!reading.heldDownstream) return reading.stalls.between(startMs, nowMs);
    const own = subtask % this.output.lanes;
    return reading.heldShare(own) * this.reader.behindMs(own, nowMs);
  }

  /** Of the subtask that was held up longest, added up over all the job's starts. */
  backPressuredMs(): number {
    return (
      this.subtasks.all.reduce((most, { index }) => Math.max(most, this.heldUpMs(index)), 0) +
      this.earlier.backPressuredMs
    );
  }

  setPaused(partition: number, paused: boolean): void {
    this.reader.setPaused(partition, paused);
  }

  setWaiting(subtask: number, waiting: boolean): void {
    this.reader.setWaiting(subtask, waiting);
    if (!waiting && this.source.settings.read.bounded) this.job.timers.wake(this.nextPoll);
  }

  nextTime(): number {
    return this.reader.nextTime(this.job.timers.nowMs);
  }

  /** Reads the next record, which is due now, and those that follow before `limitMs` or the next timer. */
  read(limitMs: number): void {
    const { records, timers, lag } = this.job;
    const { ticker } = this.subtasks;
    // The first records after a quiet spell get a sample on either side, so that the lag shows as a step.
    const afterQuiet = timers.nowMs - this.lastReadMs >= (ticker.intervalMs || DEFAULT_INTERVAL_MS);
    if (afterQuiet) lag.sample();
    timers.wake(ticker);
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
    if (read >= log.length / 2 && this.discovery.unknown.size === 0) {
      rolling.forget(read);
      this.reader.shift(read);
      this.consumed -= read;
      this.visible = Math.max(0, this.visible - read);
    }
    if (!rolling.extend(endMs)) this.knownMs = Infinity;
    else if (log.length > 0) this.knownMs = log.visibleTime[log.length - 1];
    return this.knownMs;
  }

  /** The log may have grown, or come to its end. */
  lookAhead(): void {
    this.discovery.lookAhead();
    this.finishIfEnded();
  }

  /** Sends the watermark that ends a bounded stream. */
  finish(): void {
    for (const subtask of this.subtasks.all) if (!subtask.finished) subtask.finish();
  }

  snapshot(): SourceSnapshot {
    const { skipped, consumed, highest: highestEventTime } = this;
    const starts = this.owners.map((_, partition) => this.reader.positionOf(partition));
    const assignment = this.subtasks.all.map(({ splits }) => splits.map(({ partition }) => partition));
    return { assignment, position: { starts, skipped, consumed, highestEventTime } };
  }

  /** What the tables say of it so far, for `carryOn` of the task that follows it. It needs the clock as it is. */
  counted(): SourceTask["earlier"] {
    return { backPressuredMs: this.backPressuredMs(), added: this.addedPartitions() };
  }

  carryOn(earlier: SourceTask["earlier"]): void {
    this.earlier = earlier;
  }

  private startupPosition(): Position {
    const { feed, settings } = this.source;
    const skipped = firstToRead(feed.log, settings.read.startup, this.job.timers.startMs);
    return { starts: this.owners.map(() => skipped), skipped, consumed: skipped, highestEventTime: -Infinity };
  }

  private openReader({ starts }: Position): Reader {
    const { log } = this.source.feed;
    const { bounded } = this.source.settings.read;
    const { startMs } = this.job.timers;
    const { pace, stalls, isInstant } = this.reading;
    const pauses = Boolean(this.strategy.alignment) || this.discovery.unknown.size > 0;
    if (isInstant && !pauses && !bounded && starts.every((start) => start === starts[0]))
      return new InstantReader(log, starts[0], startMs);
    return new FetchingReader(log, { startMs, starts, owners: this.owners, topic: this.topic, pace, stalls, bounded });
  }

  private addPartition(partition: number): void {
    this.reader.setPaused(partition, false);
    this.subtasks.add([partition]);
    this.job.lag.onHoldersChange();
  }

  /** A source whose log is complete ends by itself: all at once, or if it is read as bounded, piece by piece. */
  private finishIfEnded(): void {
    const { feed, settings } = this.source;
    if (!settings.read.bounded && !(feed.ended && this.remaining === 0)) return;
    const { startMs, nowMs } = this.job.timers;
    const pollMs = this.reading.stalls.freeAt(Math.max(startMs, nowMs));
    if (pollMs > nowMs) return this.nextPoll.wakeAt(pollMs);
    if (!settings.read.bounded) return this.finish();
    this.subtasks.finishExhausted((partition) => {
      const isComplete = (feed.ended ?? true) || feed.isComplete?.(partition) === true;
      return isComplete && this.reader.positionOf(partition) >= feed.log.length;
    });
  }

  /** Takes the batch as far as it goes now. Returns the watermark that each record met, or the one that all did. */
  private process(): Float64Array | number {
    const { batch, output } = this;
    if (this.needsEvents || !output.takesBatches || this.source.feed.lacksEventTimes) {
      this.deliver(0, batch.length);
      return this.met;
    }
    // No watermark can move here before the next timer.
    for (let from = 0; from < batch.length;) {
      this.cursor.origin = this.job.records.nextOrigin;
      const late = output.sendPunctualRecords(batch, from, this.cursor);
      if (late > from) this.count(from, late);
      if (late < batch.length) this.deliver(late, late + 1);
      from = late + 1;
    }
    return this.gate.watermark;
  }

  /** The path for records that need no call of their own. */
  private count(from: number, until: number): void {
    const { batch } = this;
    const { progress } = this.subtasks;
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
    const { cursor, output, gate, met, needsEvents } = this;
    const { splits, progress } = this.subtasks;
    for (let i = from; i < until; i++) {
      const index = batch.indexAt(i);
      const slot = partition[index];
      const time = eventTime[index];
      timers.nowMs = batch.timeAt(i);
      met[i] = gate.watermark;
      cursor.origin = records.nextOrigin + i;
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
}
