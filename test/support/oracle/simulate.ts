import * as tidemark from "../../../lib/index.js";
import { isStateful } from "./graph.js";
import type { FlinkLine } from "./java.js";
import type { Answer, Node, Operator, Scenario, SourceNode, Strategy, Watermark, Windows } from "./scenario.js";
import { timeJoin } from "./time-join.js";
import { timeouts } from "./timeouts.js";

export type Library = typeof tidemark;

const RESHAPED = ["window", "interval-join", "temporal-join"];

/** Tidemark's answer to a scenario, from the tables of the run alone. */
export function simulate(scenario: Scenario, flinkVersion: FlinkLine = "2.3", library: Library = tidemark): Answer {
  const { nodes, start, duration, bounded, checkpointInterval, restarts } = scenario;
  const streams = [];
  nodes.forEach((node, id) => {
    const inputs = node.inputs.map((input) => streams[input]);
    streams.push(node.kind === "source" ? source(library, node, id, start) : operator(library, node, inputs));
  });
  const timers = scenario.realTimers ? "real" : "exact";
  const run = streams.at(-1).run({ duration, bounded, flinkVersion, timers, checkpointInterval, restarts });
  if (run.info.start !== start) throw new Error(`The job started at ${run.info.start}, not at ${start}.`);

  const changes: Answer["changes"] = {};
  for (const [scope, name, partition, subtask, at, watermark, state] of columns(
    run.watermarks,
    "scope source partition subtask processingTime watermark state",
  )) {
    const subject = scope === "operator" ? scope : `${name}/${scope} ${partition ?? subtask}`;
    (changes[subject] ??= []).push([at, show(watermark), state]);
  }
  // The run of a plan with SQL's nodes lists what waits in every operator, not only in the last.
  const showsPending = nodes.at(-1).kind === "window" && !nodes.some(({ kind }) => kind === "time-join");
  return {
    records: columns(run.records, "label processingTime watermark late").map(([label, at, watermark, late]) => [
      label,
      at,
      show(watermark),
      Boolean(late),
    ]),
    changes,
    operators: operatorsOf(run),
    firings: columns(run.windows, "key start end firedAt firing count sum").map((row) => {
      row[4] = row[4] === "late";
      return row;
    }),
    firedAgain: columns(run.windows, "key start end firedAt firing").flatMap(([key, start, end, at, firing]) =>
      firing === "again" ? [[key, start, end, at]] : [],
    ),
    pending: showsPending ? columns(run.pending, "key start end count sum") : [],
    output: columns(run.output, "key label value eventTime processingTime"),
    dropped: columns(run.dropped, "partition label key eventTime").map(([partition, label, key, time]) =>
      partition === null ? `${key}@${time}` : label,
    ),
    restores: run.info.restarts ?? [],
  };
}

/** One for each node of the scenario. The plan's other nodes only reshape the rows of a window or a join. */
function operatorsOf(run): Operator[] {
  const rows = run.operators.objects();
  const kindOf = (id: string) => rows.find((row) => row.id === id).kind;
  const reshapes = ({ kind, inputs }) => kind === "calc" || (kind === "map" && RESHAPED.includes(kindOf(inputs[0])));
  const progress = columns(run.progress, "operator processingTime outputWatermark inputWatermark stateSize");
  return rows
    .filter((row) => !reshapes(row))
    .map((row) => {
      const { kind, recordsIn, recordsOut, late, dropped, peakState } = row;
      const samples = progress.filter(([id]) => id === row.id);
      const changes = samples.filter(([, , output], at) => output !== (samples[at - 1]?.[2] ?? null));
      const watermarks = changes.map(([, at, output, input, state]) =>
        isStateful(row) && output !== null ? [at, show(output), show(input), state] : [at, show(output)],
      );
      const watermark = show(row.outputWatermark);
      return { kind, watermarks, watermark, recordsIn, recordsOut, late, dropped, state: samples.at(-1)[4], peakState };
    });
}

function columns(table, names: string) {
  const picked = names.split(" ").map((name) => table.column(name));
  return Array.from({ length: table.numRows() }, (_, row) => picked.map((column) => column.at(row)));
}

const show = (watermark: number | null): Watermark => (watermark === Infinity ? "end" : watermark);

function source(library: Library, node: SourceNode, id: number, start: number) {
  const { partitions, parallelism, records, backPressure, bounded, initialPartitions, discoveryInterval } = node;
  const reading = { topic: node.topic, backPressure, bounded, initialPartitions, discoveryInterval };
  const rows = records.map(([arrival, shard, time, key, value], at) => {
    return { arrival, shard, time, key, value, label: `${id}.${at}` };
  });
  const backlog = Math.max(0, start - (rows[0]?.arrival ?? start));
  const topic = library.stream
    .from(rows, {
      eventTime: "time",
      arrivalTime: "arrival",
      partition: "shard",
      key: "key",
      partitions,
      name: `${id}`,
    })
    .read({ parallelism, backlog, throughput: Infinity, fetchSize: Infinity, ...reading });
  return node.strategy ? topic.watermark(strategy(library, node.strategy)) : topic;
}

function operator(library: Library, node: Exclude<Node, SourceNode>, [input, ...others]) {
  const joined = ({ key, left, right }) => ({
    key,
    value: (left?.value ?? 0) + (right?.value ?? 0),
    label: `${left?.label ?? "none"}+${right?.label ?? "none"}`,
  });
  switch (node.kind) {
    case "assigner":
      return input.watermark(strategy(library, node.strategy), { afterSource: true, parallelism: node.parallelism });
    case "filter":
      return input.filter(({ value }) => value % 3 !== 0);
    case "map":
      return input.map((row) => ({ ...row, value: row.value + 1 }));
    case "union":
      return input.union(...others);
    case "window":
      return input
        .keyBy("key")
        .window(assigner(library, node.windows), {
          allowedLateness: node.lateness,
          aggregate: { sum: { sum: "value" } },
        })
        .map(({ key, start, end, count, sum }) => ({ key, value: sum, label: `${start}..${end}*${count}` }));
    case "sort":
      return input.keyBy("key").sort();
    case "process":
      return input.keyBy("key").process(timeouts(node.delay, node.dropLate));
    case "interval-join":
      return input
        .keyBy("key")
        .intervalJoin(others[0].keyBy("key"), { lower: node.lower, upper: node.upper })
        .map(joined);
    case "temporal-join":
      return input.keyBy("key").temporalJoin(others[0].keyBy("key"), { outer: node.outer }).map(joined);
    case "time-join":
      return new input.constructor(timeJoin(node, [input.plan, others[0].plan], joined), null);
  }
}

function assigner(library: Library, windows: Windows) {
  if (windows.kind === "session") return library.session(windows.size);
  const { size, offset } = windows;
  if (windows.kind === "tumble") return library.tumble(size, { offset });
  if (windows.kind === "hop") return library.hop(size, windows.step, { offset });
  return library.cumulate(windows.step, size, { offset });
}

function strategy(library: Library, { generator, bound, idleness, alignment, interval }: Strategy) {
  const base =
    generator === "punctuated"
      ? library.custom<{ value: number }>(() => ({
          onEvent({ value }, eventTime, output) {
            if (value % 8 === 0) output.markIdle();
            else if (value % 8 === 1) output.markActive();
            else if (value % 8 > 2) output.emitWatermark(eventTime - bound);
          },
        }))
      : library.boundedOutOfOrderness(bound);
  const periodic = base
    .emitEvery(interval)
    .withIdleness(idleness ?? null)
    .withAlignment(alignment ?? null);
  return generator === "on-event" ? periodic.emitOnEvent() : periodic;
}
