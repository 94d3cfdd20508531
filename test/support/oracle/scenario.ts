/** A job and its input, as JSON. `Scenario.java` reads the same shape. All times are milliseconds. */
export interface Scenario {
  seed: number;
  /** When the job starts: at or after the first arrival. Records that arrived earlier are its backlog. */
  start: number;
  /** Timers run up to and including `start + duration`; records are read before it. */
  duration: number;
  /** Ends with the final watermark. */
  bounded: boolean;
  /** Depth first from the last node, the end of the job, so inputs come before their users. Named by position. */
  nodes: Node[];
  /** The clock slips a little at each step, as real timers do. */
  realTimers?: boolean;
  /** Counted from each start of the job. */
  checkpointInterval?: number;
  /** In order. Each comes after the job has woken from the one before, and wakes before the end. */
  restarts?: Restart[];
}

export interface Restart {
  /** From the scenario's start. The stop comes after the timers of that instant, and before its records. */
  at: number;
  down: number;
  from: "savepoint" | "checkpoint";
  /** Of every source, from now on. */
  parallelism?: number;
  drain?: boolean;
}

/** `at` is from the scenario's start. */
export interface Stretch {
  at: number;
  duration: number;
}

/** What every node takes and emits. A source's rows have the label `node.position`. */
export interface Row {
  key: string;
  value: number;
  label: string;
}

/** In log order: arrival times never fall. */
export type SourceRecord = [arrival: number, partition: number, eventTime: number, key: string, value: number];

export interface Strategy {
  /**
   * `periodic`: BoundedOutOfOrdernessWatermarks. `on-event`: Flink SQL's generator, with the same bound.
   * `punctuated`: a user's generator that acts on each record by `value % 8`: 0 marks idle, 1 marks active, 2 does
   * nothing, and the rest emit `eventTime - bound`.
   */
  generator: "periodic" | "on-event" | "punctuated";
  bound: number;
  idleness?: number;
  alignment?: { group: string; maxDrift: number; updateInterval: number; bufferSize: number };
  /** `pipeline.auto-watermark-interval`. */
  interval: number;
}

export type Windows =
  | { kind: "tumble"; size: number; offset: number }
  | { kind: "hop"; size: number; step: number; offset: number }
  | { kind: "cumulate"; size: number; step: number; offset: number }
  | { kind: "session"; size: number };

export interface SourceNode {
  kind: "source";
  inputs: number[];
  partitions: number;
  parallelism: number;
  /** Without it, the source makes no watermarks. */
  strategy?: Strategy;
  records: SourceRecord[];
  /** Its name decides which subtask gets partition 0, and the order in which a subtask saves its splits. */
  topic?: string;
  /** When this source, and every assigner after it, is back-pressured. In order, and apart. */
  backPressure?: Stretch[];
  /** A partition finishes after its last record, and a subtask after its last partition. */
  bounded?: boolean;
  /** The other partitions come into being with their first record. */
  initialPartitions?: number;
  /** Counted from each start of the job, which also discovers. 0 is off. */
  discoveryInterval?: number;
}

export type Node =
  | SourceNode
  | ({ inputs: number[] } &
      /** Without a parallelism, it has the one that Flink gives it. */
      (
        | { kind: "assigner"; strategy: Strategy; parallelism?: number }
        /** Keeps rows whose value is no multiple of 3. */
        | { kind: "filter" }
        /** Adds 1 to the value. */
        | { kind: "map" }
        | { kind: "union" }
        /** Emits the sum of the values, labelled `start..end*count`. */
        | { kind: "window"; windows: Windows; lateness: number }
        | { kind: "sort" }
        /** See `Timeouts.java`. */
        | { kind: "process"; delay: number; dropLate: boolean }
        /** The joins emit the sum of both values, labelled `left+right`; a missing side is 0 and `none`. */
        | { kind: "interval-join"; lower: number; upper: number }
        | { kind: "temporal-join"; outer: boolean }
        /**
         * Flink SQL's interval join, of rows where `lower <= left - right <= upper`. A result has the event time of the
         * side that `time` names, or of the only side that it has.
         */
        | {
            kind: "time-join";
            lower: number;
            upper: number;
            type: "inner" | "left" | "right" | "full";
            time: "left" | "right";
          }
      ));

/** `null` before the first, and `"end"` for the final one. */
export type Watermark = number | null | "end";

export type Change = [at: number, watermark: Watermark, state: "active" | "idle" | "paused"];

/** What one node did. State is counted in rows or accumulators. */
export interface Operator {
  kind: Node["kind"];
  /** Each change of the watermark that it sends on. A stateful operator adds its own, and the state that it then has. */
  watermarks: [at: number, output: Watermark, input?: Watermark, state?: number][];
  /** The last that it sent on. */
  watermark: Watermark;
  /** Of a source, the records that it read. */
  recordsIn: number;
  recordsOut: number;
  /** The records that came to a stateful operator at or behind its watermark. */
  late: number;
  dropped: number;
  /** At the end. */
  state: number;
  peakState: number;
}

/** What happened. Flink leaves the order among keys open, so `firings` and `output` are grouped by key. */
export interface Answer {
  /** In the order they were read, each with the watermark of the first stateful operator it meets. */
  records: [label: string, at: number, watermark: Watermark, late: boolean][];
  /** By subject: `operator`, `<source node>/subtask <n>` or `<source node>/partition <n>`. */
  changes: Record<string, Change[]>;
  /** By node. */
  operators: Operator[];
  /** Of the outermost window operators. */
  firings: [key: string, start: number, end: number, at: number, late: boolean, count: number, sum: number][];
  /** The on-time firings among those of a window that had fired before a restart. */
  firedAgain: [key: string, start: number, end: number, at: number][];
  /** The windows that hold records and have not fired, if the last node is a window and none is a time-join. */
  pending: [key: string, start: number, end: number, count: number, sum: number][];
  output: [key: string, label: string, value: number, eventTime: number | null, at: number][];
  /** Sorted. A source's record is its label, and a row made by an operator is `key@eventTime`. */
  dropped: string[];
  restores: Restore[];
}

/** One for each restart. */
export interface Restore {
  at: number;
  /** When the snapshot was taken, or the scenario's start if there was none. */
  stateAt: number;
  resumedAt: number;
  /** The records that had been read since the snapshot. */
  readAgain: number;
  /** The size of all operators' restored state. Only Flink's answer has it. */
  state?: number;
  /** The processing-time timers that ran at once on waking. Only Flink's answer has it. */
  overdueTimers?: number;
}
