import type { Topic } from "../connectors/topic.js";

/** How much of a topic a scan may see. A job that is run again must not see more than it did the first time. */
export class Horizon {
  /** Set once the job has stopped. Rows that are written in the same millisecond would otherwise count as its own. */
  limit = Infinity;

  constructor(
    private readonly records: Topic,
    private readonly clock: { readonly nowMs: number },
  ) {}

  lengthAt(timeMs: number): number {
    return Math.min(this.limit, this.records.lengthAt(Math.min(timeMs, this.clock.nowMs)));
  }
}
