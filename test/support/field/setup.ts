/** A job that counts a topic's records by key in tumbling windows. Flink runs it, and Tidemark predicts it. */
export interface Setup {
  topic: string;
  parallelism: number;
  boundMs: number;
  windowMs: number;
  /** The watermark interval. */
  intervalMs: number;
  idleMs?: number;
  afterSource?: boolean;
  maxDriftMs?: number;
  discoveryMs?: number;
  /** Records a second that a map lets through in each subtask. It is chained to the source, which is then busy. */
  slowMap?: number;
  /** The same for a sink in a task of its own, which back-pressures the source. */
  slowSink?: number;
}

/** The job that each experiment varies. */
export function setupOn(topic: string, changes: Partial<Setup> = {}): Setup {
  return { topic, parallelism: 2, boundMs: 5000, windowMs: 10_000, intervalMs: 200, ...changes };
}
