import type { Element } from "../../plan/element.js";
import type { StrategySpec, WatermarkOutput } from "../../plan/strategy.js";
import type { VersionRules } from "../../plan/versions.js";
import { CombinedWatermark } from "./combined.js";
import { createGenerator } from "./create.js";
import { WatermarkEmitter } from "./emitter.js";
import { FINAL_WATERMARK, NO_WATERMARK, Progress, type Clock, type WatermarkGenerator } from "./generator.js";
import { ActivityClock } from "./idleness.js";
import { WatermarkSampler } from "./sampler.js";
import type { WatermarkSink } from "./valve.js";

export interface SubtaskContext {
  readonly strategy: StrategySpec;
  readonly rules: VersionRules;
  readonly clock: Clock;
  /** By partition. */
  readonly progress: Progress;
  /** The size of alignment's ring buffer. */
  readonly samples: number;
  /** How long a subtask has been back-pressured so far. */
  heldUpMs(subtask: number): number;
  onSplitChange(split: Split): void;
  onSubtaskChange(subtask: SourceSubtask): void;
}

/**
 * One partition inside a source subtask. It is its generator's output for periodic calls, after which the subtask
 * combines once for all its partitions.
 */
export class Split implements WatermarkOutput {
  watermark = NO_WATERMARK;
  idle = false;
  paused = false;
  readonly generator: WatermarkGenerator;
  readonly sampler: WatermarkSampler;
  private readonly immediate: WatermarkOutput;
  private readonly clock: ActivityClock;

  constructor(
    readonly partition: number,
    readonly subtask: SourceSubtask,
    private readonly context: SubtaskContext,
  ) {
    const { strategy, progress, samples } = context;
    this.clock = new ActivityClock(context.clock, () => context.heldUpMs(subtask.index));
    this.generator = createGenerator(strategy, { progress, slot: partition, partition, clock: this.clock });
    this.sampler = new WatermarkSampler(samples);
    const mark = (idle: boolean): void => {
      this.update(NO_WATERMARK, idle);
      subtask.combine();
    };
    this.immediate = {
      emitWatermark: (watermark) => {
        const advances = watermark > this.watermark && watermark > subtask.combined.watermark;
        this.update(watermark, false);
        if (advances) subtask.combine();
      },
      markIdle: () => mark(true),
      markActive: () => mark(false),
    };
  }

  onEvent(element: Element): void {
    this.generator.onEvent(element, this.immediate);
  }

  emitWatermark(watermark: number): void {
    this.update(watermark, false);
  }

  /** What it forwards comes in one step with idleness: alignment would pause it between two, and never resume it. */
  markIdle(): void {
    const { strategy, progress } = this.context;
    this.update(strategy.idleness?.forwards ? progress.highest[this.partition] : NO_WATERMARK, true);
  }

  markActive(): void {
    this.update(NO_WATERMARK, false);
  }

  /** It leaves its subtask's minimum, which is worked out again at the next emission (releaseOutputForSplit). */
  finish(): void {
    const { splits } = this.subtask;
    splits.splice(splits.indexOf(this), 1);
    this.watermark = FINAL_WATERMARK;
    this.idle = false;
    this.paused = false;
    this.context.onSplitChange(this);
  }

  /** SourceOperator.checkSplitWatermarkAlignment. */
  align(): void {
    if ((this.idle && this.context.rules.alignmentSkipsIdle) || this.isAhead() === this.paused) return;
    this.setPaused(!this.paused);
    this.context.onSplitChange(this);
  }

  private update(watermark: number, idle: boolean): void {
    if (idle === this.idle && watermark <= this.watermark) return;
    this.idle = idle;
    if (watermark > this.watermark) this.watermark = watermark;
    if (!idle && this.subtask.maxAllowed !== Infinity && this.isAhead()) this.setPaused(true);
    this.context.onSplitChange(this);
  }

  private isAhead(): boolean {
    return this.sampler.oldest(this.watermark) > this.subtask.maxAllowed;
  }

  private setPaused(paused: boolean): void {
    this.paused = paused;
    this.clock.setPaused(paused);
  }
}

/** The event-time side of one parallel instance of Flink's SourceOperator (ProgressiveTimestampsAndWatermarks). */
export class SourceSubtask {
  readonly splits: Split[] = [];
  readonly combined: CombinedWatermark;
  readonly output: WatermarkEmitter;
  /** The highest watermark that alignment allows. */
  maxAllowed = Infinity;
  /** Whether the whole subtask has stopped reading, for alignment. */
  waiting = false;
  finished = false;

  // Flink gives each subtask a generator of its own, which a Kafka source never feeds. It is what lets a subtask
  // with no partition go idle, and the subtask is idle only when both it and the partitions are (IdlenessManager).
  readonly main: WatermarkGenerator;
  private readonly mainOutput: WatermarkOutput;
  private readonly splitsOutput: WatermarkOutput;
  private readonly mainClock: ActivityClock;
  private readonly sampler: WatermarkSampler;

  constructor(
    readonly index: number,
    sink: WatermarkSink,
    private readonly context: SubtaskContext,
  ) {
    // What the last partition to go idle forwards must not be lost, whatever Flink's version.
    const rules = context.strategy.idleness?.forwards ? { ...context.rules, flushesWhenAllIdle: true } : context.rules;
    this.combined = new CombinedWatermark(this.splits, rules);
    this.sampler = new WatermarkSampler(context.samples);
    this.mainClock = new ActivityClock(context.clock, () => context.heldUpMs(index));
    const place = { progress: new Progress(1), slot: 0, partition: null, clock: this.mainClock };
    this.main = createGenerator(context.strategy, place);
    this.output = new WatermarkEmitter(sink, () => {
      this.checkWaiting();
      context.onSubtaskChange(this);
    });
    [this.mainOutput, this.splitsOutput] = idleOnlyTogether(this.output);
  }

  addSplit(partition: number): Split {
    const split = new Split(partition, this, this.context);
    this.splits.push(split);
    return split;
  }

  /** Returns the time before which another call, with no record between, would change nothing. */
  onPeriodicEmit(): number {
    if (this.finished) return Infinity;
    let quietUntil = Infinity;
    for (const split of this.splits) {
      split.generator.onPeriodicEmit(split);
      quietUntil = Math.min(quietUntil, split.generator.quietUntil());
    }
    this.combine();
    this.main.onPeriodicEmit(this.mainOutput);
    return Math.min(quietUntil, this.main.quietUntil());
  }

  /** WatermarkOutputMultiplexer.updateCombinedWatermark. */
  combine(): void {
    if (this.combined.update()) this.splitsOutput.emitWatermark(this.combined.watermark);
    if (this.combined.idle) this.splitsOutput.markIdle();
  }

  /** SourceOperator.sampleAndEmitLatestWatermark. Returns what it tells the coordinator, if anything. */
  report(): number | undefined {
    if (this.finished) return Infinity;
    for (const split of this.splits) split.sampler.sample(split.watermark);
    this.sampler.sample(this.output.watermark);
    this.align(this.maxAllowed);
    if (this.output.watermark === NO_WATERMARK) return undefined;
    return this.output.idle ? Infinity : this.output.watermark;
  }

  align(maxAllowed: number): void {
    if (this.finished) return;
    this.maxAllowed = maxAllowed;
    if (this.checkWaiting()) this.context.onSubtaskChange(this);
    for (const split of this.splits) split.align();
  }

  /**
   * Sends the watermark that ends a bounded stream. SourceOperatorStreamTask does not wake an idle subtask first, so
   * its RecordWriterOutput or ChainingOutput discards it. A drained subtask no longer waits for alignment.
   */
  finish(): void {
    this.finished = true;
    this.maxAllowed = Infinity;
    if (!this.output.idle) this.output.finish();
    else if (this.checkWaiting()) this.context.onSubtaskChange(this);
  }

  private checkWaiting(): boolean {
    if (this.sampler.oldest(this.output.watermark) > this.maxAllowed === this.waiting) return false;
    this.waiting = !this.waiting;
    this.mainClock.setPaused(this.waiting);
    return true;
  }
}

function idleOnlyTogether(output: WatermarkOutput): WatermarkOutput[] {
  const idle = [true, true];
  return idle.map((_, side) => ({
    emitWatermark(watermark) {
      output.emitWatermark(watermark);
      idle[side] = false;
    },
    markIdle() {
      idle[side] = true;
      if (idle[1 - side]) output.markIdle();
    },
    markActive() {
      idle[side] = false;
      output.markActive();
    },
  }));
}
