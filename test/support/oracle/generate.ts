import { SeededRandom } from "../../../lib/engine/log/random.js";
import { generateRecords, type Setting } from "./generate-records.js";
import { depthOf, isStateful, needsTrueFinalWatermark, upstreamOf } from "./graph.js";
import type { Node, Scenario, Strategy, Windows } from "./scenario.js";
import { tidy } from "./tidy.js";

const MOST_SOURCES = 3;

/** The same seed gives the same scenario. */
export function generate(seed: number): Scenario {
  const random = new SeededRandom(seed);
  for (let attempt = 0; ; attempt++) {
    random.at(attempt);
    const timeJoins = random.next() < 0.35;
    const setting: Setting = {
      random,
      start: random.pick([0, 1000, -70, random.int(1, 999), 1_733_616_000_123]),
      epoch: random.pick([0, 100, 1_733_616_000_000, ...(timeJoins ? [] : [-40, -40, -5003])]),
      interval: random.pick([3, 5, 10, 10]),
      keys: ["a", "b", "c"].slice(0, random.int(1, 3)),
      timeJoins,
    };
    const built = new Builder(setting).job();
    const nodes = dependsOnKeyOrder(built) ? built.map(withOneKey) : built;
    const last = Math.max(
      ...nodes.map((node) => (node.kind === "source" && node.records.at(-1)?.[0]) || setting.start),
    );
    const tail = random.pick([0, 1, random.int(-20, 20), 10 * setting.interval, 25 * setting.interval]);
    const duration = Math.max(1, last - setting.start + tail);
    const bounded = random.next() < 0.3 && !needsTrueFinalWatermark(nodes);
    const scenario = tidy({ seed, start: setting.start, duration, bounded, nodes });
    if (scenario) return scenario;
  }
}

/**
 * Flink leaves open the order in which a keyed operator emits its keys. An assigner's generator sees that order, and so
 * does SQL's interval join, whose expiration times all keys share.
 */
function dependsOnKeyOrder(nodes: Node[]): boolean {
  const acrossKeys = nodes.filter(({ kind }) => kind === "assigner" || kind === "time-join");
  return acrossKeys.some((node) => upstreamOf(nodes, node).some(isStateful));
}

function withOneKey(node: Node): Node {
  if (node.kind !== "source") return node;
  return { ...node, records: node.records.map((record) => record.with(3, "a") as typeof record) };
}

/** Each method adds nodes, and returns the position of the last. */
class Builder {
  private readonly nodes: Node[] = [];
  private readonly random;
  /** Sources mostly agree on whether they are aligned, or few groups would have two. */
  private readonly aligned: boolean;
  private readonly maxDrift: number;

  constructor(private readonly setting: Setting) {
    this.random = setting.random;
    this.aligned = this.chance(0.4);
    this.maxDrift = this.random.pick([1, 3, 10, 25]);
  }

  job(): Node[] {
    this.stream(this.random.pick([0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4]));
    return this.nodes;
  }

  /** A stream whose longest path has `depth` stateful operators. */
  private stream(depth: number): number {
    let end = depth === 0 ? this.branch() : this.stateful(depth);
    if (this.chance(depth === 0 ? 0.12 : 0.05)) end = this.union(end, depth);
    if (depth > 0 && this.chance(0.06)) end = this.stateless(end);
    if (depth > 0 && this.chance(0.05))
      end = this.assigner(end, this.strategy(false), this.random.pick([undefined, 2]));
    return end;
  }

  /** A further input, at most `depth` deep. One that starts from a node already there makes a diamond. */
  private another(depth: number): number {
    const sources = this.nodes.filter(({ kind }) => kind === "source").length;
    const shallow = [...this.nodes.keys()].filter((id) => depthOf(this.nodes, id) <= depth);
    const input = sources >= MOST_SOURCES || this.chance(0.3) ? this.random.pick(shallow) : this.branch();
    if (depthOf(this.nodes, input) < depth && this.chance(0.5)) return this.keyed(input);
    return this.chance(0.1) ? this.stateless(input) : input;
  }

  private branch(): number {
    const { random } = this;
    const partitions = random.pick([1, 2, 2, 3, 3, 4, 5]);
    const parallelism = random.pick([1, 1, 1, 2, 2, 3]);
    const after = this.chance(0.15);
    const strategy = this.strategy(!after);
    const records = generateRecords(this.setting, partitions, strategy.bound);
    const own = after ? (this.chance(0.25) ? this.strategy(true) : undefined) : strategy;
    let end = this.add({ kind: "source", inputs: [], partitions, parallelism, ...(own && { strategy: own }), records });
    if (this.chance(0.15)) end = this.stateless(end);
    if (!after) return end;
    return this.assigner(end, strategy, random.pick([undefined, 1, 2, 3]));
  }

  private strategy(inSource: boolean): Strategy {
    const { random } = this;
    const { interval } = this.setting;
    const strategy: Strategy = {
      generator: random.pick(["periodic", "periodic", "periodic", "on-event", "on-event", "punctuated"] as const),
      bound: random.pick([0, 0, 1, 2, 5, 10]),
      interval,
    };
    if (this.chance(0.6)) strategy.idleness = random.pick([1, interval, 2 * interval, random.int(1, 4 * interval)]);
    if (inSource && this.aligned && this.chance(0.9)) {
      strategy.alignment = {
        group: random.pick(["g", "g", "g", "h"]),
        maxDrift: this.chance(0.8) ? this.maxDrift : random.int(1, 20),
        updateInterval: random.pick([interval, interval, 2 * interval, random.int(2, 12)]),
        bufferSize: random.pick([0, 0, 1, 3, 3]),
      };
    }
    return strategy;
  }

  private stateless(input: number): number {
    return this.add({ kind: this.random.pick(["filter", "map"] as const), inputs: [input] });
  }

  private union(first: number, depth: number): number {
    const inputs = [first, this.another(depth)];
    if (this.chance(0.15)) inputs.push(this.another(depth));
    const union = this.add({ kind: "union", inputs });
    if (this.chance(0.6)) return union;
    const parallelism = this.chance(0.7) ? undefined : this.random.int(1, 3);
    return this.assigner(union, this.strategy(false), parallelism);
  }

  private assigner(input: number, strategy: Strategy, parallelism?: number): number {
    return this.add({ kind: "assigner", inputs: [input], strategy, ...(parallelism && { parallelism }) });
  }

  private stateful(depth: number): number {
    const input = this.stream(depth - 1);
    if (!this.chance(this.setting.timeJoins ? 0.4 : 0.2)) return this.keyed(input);
    const other = this.another(depth - 1);
    return this.join(this.chance(0.5) ? [input, other] : [other, input]);
  }

  private join(inputs: number[]): number {
    const { random } = this;
    const lower = random.int(-12, 4);
    const upper = lower + random.pick([0, 1, 5, 15, 15]);
    if (this.setting.timeJoins && this.chance(0.85)) {
      const type = random.pick(["inner", "inner", "left", "right", "full"] as const);
      return this.add({ kind: "time-join", inputs, lower, upper, type, time: random.pick(["left", "right"] as const) });
    }
    if (this.chance(0.5)) return this.add({ kind: "temporal-join", inputs, outer: this.chance(0.5) });
    return this.add({ kind: "interval-join", inputs, lower, upper });
  }

  private keyed(input: number): number {
    const { random } = this;
    const inputs = [input];
    const kind = random.next();
    if (kind < 0.13) return this.add({ kind: "sort", inputs });
    if (kind < 0.3) {
      return this.add({ kind: "process", inputs, delay: random.pick([0, 1, 5, 12]), dropLate: this.chance(0.5) });
    }
    return this.add({ kind: "window", inputs, windows: this.windows(), lateness: random.pick([0, 0, 1, 5, 20]) });
  }

  private windows(): Windows {
    const { random } = this;
    const kind = random.pick(["tumble", "hop", "cumulate", "session"] as const);
    const step = random.pick([1, 2, 3, 5, 10, 16]);
    const offset = this.chance(0.4) ? random.int(1 - step, step - 1) : 0;
    if (kind === "session") return { kind, size: step };
    if (kind === "tumble") return { kind, size: step, offset };
    // A hop's size need not be a multiple of its slide, and may be smaller.
    const size = kind === "hop" && this.chance(0.4) ? random.int(1, 3 * step) : step * random.int(1, 4);
    return { kind, size, step, offset };
  }

  private add(node: Node): number {
    return this.nodes.push(node) - 1;
  }

  private chance(share: number): boolean {
    return this.random.next() < share;
  }
}
