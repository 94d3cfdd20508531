import { Job } from "../../engine/job.js";
import type { Horizon } from "./horizon.js";

interface Step {
  readonly timeMs: number;
  /** By scan, how many records its topic had. */
  readonly lengths: readonly number[];
}

/**
 * Moves a job with the session's clock, and can bring another job of its plan to the same state. Times alone would not
 * do for that: tables that are fed in turn within one millisecond are read in that order.
 */
export class JobSteps {
  private readonly steps: Step[] = [];

  constructor(private readonly horizons: readonly Horizon[]) {}

  take(job: Job, timeMs: number): void {
    const lengths = this.horizons.map((horizon) => horizon.lengthAt(timeMs));
    this.steps.push({ timeMs, lengths });
    job.advanceTo(timeMs);
    job.drain();
  }

  /** Keeps from the job's scans whatever is written after its last step. */
  close(): void {
    this.limitTo(this.steps[this.steps.length - 1]);
  }

  runAgain({ plan, options }: Job): Job {
    try {
      this.limitTo(this.steps[0]);
      const job = new Job(plan, options);
      for (const step of this.steps) {
        this.limitTo(step);
        job.advanceTo(step.timeMs);
        job.drain();
      }
      return job;
    } finally {
      this.close();
    }
  }

  private limitTo({ lengths }: Step): void {
    this.horizons.forEach((horizon, i) => (horizon.limit = lengths[i]));
  }
}
