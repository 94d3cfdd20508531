import type { Environment } from "../../stream/environment.js";
import { formatCount } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import type { Topic } from "../connectors/topic.js";

/** Rows in one table. SQL rows are objects, so the limit is lower than the fluent API's. */
export const MAX_TABLE_ROWS = 5_000_000;

/** Something that moves with the session's clock: a running statement, or a bound stream. */
export interface Task {
  readonly id: string;
  readonly name: string;
  readonly reads: readonly Topic[];
  /** Tables that it only looks rows up in. It may write one of them too. */
  readonly lookups?: readonly Topic[];
  readonly writes: readonly Topic[];
  /** For a recorded stream that is bound, how far its arrival times were moved. */
  readonly shift?: { readonly table: string; readonly byMs: number };
  status: "RUNNING" | "FINISHED" | "CANCELED" | "FAILED";
  /** About how many rows its own generators will have made by then. */
  generatedBy(timeMs: number): number;
  advanceTo(timeMs: number): void;
}

const PROGRESS_STEPS = 20;

/** The session's clock, and the tasks that run on it. */
export class Cluster {
  readonly tasks: Task[] = [];
  /** Counts the times anything ran, so that results know when they are out of date. */
  version = 0;

  constructor(
    public nowMs: number,
    private readonly environment: Environment,
  ) {}

  nextId(): string {
    return String(this.tasks.length + 1);
  }

  /** Whether the task would read, through any others, what it writes. */
  wouldLoop(task: Pick<Task, "reads" | "writes">): boolean {
    const reached = new Set(task.writes);
    for (const topic of reached) {
      for (const other of this.running())
        if (other.reads.includes(topic)) other.writes.forEach((next) => reached.add(next));
    }
    return task.reads.some((topic) => reached.has(topic));
  }

  start(task: Task): void {
    this.tasks.push(task);
    this.advanceTo(this.nowMs);
  }

  /** A task that fails stops, the others carry on, and its error is thrown once the clock has arrived. */
  advanceTo(timeMs: number, progressSteps = PROGRESS_STEPS): void {
    const tasks = this.writersFirst();
    for (const task of tasks) {
      const rows = task.generatedBy(timeMs);
      if (rows <= MAX_TABLE_ROWS) continue;
      throw new RangeError(
        `advance: in ${formatDuration(timeMs - this.nowMs)}, job ${task.id} would reach ${formatCount(rows)} rows, past ` +
          `the limit of ${formatCount(MAX_TABLE_ROWS)}. Advance less, lower 'rows-per-second', or stop the job.`,
      );
    }
    const { onProgress } = this.environment;
    const fromMs = this.nowMs;
    const steps = onProgress && timeMs > fromMs ? progressSteps : 1;
    const failures: unknown[] = [];
    this.version++;
    for (let step = 1; step <= steps; step++) {
      if (steps > 1) onProgress?.((step - 1) / steps, 0);
      this.nowMs = fromMs + Math.round(((timeMs - fromMs) * step) / steps);
      for (const task of tasks) {
        try {
          if (task.status === "RUNNING") task.advanceTo(this.nowMs);
        } catch (error) {
          task.status = "FAILED";
          failures.push(error);
        }
      }
    }
    if (steps > 1) onProgress?.(1, 0);
    if (failures.length > 0) throw failures[0];
  }

  running(): Task[] {
    return this.tasks.filter(({ status }) => status === "RUNNING");
  }

  private writersFirst(): Task[] {
    const running = this.running();
    const ordered = new Set<Task>();
    const visited = new Set<Task>();
    const visit = (task: Task): void => {
      if (visited.has(task)) return;
      visited.add(task);
      const needed = [...task.reads, ...(task.lookups ?? [])];
      for (const other of running) if (other.writes.some((topic) => needed.includes(topic))) visit(other);
      ordered.add(task);
    };
    running.forEach(visit);
    return [...ordered];
  }
}
