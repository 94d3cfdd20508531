import type { Channel } from "../channel.js";
import type { StateStore } from "../operators/state.js";
import { FINAL_WATERMARK, type Clock } from "../watermarks/generator.js";
import { stored } from "./record-trace.js";
import { SampleTrace, type WriteSample } from "./sample-trace.js";
import { StateBytes } from "./state-bytes.js";

export const MAX_PROGRESS_SAMPLES = 2 ** 14;

/** The samples of one node. NaN is no watermark. */
export interface ProgressColumns {
  readonly processingTime: Float64Array;
  readonly inputWatermark: Float64Array;
  readonly outputWatermark: Float64Array;
  readonly stateSize: Float64Array;
}

interface Followed {
  readonly output: Channel;
  readonly inputWatermark: number;
}

/** Samples one task's watermarks and state. */
export class TaskProbe {
  readonly trace = new SampleTrace(4, MAX_PROGRESS_SAMPLES);
  readonly bytes?: StateBytes;
  private lastSize = 0;

  constructor(
    private readonly clock: Clock,
    private task: Followed,
    private state?: StateStore,
  ) {
    this.bytes = state && new StateBytes(state);
    this.watch(task, state);
  }

  /** After a restart, a new task stands for the node. */
  watch(task: Followed, state?: StateStore): void {
    this.task = task;
    this.state = state;
    if (this.bytes && state) this.bytes.store = state;
    task.output.onAdvance = () => this.sample();
    this.sample();
  }

  /** State changes without the watermark. */
  sampleIfChanged(): void {
    if (this.size !== this.lastSize) this.sample();
  }

  columns(): ProgressColumns {
    const [processingTime, inputWatermark, outputWatermark, stateSize] = this.trace.columns(this.write);
    return { processingTime, inputWatermark, outputWatermark, stateSize };
  }

  private get size(): number {
    return this.state ? this.state.size : 0;
  }

  sample(): void {
    this.lastSize = this.size;
    this.bytes?.update();
    // Thinning keeps the peaks and troughs of the state, and the moment that the stream ended.
    const hasEnded = this.task.output.combinedWatermark === FINAL_WATERMARK;
    this.trace.offer(hasEnded ? Infinity : this.lastSize, this.write);
  }

  private readonly write: WriteSample = (values, at) => {
    values[at] = this.clock.nowMs;
    values[at + 1] = stored(this.task.inputWatermark);
    values[at + 2] = stored(this.task.output.combinedWatermark);
    values[at + 3] = this.size;
  };
}

/** The probes of a job, by the id of their node. */
export class ProgressTrace {
  readonly probes = new Map<string, TaskProbe>();
  private readonly withState: TaskProbe[] = [];

  constructor(private readonly clock: Clock) {}

  follow(id: string, task: Followed, state?: StateStore): TaskProbe {
    const known = this.probes.get(id);
    known?.watch(task, state);
    if (known) return known;
    const probe = new TaskProbe(this.clock, task, state);
    this.probes.set(id, probe);
    if (state) this.withState.push(probe);
    return probe;
  }

  sampleAll(): void {
    for (const probe of this.probes.values()) probe.sample();
  }

  /** Called at each periodic emission, so that state is seen to grow while the watermark stands still. */
  sampleChanges(): void {
    for (const probe of this.withState) probe.sampleIfChanged();
  }
}
