import type { Bounds, Element } from "../../plan/element.js";
import type { LogCursor } from "../log/payload.js";
import type { Batch } from "../reader/batch.js";
import type { StateStore } from "./state.js";
import type { TimerService } from "./timers.js";

/**
 * Something with state. One instance stands for all parallel ones: they see the same watermarks. It declares its state
 * and its timers to its context when it is made, and the timers are how it learns that the watermark has moved.
 */
export interface Operator {
  /** `side` is 0, or 1 for a second input. */
  onRecord(element: Element, side: number): void;
  /**
   * A faster way in for a source's records, if those ahead of the watermark only change state. Takes the records from
   * position `from` up to the first late one, and returns the position of that. `cursor.origin` is that of the batch's
   * first record.
   */
  onPunctualRecords?(batch: Batch, from: number, cursor: LogCursor): number;
  /** Takes the rows that one key has in a mini-batch, if it makes fewer changes of them than `onRecord` would. */
  onBundle?(elements: readonly Element[]): void;
  /**
   * Hands on the rows that it holds outside its state. It is called before a checkpoint, at the end of its input, and at
   * each watermark of each input, even one that leaves the operator's own where it is.
   */
  flush?(): void;
  /** What still waits for a watermark, or in an operator that follows the clock, for the clock. */
  pending?(): Pending[];
}

export interface OperatorContext {
  readonly watermark: number;
  readonly nowMs: number;
  readonly state: StateStore;
  readonly timers: TimerService;
  emit(element: Element): void;
  /** Flink's late side output. */
  drop(element: Element): void;
  /** `window` is the result's bounds on the wall clock, where those differ from its own. */
  fire(result: WindowResult, timing: Timing, window?: Bounds): void;
  /** Only writes a firing down, for a window that emits a changelog. */
  noteFiring(result: WindowResult, timing: Timing): void;
}

/** The context of a task's outermost operator. */
export interface TaskContext extends OperatorContext {
  /** When the job last started. */
  readonly startMs: number;
  /** When a checkpoint will flush the records taken so far, or Infinity. */
  readonly nextCheckpointMs: number;
}

/** When a window fires, beside its end. `again` is on time, for a window that had fired before a restart. */
export type Timing = "early" | "on-time" | "late" | "again";

/** Rows of one key that are released when the watermark reaches `end - 1`. */
export interface Pending extends Bounds {
  readonly key: unknown;
  readonly count: number;
  /** A window's row as it stands. This may call the user's functions. */
  readonly result?: () => WindowResult;
}

/** A window's row: its aggregates follow these fields. */
export interface WindowResult extends Bounds {
  readonly [aggregate: string]: unknown;
  readonly key: unknown;
  readonly count: number;
}

/** Rows that are released when the watermark reaches `time`. */
export function waitingFor(key: unknown, time: number, count: number): Pending {
  return { key, start: time, end: time + 1, count };
}
