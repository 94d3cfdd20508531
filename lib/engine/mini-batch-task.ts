import { nextBatchWatermark } from "../plan/mini-batch.js";
import type { MiniBatchNode } from "../plan/sql-nodes.js";
import { Channel } from "./channel.js";
import type { Task } from "./task.js";
import { Phase, type Timers } from "./ticker.js";
import { FINAL_WATERMARK, NO_WATERMARK } from "./watermarks/generator.js";

/** Flink's RowTimeMiniBatchAssginerOperator and ProcTimeMiniBatchAssignerOperator, in each subtask of the input. */
export class MiniBatchTask implements Task {
  readonly output: Channel;
  /** By lane. */
  private readonly sent: Float64Array;

  constructor(
    private readonly input: Channel,
    private readonly node: MiniBatchNode<unknown>,
    private readonly clock: Timers,
  ) {
    const output = new Channel(input.senders);
    this.output = output;
    this.sent = new Float64Array(output.lanes).fill(NO_WATERMARK);
    input.receiveRecords((element, lane) => {
      if (node.processingTime) this.markBatch(lane);
      output.sendRecord(element, lane);
    });
    input.receiveWatermarks({
      watermark: (watermark, lane) => {
        if (this.letsThrough(watermark, lane)) this.send(watermark, lane);
      },
      status: (idle, lane) => output.sendStatus(idle, lane),
      end: (lane) => output.sendEnd(lane),
    });
    if (node.processingTime) this.markEachInterval();
  }

  get inputWatermark(): number {
    return this.input.combinedWatermark;
  }

  private letsThrough(watermark: number, lane: number): boolean {
    if (watermark === FINAL_WATERMARK) return true;
    return !this.node.processingTime && watermark >= nextBatchWatermark(this.sent[lane], this.node.intervalMs);
  }

  private markEachInterval(): void {
    const { intervalMs } = this.node;
    const timer = this.clock.add(Phase.alarm, 1, () => {
      for (let lane = 0; lane < this.sent.length; lane++) this.markBatch(lane);
      if (this.output.combinedWatermark !== FINAL_WATERMARK) timer.wakeAt(this.batchStart() + intervalMs);
    });
    timer.wakeAt(this.clock.startMs + intervalMs);
  }

  private markBatch(lane: number): void {
    const start = this.batchStart();
    if (start > this.sent[lane]) this.send(start, lane);
  }

  private batchStart(): number {
    const { intervalMs } = this.node;
    return Math.floor(this.clock.nowMs / intervalMs) * intervalMs;
  }

  private send(watermark: number, lane: number): void {
    this.sent[lane] = watermark;
    this.output.sendWatermark(watermark, lane);
  }
}
