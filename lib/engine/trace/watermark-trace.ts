import { grow } from "../log/grow.js";
import { NO_WATERMARK, type Clock } from "../watermarks/generator.js";
import { stored } from "./record-trace.js";

/** Something that has a watermark. */
export interface Subject {
  readonly scope: "partition" | "subtask" | "operator";
  readonly source: string | null;
  readonly partition: number | null;
  readonly subtask: number | null;
}

export const STATES = ["active", "idle", "paused"] as const;

/** Every change of a watermark or state. */
export class WatermarkTrace {
  readonly subjects: Subject[] = [];
  length = 0;
  subject = new Int32Array(0);
  processingTime = new Float64Array(0);
  watermark = new Float64Array(0);
  state = new Uint8Array(0);
  private readonly lastWatermark: number[] = [];
  private readonly lastState: number[] = [];

  constructor(
    private readonly clock: Clock,
    private readonly kept: boolean,
  ) {}

  /** Returns the subject's number. */
  follow(subject: Subject): number {
    this.lastWatermark.push(NO_WATERMARK);
    this.lastState.push(0);
    return this.subjects.push(subject) - 1;
  }

  /** Returns whether the state changed. */
  record(id: number, watermark: number, idle: boolean, paused: boolean): boolean {
    const state = idle ? 1 : paused ? 2 : 0;
    const changed = state !== this.lastState[id];
    if (this.kept && (changed || watermark !== this.lastWatermark[id])) this.add(id, watermark, state);
    this.lastWatermark[id] = watermark;
    this.lastState[id] = state;
    return changed;
  }

  /** The job has stopped, so everything that had a watermark is back at its start. */
  reset(): void {
    for (let id = 0; id < this.subjects.length; id++) this.record(id, NO_WATERMARK, false, false);
  }

  /** Room that is never written costs nothing, and copying does, so the columns grow fourfold. */
  private reserve(capacity: number): void {
    this.subject = grow(this.subject, capacity);
    this.processingTime = grow(this.processingTime, capacity);
    this.watermark = grow(this.watermark, capacity);
    this.state = grow(this.state, capacity);
  }

  private add(id: number, watermark: number, state: number): void {
    const row = this.length++;
    if (row === this.state.length) this.reserve(4 * row + 16);
    this.subject[row] = id;
    this.processingTime[row] = this.clock.nowMs;
    this.watermark[row] = stored(watermark);
    this.state[row] = state;
  }
}
