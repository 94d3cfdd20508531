import { mixesBackPressure } from "./graph.js";
import type { Node, Restart, Scenario, SourceNode } from "./scenario.js";
import { tidy } from "./tidy.js";

/** Makes a failing scenario smaller, until no single step leaves it failing. */
export async function shrink(scenario: Scenario, fails: (scenario: Scenario) => Promise<boolean>): Promise<Scenario> {
  search: for (;;) {
    for (const candidate of smaller(scenario)) {
      if (!candidate || !(await fails(candidate))) continue;
      scenario = candidate;
      continue search;
    }
    return scenario;
  }
}

/** The biggest steps come first. */
function* smaller(scenario: Scenario): Generator<Scenario | null> {
  const { nodes, duration, restarts = [] } = scenario;
  for (let id = 0; id < nodes.length - 1; id++) yield tidy(scenario, id);
  for (const [id, { inputs }] of nodes.entries()) {
    for (const input of id < nodes.length - 1 ? inputs : []) {
      const bypassed = nodes.map((node) => ({ ...node, inputs: node.inputs.map((one) => (one === id ? input : one)) }));
      yield tidy({ ...scenario, nodes: bypassed });
    }
  }
  if (scenario.bounded) yield { ...scenario, bounded: false };
  if (scenario.realTimers) yield { ...scenario, realTimers: false };
  for (const [index, restart] of restarts.entries()) {
    yield { ...scenario, restarts: restarts.toSpliced(index, 1) };
    for (const simple of simplerRestarts(restart)) yield { ...scenario, restarts: restarts.with(index, simple) };
  }
  const awake = Math.max(0, ...restarts.map(({ at, down }) => at + down));
  for (let cut = (duration - awake) >> 1; cut > 0; cut >>= 1) yield { ...scenario, duration: duration - cut };
  if (nodes.some((node) => node.kind === "source" && node.backPressure))
    yield { ...scenario, nodes: nodes.map((node) => ({ ...node, backPressure: undefined })) };
  for (const [id, node] of nodes.entries()) {
    for (const simple of simpler(node)) {
      const edited = nodes.with(id, simple);
      if (!mixesBackPressure(edited)) yield tidy({ ...scenario, nodes: edited });
    }
  }
}

function* simplerRestarts(restart: Restart): Generator<Restart> {
  if (restart.parallelism) yield { ...restart, parallelism: undefined };
  if (restart.drain) yield { ...restart, drain: undefined };
  if (restart.from === "checkpoint") yield { ...restart, from: "savepoint" };
  if (restart.down > 0) yield { ...restart, down: restart.down >> 1 };
}

function* simplerReading(source: SourceNode): Generator<SourceNode> {
  const { backPressure = [] } = source;
  if (source.topic) yield { ...source, topic: undefined };
  if (source.bounded) yield { ...source, bounded: undefined };
  if (source.initialPartitions) yield { ...source, initialPartitions: undefined, discoveryInterval: undefined };
  for (const [index, { at, duration }] of backPressure.entries()) {
    yield { ...source, backPressure: backPressure.toSpliced(index, 1) };
    if (duration > 1) yield { ...source, backPressure: backPressure.with(index, { at, duration: duration >> 1 }) };
  }
}

function* simpler(node: Node): Generator<Node> {
  if (node.kind === "source") {
    yield* simplerReading(node);
    const { records, partitions } = node;
    for (let cut = records.length; cut > 0; cut >>= 1) {
      for (let at = 0; at < records.length; at += cut) yield { ...node, records: records.toSpliced(at, cut) };
    }
    for (let gone = 0; gone < partitions && partitions > 1; gone++) {
      if (records.some((record) => record[1] === gone) || node.initialPartitions === partitions) continue;
      const renumbered = records.map((record) => record.with(1, record[1] - Number(record[1] > gone)));
      yield { ...node, partitions: partitions - 1, records: renumbered as typeof records };
    }
  }
  if (node.kind === "window" && node.lateness > 0) yield { ...node, lateness: 0 };
  if (node.kind === "time-join" && node.type !== "inner") yield { ...node, type: "inner" };
  if (node.kind !== "source" && node.kind !== "assigner") return;
  if (node.parallelism > 1) yield { ...node, parallelism: node.parallelism - 1 };
  const { strategy } = node;
  if (!strategy) return;
  if (strategy.alignment) yield { ...node, strategy: { ...strategy, alignment: undefined } };
  if (strategy.idleness) yield { ...node, strategy: { ...strategy, idleness: undefined } };
  if (strategy.generator !== "periodic") yield { ...node, strategy: { ...strategy, generator: "periodic" } };
  if (strategy.bound > 0) yield { ...node, strategy: { ...strategy, bound: 0 } };
}
