import type { Random } from "../../../lib/engine/log/random.js";
import { finishesInPart, mixesBackPressure, needsTrueFinalWatermark } from "./graph.js";
import type { Node, Restart, Scenario, SourceNode, Stretch } from "./scenario.js";

/** Adds to a scenario what upsets a steady job. Each method replaces `scenario`. */
export class Upsets {
  private readonly interval: number;
  /** From the start. */
  private readonly arrivals: number[];

  constructor(
    public scenario: Scenario,
    private readonly random: Random,
  ) {
    const { nodes, start, duration } = scenario;
    this.interval = nodes.flatMap((node) => ("strategy" in node && node.strategy) || [])[0].interval;
    const records = nodes.flatMap((node) => (node.kind === "source" ? node.records : []));
    this.arrivals = records.map(([arrival]) => Math.max(0, arrival - start));
    // Time for the job to catch up.
    this.scenario = { ...scenario, duration: duration + random.pick([1, 5, 15]) * this.interval };
  }

  addRestarts(): void {
    const { random, interval, scenario } = this;
    if (finishesInPart(scenario.nodes)) return;
    const restarts: Restart[] = [];
    let awake = 0;
    for (const at of this.instants(random.pick([1, 1, 2, 3]))) {
      const down = random.pick([0, 1, interval, random.int(1, interval), random.int(1, 6 * interval)]);
      if (at <= awake || at + down >= scenario.duration) continue;
      const restart: Restart = { at, down, from: random.pick(["savepoint", "checkpoint"] as const) };
      if (this.chance(0.3)) restart.parallelism = random.int(1, 4);
      if (restart.from === "savepoint" && this.chance(0.25) && this.mayEnd()) restart.drain = true;
      restarts.push(restart);
      awake = at + down;
    }
    const checkpointInterval = random.pick([interval, 2 * interval, random.int(2, 8 * interval)]);
    this.scenario = { ...scenario, restarts, checkpointInterval };
  }

  /** Half of the time, or more, one slow sink holds back every source. */
  addBackPressure(): void {
    this.editSources((source) => ({ ...source, backPressure: this.stretches() }));
    if (this.chance(0.5) && !mixesBackPressure(this.scenario.nodes)) return;
    const backPressure = this.stretches();
    this.editSources((source) => ({ ...source, backPressure }));
  }

  /** Kafka's source discovers partitions or is bounded, but not both. */
  changeSplits(): void {
    const { random, interval } = this;
    this.editSources((source) => {
      if (this.mayEnd() && this.chance(0.55)) return { ...source, bounded: true };
      if (source.partitions === 1) return source;
      const discoveryInterval = random.pick([0, interval, 3 * interval, random.int(1, 40), random.int(1, 40)]);
      return { ...source, initialPartitions: random.int(1, source.partitions - 1), discoveryInterval };
    });
  }

  nameTopics(): void {
    this.editSources((source) => ({ ...source, topic: this.random.pick(["orders", "clicks", "page-views", "t"]) }));
  }

  /** So that back pressure has more clocks to stop. */
  addIdleness(): void {
    const { random, interval } = this;
    const nodes = this.scenario.nodes.map((node) => {
      if (!("strategy" in node) || node.strategy.idleness) return node;
      const idleness = random.pick([interval, 2 * interval, random.int(1, 3 * interval)]);
      return { ...node, strategy: { ...node.strategy, idleness } };
    });
    this.scenario = { ...this.scenario, nodes };
  }

  /** A last operator whose processing-time timers are slow enough to fall due while the job is down. */
  addSlowTimers(): void {
    const { nodes } = this.scenario;
    const delay = this.random.int(1, 3) * this.interval;
    const last: Node = { kind: "process", inputs: [nodes.length - 1], delay, dropLate: false };
    this.scenario = { ...this.scenario, nodes: [...nodes, last] };
  }

  chance(share: number): boolean {
    return this.random.next() < share;
  }

  private stretches(): Stretch[] {
    const { random, interval } = this;
    const stretches: Stretch[] = [];
    let free = -1;
    for (const at of this.instants(random.int(1, 4))) {
      if (at <= free) continue;
      const duration = random.pick([
        1,
        interval,
        random.int(1, 3 * interval),
        random.int(4 * interval, 10 * interval),
        8 * interval,
      ]);
      stretches.push({ at, duration });
      free = at + duration;
    }
    return stretches;
  }

  /** In order, from the start. Most are at an arrival or a tick, or a millisecond to either side. */
  private instants(count: number): number[] {
    const { random, interval } = this;
    const instants = Array.from({ length: count }, () => {
      const arrival = random.pick(this.arrivals);
      const tick = (Math.floor(arrival / interval) + random.int(1, 3)) * interval;
      const near = random.pick([arrival, tick]) + random.pick([0, 0, 1, -1]);
      return Math.max(0, this.chance(0.7) ? near : random.int(0, this.scenario.duration));
    });
    return instants.sort((a, b) => a - b);
  }

  private mayEnd(): boolean {
    return !needsTrueFinalWatermark(this.scenario.nodes);
  }

  private editSources(edit: (source: SourceNode) => SourceNode): void {
    const nodes = this.scenario.nodes.map((node) => (node.kind === "source" ? edit(node) : node));
    this.scenario = { ...this.scenario, nodes };
  }
}
