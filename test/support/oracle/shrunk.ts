import type { Scenario, SourceNode, SourceRecord, Strategy } from "./scenario.js";

function oneSource(duration: number, partitions: number, strategy: Strategy, records: SourceRecord[]): Scenario {
  const nodes = [{ kind: "source" as const, inputs: [], partitions, parallelism: 1, strategy, records }];
  return { seed: 0, start: 0, duration, bounded: false, nodes };
}

const periodic = { generator: "periodic", bound: 0, interval: 10 } as const;
const alignment = { group: "g", maxDrift: 3, updateInterval: 10, bufferSize: 0 };

function aligned(updateInterval: number, records: SourceRecord[]): SourceNode {
  const strategy: Strategy = { ...periodic, generator: "on-event", alignment: { ...alignment, updateInterval } };
  return { kind: "source", inputs: [], partitions: 1, parallelism: 1, strategy, records };
}

/** Small scenarios for shrunk disagreements and for the changes between versions. Their answers are recorded. */
export const SHRUNK: Record<string, Scenario> = {
  "the final watermark does not pause an aligned source": {
    ...oneSource(10, 1, { ...periodic, alignment }, [[0, 0, 17, "a", 1]]),
    bounded: true,
  },
  "two window operators fire in the same millisecond": {
    seed: 0,
    start: 84,
    duration: 7,
    bounded: true,
    nodes: [
      {
        kind: "source",
        inputs: [],
        partitions: 3,
        parallelism: 3,
        strategy: { ...periodic, interval: 3 },
        records: [
          [84, 2, 38, "a", 1],
          [90, 2, 31, "a", 10],
        ],
      },
      { kind: "window", inputs: [0], windows: { kind: "hop", size: 2, step: 3, offset: 2 }, lateness: 0 },
      { kind: "window", inputs: [0], windows: { kind: "tumble", size: 5, offset: 0 }, lateness: 0 },
      { kind: "temporal-join", inputs: [1, 2], outer: true },
    ],
  },
  "both caches of a SQL interval join expire at the same time": {
    seed: 0,
    start: 0,
    duration: 5,
    bounded: true,
    nodes: [
      ...oneSource(5, 1, periodic, [[0, 0, 10, "a", 1]]).nodes,
      ...oneSource(5, 1, periodic, [[1, 0, 13, "a", 2]]).nodes,
      { kind: "time-join", inputs: [0, 1], lower: -2, upper: -1, type: "full", time: "left" },
    ],
  },
  "the last subtask to go idle is one that woke behind the watermark": {
    seed: 0,
    start: 0,
    duration: 10,
    bounded: false,
    nodes: [
      {
        kind: "source",
        inputs: [],
        partitions: 3,
        parallelism: 3,
        strategy: { generator: "punctuated", bound: 0, interval: 10 },
        // A value of 3 emits a watermark, and 0 marks the partition idle.
        records: [
          [0, 0, 5, "a", 3],
          [1, 1, 20, "a", 3],
          [2, 2, 50, "a", 3],
          [3, 0, 5, "a", 0],
          [4, 2, 50, "a", 0],
          [5, 0, 6, "a", 3],
          [6, 1, 20, "a", 0],
          [7, 0, 6, "a", 0],
        ],
      },
    ],
  },
  "two partitions go idle at once": oneSource(50, 2, { ...periodic, idleness: 1 }, [
    [0, 0, 6, "a", 1],
    [0, 1, 5, "a", 1],
  ]),
  "a partition is paused just before it goes idle": oneSource(
    91,
    3,
    { ...periodic, idleness: 1, alignment: { ...alignment, maxDrift: 10, updateInterval: 12 } },
    [
      [0, 0, 1, "a", 1],
      [0, 1, 30, "a", 1],
      [90, 1, 43, "a", 1],
    ],
  ),
  "a partition is paused for longer than the idle timeout": oneSource(
    100,
    2,
    { ...periodic, idleness: 25, alignment },
    [[0, 0, 100, "a", 1], ...[0, 20, 40, 60, 80].map((arrival): SourceRecord => [arrival, 1, 1, "a", 1])],
  ),
  "an idle timeout of two intervals on real timers": {
    ...oneSource(50, 1, { ...periodic, idleness: 20 }, [[0, 0, 5, "a", 1]]),
    realTimers: true,
  },
  "an idle timeout of two intervals on exact timers": oneSource(50, 1, { ...periodic, idleness: 20 }, [
    [0, 0, 5, "a", 1],
  ]),
  "a restore reopens a window that is kept for its allowed lateness": {
    seed: 0,
    start: 0,
    duration: 50,
    bounded: false,
    restarts: [{ at: 15, down: 0, from: "savepoint" }],
    nodes: [
      ...oneSource(50, 1, periodic, [
        [0, 0, 2, "a", 1],
        [0, 0, 3, "b", 1],
        [1, 0, 15, "c", 1],
        [16, 0, 4, "a", 1],
        [17, 0, 16, "c", 1],
      ]).nodes,
      { kind: "window", inputs: [0], windows: { kind: "tumble", size: 10, offset: 0 }, lateness: 20 },
    ],
  },
  "an assigner emits once more when an idle source subtask finishes": {
    seed: 0,
    start: 0,
    duration: 45,
    bounded: false,
    nodes: [
      {
        kind: "source",
        inputs: [],
        partitions: 1,
        parallelism: 1,
        strategy: { ...periodic, idleness: 1 },
        bounded: true,
        records: [
          [0, 0, 5, "a", 1],
          [41, 0, 50, "a", 1],
        ],
      },
      { kind: "assigner", inputs: [0], strategy: periodic },
    ],
  },
  "a finished subtask beside an idle one ends event time": {
    seed: 0,
    start: 0,
    duration: 70,
    bounded: false,
    nodes: [
      {
        kind: "source",
        inputs: [],
        partitions: 1,
        parallelism: 2,
        strategy: { ...periodic, idleness: 1 },
        bounded: true,
        records: [
          [0, 0, 5, "a", 1],
          [41, 0, 50, "a", 1],
          [61, 0, 70, "a", 1],
        ],
      },
      { kind: "window", inputs: [0], windows: { kind: "tumble", size: 10, offset: 0 }, lateness: 0 },
    ],
  },
  "a subtask's last record makes it wait for alignment": {
    seed: 0,
    start: 0,
    duration: 45,
    bounded: false,
    nodes: [
      {
        ...aligned(10, [
          [0, 0, 1, "a", 1],
          [0, 1, 2, "a", 1],
          [15, 1, 50, "a", 1],
          [35, 0, 3, "a", 1],
        ]),
        partitions: 2,
        parallelism: 2,
        bounded: true,
      },
    ],
  },
  "a source that holds its group back finishes between two reports": {
    seed: 0,
    start: 0,
    duration: 45,
    bounded: false,
    nodes: [
      {
        ...aligned(20, [
          [0, 0, 1, "a", 1],
          [25, 0, 2, "a", 1],
        ]),
        bounded: true,
      },
      aligned(10, [[0, 0, 50, "a", 1]]),
      { kind: "union", inputs: [0, 1] },
    ],
  },
  "a failover soon after a rescale deals out the savepoint's splits again": {
    seed: 0,
    start: 0,
    duration: 25,
    bounded: false,
    checkpointInterval: 100,
    restarts: [
      { at: 5, down: 0, from: "savepoint", parallelism: 3 },
      { at: 8, down: 0, from: "checkpoint", parallelism: 2 },
    ],
    nodes: [
      {
        kind: "source",
        inputs: [],
        partitions: 3,
        parallelism: 2,
        topic: "orders",
        records: [
          [0, 2, 1, "a", 1],
          [6, 2, 38, "a", 1],
        ],
      },
      { kind: "assigner", inputs: [0], strategy: periodic },
    ],
  },
};
