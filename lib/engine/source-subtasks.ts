import type { StrategySpec } from "../plan/strategy.js";
import { Coordinator } from "./alignment.js";
import type { Channel } from "./channel.js";
import type { Reading } from "./reader/reading.js";
import type { JobContext } from "./task.js";
import { Phase, type Ticker } from "./ticker.js";
import type { Holder } from "./trace/anatomy.js";
import { ticksThroughQuietTime } from "./watermarks/create.js";
import { Progress } from "./watermarks/generator.js";
import { SourceSubtask, type Split, type SubtaskContext } from "./watermarks/subtask.js";

/** The default of `pipeline.watermark-alignment.buffer-size`. */
const ALIGNMENT_SAMPLES = 3;

/** What the subtasks need of their source. */
export interface SubtasksHost {
  readonly id: number;
  readonly name: string;
  readonly strategy: StrategySpec;
  readonly output: Channel;
  readonly reading: Reading;
  /** By partition, the subtask that reads it. */
  readonly owners: readonly number[];
  heldUpMs(subtask: number): number;
  setPaused(partition: number, paused: boolean): void;
  setWaiting(subtask: number, waiting: boolean): void;
}

/** The event-time side of one source: its subtasks and their partitions, with their timers, alignment and traces. */
export class SourceSubtasks {
  readonly all: SourceSubtask[];
  /** By partition, once it has been added. */
  readonly splits: Split[] = [];
  readonly progress: Progress;
  readonly ticker: Ticker;
  holders: Holder[] = [];
  private readonly coordinator?: Coordinator;
  private readonly subtaskIds: number[];
  private readonly splitIds: number[];
  /** The states as last seen: by subtask, and by partition. */
  private readonly waiting: Uint8Array;
  private readonly splitPaused: Uint8Array;

  constructor(
    private readonly host: SubtasksHost,
    private readonly job: JobContext,
  ) {
    const { name: source, strategy, output, owners } = host;
    const { rules, timers, watermarks } = job;
    const { alignment } = strategy;
    this.progress = new Progress(owners.length);
    this.waiting = new Uint8Array(output.lanes);
    this.splitPaused = new Uint8Array(owners.length);
    this.subtaskIds = Array.from({ length: output.lanes }, (_, subtask) =>
      watermarks.follow({ scope: "subtask", source, partition: null, subtask }),
    );
    this.splitIds = owners.map((subtask, partition) =>
      watermarks.follow({ scope: "partition", source, partition, subtask }),
    );

    const context: SubtaskContext = {
      strategy,
      rules,
      clock: timers,
      progress: this.progress,
      samples: alignment && rules.alignmentSamples ? (alignment.bufferSize ?? ALIGNMENT_SAMPLES) : 0,
      heldUpMs: (subtask) => host.heldUpMs(subtask),
      onSplitChange: (split) => this.onSplitChange(split),
      onSubtaskChange: (subtask) => this.onSubtaskChange(subtask),
    };
    this.all = this.subtaskIds.map((_, index) => {
      const sink = {
        watermark: (watermark: number) => output.sendWatermark(watermark, index),
        status: (idle: boolean) => output.sendStatus(idle, index),
      };
      return new SourceSubtask(index, sink, context);
    });

    this.ticker = timers.add(Phase.emit, strategy.intervalMs, (due) => this.emit(due), ticksThroughQuietTime(strategy));
    if (alignment) {
      const group = job.alignmentGroups.get(alignment.group) ?? [];
      job.alignmentGroups.set(alignment.group, group);
      this.coordinator = new Coordinator(
        alignment,
        context.samples,
        this.all,
        group,
        timers,
        host.reading.pausesLate && !timers.exact,
      );
    }
  }

  add(partitions: readonly number[]): void {
    for (const partition of partitions) {
      const subtask = this.all[this.host.owners[partition]];
      this.splits[partition] = subtask.addSplit(partition);
      if (subtask.waiting) this.onSplitChange(this.splits[partition]);
    }
    this.holders = this.all.flatMap((subtask) => this.holdersOf(subtask));
    this.job.timers.wake(this.ticker);
  }

  /** Ends each partition that `isExhausted`, and each subtask that then has none. */
  finishExhausted(isExhausted: (partition: number) => boolean): void {
    for (const subtask of this.all) {
      if (subtask.finished || subtask.waiting) continue;
      const exhausted = subtask.splits.filter(({ partition }) => isExhausted(partition));
      for (const split of exhausted) split.finish();
      if (exhausted.length > 0) this.job.timers.wake(this.ticker);
      if (subtask.splits.length > 0) continue;
      subtask.finish();
      this.coordinator?.hear(subtask);
      this.host.output.sendEnd(subtask.index);
    }
  }

  /** Each is one plain literal. With a spread, V8 gives them shapes that make ranking them several times slower. */
  private holdersOf({ splits, index: subtask, output: subtaskOutput, main }: SourceSubtask): Holder[] {
    const source = this.host.id;
    if (splits.length === 0) {
      const status = subtaskOutput;
      const progress = new Progress(1);
      return [{ source, subtask, partition: null, status, subtaskOutput, generator: main, progress, slot: 0 }];
    }
    const { progress } = this;
    return splits.map((status) => {
      const { partition, generator } = status;
      return { source, subtask, partition, status, subtaskOutput, generator, progress, slot: partition };
    });
  }

  private emit(due: boolean): void {
    if (due) this.job.lag.beforeEmission();
    for (const subtask of this.all) this.ticker.wakeAt(subtask.onPeriodicEmit());
    if (!due) return;
    this.job.lag.afterEmission();
    this.job.progress.sampleChanges();
  }

  private onSplitChange(split: Split): void {
    const { timers, watermarks, lag } = this.job;
    const { partition, subtask } = split;
    const paused = split.paused || subtask.waiting;
    if (watermarks.record(this.splitIds[partition], split.watermark, split.idle, paused)) lag.onStateChange();
    if (!this.coordinator) return;
    this.coordinator.wake();
    if (this.splitPaused[partition] === Number(split.paused)) return;
    this.splitPaused[partition] = Number(split.paused);
    this.host.setPaused(partition, split.paused);
    // A resumed split's idleness timer runs again.
    timers.wake(this.ticker);
  }

  private onSubtaskChange({ index, output, splits, waiting }: SourceSubtask): void {
    const { timers, watermarks, lag } = this.job;
    if (this.waiting[index] !== Number(waiting)) {
      this.waiting[index] = Number(waiting);
      for (const split of splits) this.onSplitChange(split);
      timers.wake(this.ticker);
      this.host.setWaiting(index, waiting);
    }
    if (watermarks.record(this.subtaskIds[index], output.watermark, output.idle, waiting)) lag.onStateChange();
    this.coordinator?.wake();
  }
}
