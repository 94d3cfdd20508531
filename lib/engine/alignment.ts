import type { Alignment } from "../plan/strategy.js";
import type { SourceSubtask } from "./watermarks/subtask.js";
import { Phase, type Ticker, type Timers } from "./ticker.js";

/** The watermark alignment part of Flink's SourceCoordinator. There is one per source. */
export class Coordinator {
  private readonly reports = new Map<SourceSubtask, number>();
  private readonly reporter: Ticker;
  private readonly announcer: Ticker;
  private roundsLeft = 0;

  constructor(
    private readonly alignment: Alignment,
    private readonly samples: number,
    private readonly subtasks: readonly SourceSubtask[],
    /** Every coordinator of this alignment group. */
    private readonly group: Coordinator[],
    private readonly timers: Timers,
    /** On a cluster its timer starts before the subtasks' do, so it answers the reports of the round before. */
    isStale: boolean,
  ) {
    group.push(this);
    this.reporter = timers.add(Phase.report, alignment.updateIntervalMs, () => this.collect());
    this.announcer = timers.add(isStale ? Phase.announceStale : Phase.announce, alignment.updateIntervalMs, () =>
      this.announce(),
    );
  }

  /** A watermark or state changed. It takes as many rounds as the samplers have slots for that to have its effect. */
  wake(): void {
    this.roundsLeft = this.samples + 1;
    this.timers.wake(this.reporter);
  }

  private collect(): void {
    if (--this.roundsLeft > 0) this.timers.wake(this.reporter);
    for (const subtask of this.subtasks) this.hear(subtask);
  }

  /** Takes a subtask's report. One that finishes sends its last at once. */
  hear(subtask: SourceSubtask): void {
    const watermark = subtask.report();
    if (watermark === undefined || watermark === this.reports.get(subtask)) return;
    this.reports.set(subtask, watermark);
    for (const { announcer } of this.group) this.timers.wake(announcer);
  }

  /** Only subtasks that have reported a watermark count, and only they hear the answer. */
  private announce(): void {
    let lowest = Infinity;
    for (const { reports } of this.group)
      for (const watermark of reports.values()) lowest = Math.min(lowest, watermark);
    for (const subtask of this.subtasks)
      if (this.reports.has(subtask)) subtask.align(lowest + this.alignment.maxDriftMs);
  }
}
