import type { Element } from "../plan/element.js";
import type { AnyTableName } from "../plan/keep.js";
import type { VersionRules } from "../plan/versions.js";
import type { Coordinator } from "./alignment.js";
import type { Channel } from "./channel.js";
import type { Timers } from "./ticker.js";
import type { LagProbe } from "./trace/lag-probe.js";
import type { ProgressTrace } from "./trace/progress-trace.js";
import type { RecordTrace } from "./trace/record-trace.js";
import type { WatermarkTrace } from "./trace/watermark-trace.js";

/** One running node of the plan, which stands for all its subtasks. */
export interface Task {
  readonly output: Channel;
  /** A source never has one. */
  readonly inputWatermark: number;
}

/** What the tasks of one job share. */
export interface JobContext {
  /** When it first started. */
  readonly startMs: number;
  /** When it last came back from a restart or a savepoint. Undefined at a first start. */
  readonly resumedAtMs?: number;
  /** Zero if it takes none. */
  readonly checkpointIntervalMs: number;
  readonly kept: readonly AnyTableName[];
  readonly rules: VersionRules;
  readonly timers: Timers;
  readonly records: RecordTrace;
  readonly watermarks: WatermarkTrace;
  readonly lag: LagProbe;
  readonly progress: ProgressTrace;
  /** Rows that one operator made and the next discarded. A source's own records are flagged in `records`. */
  readonly droppedResults: Emitted[];
  readonly alignmentGroups: Map<string, Coordinator[]>;
}

/** An element, with the clock and the watermark it met. */
export interface Emitted {
  readonly element: Element;
  readonly processingTime: number;
  readonly watermark: number;
}
