import { setTimeout as sleep } from "node:timers/promises";
import type { JavaProgram } from "../oracle/java.js";

/** One life of one source subtask: the records that it read, and when. */
export interface Reader {
  subtask: number;
  openedAt: number;
  ids: number[];
  times: number[];
}

export interface Firing {
  key: number;
  start: number;
  count: number;
  at: number;
}

/** What a job did, over all its restarts. Times are those of the wall clock. */
export interface Journal {
  /** When each source subtask started. */
  opened: number[];
  /** A reader is added when it stops. */
  readers: Reader[];
  windows: Firing[];
  dropped: number[];
  /** What each subtask of the window emitted, and when it went idle. */
  watermarks: { at: number; watermark: number }[];
  idle: number[];
  /** When the input of each such subtask ended. */
  ended: number[];
  /** For each time that a partition went idle, the periodic calls since its last record. */
  idleTicks: number[];
  peakOpenWindows: number;
  /** By a record's id, when the window first counted or dropped it. */
  handledAt: Record<number, number>;
}

/** The length of each list of the journal, and how many different records the window has counted or dropped. */
type Progress = Record<Exclude<keyof Journal, "peakOpenWindows" | "handledAt"> | "handled", number>;

const PATIENCE_MS = 400_000;

/** A job on the cluster of tidemark.field.FieldJobs. It keeps its name and its journal when it is started again. */
export class FlinkJob {
  constructor(
    private readonly flink: JavaProgram<object, any>,
    readonly name: string,
  ) {}

  ask(command: string, more: object = {}) {
    return this.flink.ask({ do: command, name: this.name, ...more });
  }

  /** Throws if the job has failed for good. */
  progress(): Promise<Progress> {
    return this.ask("progress");
  }

  /** Waits for an event, and throws if it never comes. */
  async until(what: string, happened: (progress: Progress) => boolean | Promise<boolean>): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const progress = await this.progress();
      if (await happened(progress)) return;
      if (Date.now() > deadline) throw new Error(`${this.name}: no sign that ${what}: ${JSON.stringify(progress)}`);
      await sleep(300);
    }
  }

  /** The states of the source's subtasks, such as RUNNING and FINISHED. */
  async subtasks(): Promise<string[]> {
    return (await this.ask("subtasks")).states;
  }

  journal(): Promise<Journal> {
    return this.ask("journal");
  }

  /** Cancels the job once its window has counted or dropped `count` records. */
  async finish(count: number): Promise<Journal> {
    await this.until(`it has read ${count} records`, ({ handled }) => handled === count);
    await this.ask("cancel");
    return this.journal();
  }
}
