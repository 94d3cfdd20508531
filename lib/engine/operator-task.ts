import { retain, RowElement, type Bounds, type Element } from "../plan/element.js";
import { usesEventTime, watermarkDelay } from "../plan/kinds.js";
import type { StatefulNode } from "../plan/plan.js";
import { Channel } from "./channel.js";
import { InputGate } from "./input-gate.js";
import { createOperator } from "./operators/create.js";
import type { Operator, OperatorContext, Timing, WindowResult } from "./operators/operator.js";
import { StateStore } from "./operators/state.js";
import type { JobContext, Task } from "./task.js";
import { OperatorTimers } from "./operator-timers.js";
import { NO_WATERMARK } from "./watermarks/generator.js";

export interface Firing {
  readonly result: WindowResult;
  readonly firedAt: number;
  readonly timing: Timing;
}

/** One running operator with state. Its records come through a shuffle, so it has one watermark and sends on one lane. */
export class OperatorTask implements Task, OperatorContext {
  readonly output = new Channel([1]);
  readonly state: StateStore;
  readonly timers: OperatorTimers;
  readonly gate: InputGate;
  readonly operator: Operator;
  readonly firings: Firing[] = [];
  watermark = NO_WATERMARK;
  late = 0;
  dropped = 0;
  /** Called while it still holds what the next watermark will release, and on both sides of the clock's timers. */
  sampleState?: () => void;
  private readonly delayMs: number;
  private readonly keepsFirings: boolean;
  private readonly usesEventTime: boolean;

  constructor(
    inputs: readonly Channel[],
    readonly node: StatefulNode,
    private readonly job: JobContext,
  ) {
    this.delayMs = watermarkDelay(node);
    this.usesEventTime = usesEventTime(node);
    this.keepsFirings = job.kept.includes("windows");
    this.timers = new OperatorTimers(job.timers, () => this.sampleState?.());
    this.state = new StateStore(this);
    this.operator = createOperator(node, this);
    this.gate = new InputGate(inputs, job.rules, {
      watermark: (watermark) => this.advance(watermark),
      status: (idle) => this.output.sendStatus(idle, 0),
    });
    const inBatches = this.operator.onPunctualRecords?.bind(this.operator);
    inputs.forEach((input, side) => input.receiveRecords((element) => this.take(element, side), inBatches));
  }

  get inputWatermark(): number {
    return this.watermark;
  }

  get nowMs(): number {
    return this.job.timers.nowMs;
  }

  emit(element: Element): void {
    this.output.sendRecord(element, 0);
  }

  drop(element: Element): void {
    const { records, droppedResults } = this.job;
    this.dropped++;
    if (element.origin >= 0 || !records.kept) records.drop(element.origin);
    else droppedResults.push({ element: retain(element), processingTime: this.nowMs, watermark: this.watermark });
  }

  fire(result: WindowResult, timing: Timing, window: Bounds = result): void {
    this.noteFiring(result, timing);
    this.emit(new RowElement(result, result.end - 1, -1, { window }));
  }

  noteFiring(result: WindowResult, timing: Timing): void {
    if (this.keepsFirings) this.firings.push({ result, firedAt: this.nowMs, timing });
  }

  private take(element: Element, side: number): void {
    if (this.usesEventTime) {
      if (element.timestamp <= this.watermark) this.late++;
      if (Number.isNaN(element.timestamp) && this.node.kind !== "process") throw noEventTime(this.node);
    }
    this.operator.onRecord(element, side);
  }

  private advance(watermark: number): void {
    this.sampleState?.();
    this.watermark = watermark;
    this.timers.advance(watermark);
    this.output.sendWatermark(watermark - this.delayMs, 0);
  }
}

function noEventTime(node: StatefulNode): Error {
  return new RangeError(
    `${node.kind}: a row has no event time, because a processing-time timer emitted it. Emit it from an event-time timer.`,
  );
}
