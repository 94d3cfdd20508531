import type { Element } from "../../plan/element.js";
import type { LogColumns } from "../../plan/source.js";
import type { WatermarkOutput } from "../../plan/strategy.js";
import type { SlidingQuantile } from "./sliding-quantile.js";

/** Flink's Long.MIN_VALUE: no watermark yet. */
export const NO_WATERMARK = -Infinity;

/** Flink's Long.MAX_VALUE: the watermark that ends a bounded stream. */
export const FINAL_WATERMARK = Infinity;

/** What a group of generators has been fed, by slot. With it, the built-in strategies need not see each record. */
export class Progress {
  readonly highest: Float64Array;
  readonly count: Float64Array;
  /** How far records trail their slot's highest event time. Either every slot has an entry or none has. */
  readonly outOfOrderness: SlidingQuantile[] = [];

  constructor(slots: number) {
    this.highest = new Float64Array(slots).fill(-Infinity);
    this.count = new Float64Array(slots);
  }

  add(slot: number, eventTime: number): void {
    this.count[slot]++;
    if (eventTime > this.highest[slot]) this.highest[slot] = eventTime;
    if (this.outOfOrderness.length > 0 && !Number.isNaN(eventTime))
      this.outOfOrderness[slot].add(this.highest[slot] - eventTime);
  }

  /** Adds the records of a stretch of the log, with a slot for each partition. Returns their highest event time. */
  addStretch({ partition, eventTime }: LogColumns, from: number, until: number): number {
    const { count, highest, outOfOrderness } = this;
    const adaptive = outOfOrderness.length > 0;
    let highestOfAll = -Infinity;
    for (let index = from; index < until; index++) {
      const slot = partition[index];
      const time = eventTime[index];
      count[slot]++;
      if (time > highest[slot]) highest[slot] = time;
      if (time > highestOfAll) highestOfAll = time;
      if (adaptive && !Number.isNaN(time)) outOfOrderness[slot].add(highest[slot] - time);
    }
    return highestOfAll;
  }
}

/** Flink's WatermarkGenerator, with what the engine needs to skip quiet time and to take a lag apart. */
export interface WatermarkGenerator {
  /** False if `onEvent` does nothing, because `Progress` tells the generator all it needs. */
  readonly needsEvents: boolean;
  /** Called after the record went downstream and `Progress` took it in. */
  onEvent(element: Element, output: WatermarkOutput): void;
  onPeriodicEmit(output: WatermarkOutput): void;
  /** The watermark that the records so far warrant, emitted or not. NaN if the generator cannot tell. */
  warranted(): number;
  /** With no further record, `onPeriodicEmit` changes nothing before this time. */
  quietUntil(): number;
  /** With no further record, the tick at which it is idle for good. `tickAfter` gives the first tick after a time. */
  idleAt?(tickAfter: (timeMs: number) => number): number;
}

/** The engine's virtual clock. */
export interface Clock {
  /** When the job last started. While it is down, this is ahead of the clock. */
  readonly startMs: number;
  readonly nowMs: number;
  /** False if each tick comes a little late, as on a real cluster. */
  readonly exact: boolean;
}
