import { retain, RowElement, type Bounds, type Element } from "../plan/element.js";
import { usesEventTime, watermarkDelay } from "../plan/kinds.js";
import type { StatefulNode } from "../plan/plan.js";
import { Channel } from "./channel.js";
import { FiredWindows } from "./fired-windows.js";
import { InputGate } from "./input-gate.js";
import { createOperator } from "./operators/create.js";
import { KeptWatermark } from "./operators/kept-watermark.js";
import type { Operator, TaskContext, Timing, WindowResult } from "./operators/operator.js";
import { StateStore } from "./operators/state.js";
import type { OperatorSnapshot } from "./snapshot.js";
import type { JobContext, Task } from "./task.js";
import { OperatorTimers } from "./operator-timers.js";
import { Phase, type Ticker } from "./ticker.js";
import { NO_WATERMARK } from "./watermarks/generator.js";
import { Valve } from "./watermarks/valve.js";

export interface Firing {
  readonly result: WindowResult;
  readonly firedAt: number;
  readonly timing: Timing;
  /** If it fires again, the count that it gave before the restart. */
  readonly countBefore?: number;
}

/** One running operator with state. Its records come through a shuffle, so it has one watermark and sends on one lane. */
export class OperatorTask implements Task, TaskContext {
  readonly output = new Channel([1]);
  readonly state: StateStore;
  readonly timers: OperatorTimers;
  readonly gate: InputGate;
  readonly operator: Operator;
  firings: Firing[] = [];
  watermark: number;
  late = 0;
  dropped = 0;
  /** Called while it still holds what the next watermark will release, and on both sides of the clock's timers. */
  sampleState?: () => void;
  private firedBefore: FiredWindows;
  /** Set if a checkpoint makes the operator emit. */
  private readonly checkpoints?: Ticker;
  private readonly kept?: KeptWatermark;
  private readonly delayMs: number;
  private readonly keepsFirings: boolean;
  private readonly usesEventTime: boolean;

  constructor(
    inputs: readonly Channel[],
    readonly node: StatefulNode,
    private readonly job: JobContext,
    saved?: OperatorSnapshot,
  ) {
    this.firedBefore = saved?.fired ?? new FiredWindows();
    this.delayMs = watermarkDelay(node);
    this.usesEventTime = usesEventTime(node);
    this.keepsFirings = job.kept.includes("windows");
    this.timers = new OperatorTimers(job.timers, () => this.sampleState?.(), saved?.timers);
    this.state = new StateStore(this, saved?.state);
    this.kept = KeptWatermark.of(node, this.state, job.rules);
    this.watermark = this.kept?.initial ?? NO_WATERMARK;
    this.operator = createOperator(node, this);
    if (this.operator.flush && job.checkpointIntervalMs > 0) {
      this.checkpoints = job.timers.add(Phase.checkpoint, job.checkpointIntervalMs, () => this.flush());
      this.checkpoints.wokenDownstream = true;
    }
    if (this.operator.flush) for (const input of inputs) this.flushAtWatermarks(input);
    this.gate = new InputGate(inputs, job.rules, {
      watermark: (watermark) => this.advance(watermark),
      status: (idle) => this.output.sendStatus(idle, 0),
      end: () => {
        this.flush();
        this.timers.stopClock();
        this.output.sendEnd(0);
      },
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

  get startMs(): number {
    return this.job.timers.startMs;
  }

  get nextCheckpointMs(): number {
    return this.checkpoints?.dueMs ?? Infinity;
  }

  emit(element: Element): void {
    this.output.sendRecord(element, 0);
  }

  drop(element: Element): void {
    const { records, droppedResults } = this.job;
    this.dropped++;
    if (records.has(element.origin) || !records.kept) records.drop(element.origin);
    else droppedResults.push({ element: retain(element), processingTime: this.nowMs, watermark: this.watermark });
  }

  fire(result: WindowResult, timing: Timing, window: Bounds = result): void {
    this.noteFiring(result, timing);
    this.emit(new RowElement(result, result.end - 1, -1, { window }));
  }

  noteFiring(result: WindowResult, timing: Timing): void {
    if (!this.keepsFirings) return;
    const firedAt = this.nowMs;
    const countBefore = timing === "on-time" ? this.firedBefore.countOf(result) : undefined;
    if (countBefore === undefined) this.firings.push({ result, firedAt, timing });
    else this.firings.push({ result, firedAt, timing: "again", countBefore });
  }

  flush(): void {
    this.operator.flush?.();
  }

  snapshot(): OperatorSnapshot {
    return { state: this.state, timers: this.timers.declared, fired: this.firedSoFar() };
  }

  /** Counts on from the task that stood for this node before a restart. */
  carryOn(before: OperatorTask): void {
    this.late = before.late;
    this.dropped = before.dropped;
    this.state.peak = Math.max(this.state.peak, before.state.peak);
    this.firings = before.firings;
    this.firedBefore = before.firedSoFar();
  }

  private flushAtWatermarks(input: Channel): void {
    input.receiveWatermarks(new Valve(input.lanes, { watermark: () => this.flush(), status() {} }));
  }

  private firedSoFar(): FiredWindows {
    for (const { result, timing } of this.firings) if (timing !== "early") this.firedBefore.add(result);
    return this.firedBefore;
  }

  private take(element: Element, side: number): void {
    if (this.usesEventTime) {
      if (element.timestamp <= this.watermark) this.late++;
      if (Number.isNaN(element.timestamp) && this.node.kind !== "process") throw noEventTime(this.node);
    }
    if (this.checkpoints) this.job.timers.wake(this.checkpoints);
    this.operator.onRecord(element, side);
  }

  private advance(input: number): void {
    this.sampleState?.();
    const watermark = this.kept?.raise(input) ?? input;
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
