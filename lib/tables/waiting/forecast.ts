import { forwardsWhenIdle } from "../../plan/confluent.js";
import { isChainedKind } from "../../plan/kinds.js";
import type { GeneratorRow } from "../sources.js";
import { firstUpstream, isOrigin, neededBefore, type JobGraph, type JobNode } from "./job-graph.js";

/** A generator or an input, as far as the clock alone takes it. Infinity is never. */
interface Part {
  /** What its subtask last sent. */
  readonly sent: number;
  readonly reachesAt: number;
  readonly idleAt: number;
}

const makesWatermarks = ({ kind }: JobNode): boolean => kind === "source" || kind === "assigner";
const lowest = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);
const highest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** What a job's watermarks do if the clock moves and no record comes. */
export class Forecast {
  // A node that feeds several others is asked once for each path.
  private readonly answers = new Map<string, number>();

  constructor(private readonly graph: JobGraph) {}

  /** The inputs that count in a node's watermark now. */
  activeInputs(node: JobNode): JobNode[] {
    const active = node.inputs.filter((input) => !this.isIdle(input));
    if (node.kind !== "union") return active;
    // A valve leaves out a channel that woke behind it.
    const aligned = active.filter(
      (input) => (input.outputWatermark ?? -Infinity) >= (node.outputWatermark ?? -Infinity),
    );
    return aligned.length > 0 ? aligned : active;
  }

  /** The generators that count in a node's watermark now. */
  activeGenerators({ generators, outputWatermark }: JobNode): GeneratorRow[] {
    const active = generators.filter(({ state }) => state !== "idle");
    const aligned = active.filter(
      ({ subtaskIdle, subtaskWatermark }) =>
        !subtaskIdle && (subtaskWatermark ?? -Infinity) >= (outputWatermark ?? -Infinity),
    );
    return aligned.length > 0 ? aligned : active;
  }

  /** The watermark that what counts in a node would give it, if every generator emitted now. */
  warranted(node: JobNode): number {
    return this.remembered(`warranted ${node.id}`, () => {
      const parts = makesWatermarks(node)
        ? this.activeGenerators(node).map(({ warranted }) => warranted ?? -Infinity)
        : this.activeInputs(node).map((input) => this.warranted(input) - (node.watermarkDelay ?? 0));
      return parts.length > 0 ? lowest(parts) : (node.outputWatermark ?? -Infinity);
    });
  }

  /** The time by which a node's input watermark has reached `neededMs`, or Infinity if that is not certain. */
  inputReachesAt(node: JobNode, neededMs: number): number {
    if (node.kind === "unknown") return Infinity;
    const inputs = node.inputs.map((input) => {
      const sent = input.outputWatermark ?? -Infinity;
      const reachesAt =
        sent >= neededMs && node.inputs.length > 1 ? this.graph.nowMs : this.valveReachesAt(input, neededMs);
      return { sent, reachesAt, idleAt: this.idleAt(input) };
    });
    return this.minimumReachesAt(inputs, -Infinity);
  }

  /** Whether it is certain that no passing of time brings a node's input watermark to `neededMs`. */
  inputNeedsRecords(node: JobNode, neededMs: number): boolean {
    if (node.kind === "unknown") return false;
    const needs = (input: JobNode) => this.outputNeedsRecords(input, neededMs);
    return node.inputs.every(needs) || node.inputs.some((input) => this.idleAt(input) === Infinity && needs(input));
  }

  private outputNeedsRecords(node: JobNode, neededMs: number): boolean {
    const answer = (): boolean => {
      if (!makesWatermarks(node)) return this.inputNeedsRecords(node, neededBefore(node, neededMs));
      // The clock may yet release the rows that a second assigner waits for.
      if (!isOrigin(node)) return false;
      const needs = (one: GeneratorRow) =>
        one.kind !== "custom" && Math.max(one.warranted ?? -Infinity, this.forwardedBy(one)) < neededMs;
      return node.generators.every(needs) || node.generators.some((one) => one.idleAt === null && needs(one));
    };
    return this.remembered(`needs ${node.id} ${neededMs}`, () => Number(answer())) === 1;
  }

  /** Of the valve that takes a node's output. */
  private valveReachesAt(node: JobNode, neededMs: number): number {
    return this.remembered(`reaches ${node.id} ${neededMs}`, () =>
      this.minimumReachesAt(this.lanesOf(node, neededMs), node.outputWatermark ?? -Infinity),
    );
  }

  /** What sends on a node's output. Chained operators and unions only pass on what is sent to them. */
  private lanesOf(node: JobNode, neededMs: number): Part[] {
    const { nowMs } = this.graph;
    return firstUpstream([node], (one) => makesWatermarks(one) || !isChainedKind(one.kind)).flatMap((sender) => {
      if (!makesWatermarks(sender)) {
        const sent = sender.outputWatermark ?? -Infinity;
        const reachesAt = sent >= neededMs ? nowMs : this.inputReachesAt(sender, neededBefore(sender, neededMs));
        return { sent, reachesAt, idleAt: this.idleAt(sender) };
      }
      return sender.generators.map((generator) => {
        const { watermark, warranted, subtaskWatermark, emitsAt, idleAt } = generator;
        const forwardsItAt = this.forwardedBy(generator) >= neededMs ? (idleAt ?? Infinity) : Infinity;
        const emitsItAt = (warranted ?? -Infinity) >= neededMs ? (emitsAt ?? Infinity) : Infinity;
        const reachesAt = (watermark ?? -Infinity) >= neededMs ? nowMs : Math.min(emitsItAt, forwardsItAt);
        return { sent: subtaskWatermark ?? -Infinity, reachesAt, idleAt: idleAt ?? Infinity };
      });
    });
  }

  /** The watermark that a partition will emit as it goes idle, which only Confluent's do. */
  private forwardedBy({ partition, idleAt, highestEventTime }: GeneratorRow): number {
    const forwards = forwardsWhenIdle(this.graph.run.info) && partition !== null && idleAt !== null;
    return forwards ? (highestEventTime ?? -Infinity) : -Infinity;
  }

  /** A minimum that stands at `watermark` gets there once some part has, and every other has too or has gone idle. */
  private minimumReachesAt(parts: readonly Part[], watermark: number): number {
    const { nowMs, rules } = this.graph;
    const leaders = parts.filter(({ reachesAt }) => reachesAt !== Infinity);
    const laggards = parts.filter(({ reachesAt }) => reachesAt === Infinity);
    if (leaders.length === 0) return Infinity;
    const clearAt = highest(laggards.map(({ idleAt }) => idleAt));
    if (leaders.every(({ idleAt }) => idleAt <= clearAt)) {
      // All will be idle. A valve moves on to the highest only if the last to go idle was not behind it.
      const isAnyBehind = laggards.some(({ sent, idleAt }) => sent < watermark && idleAt > nowMs);
      if (isAnyBehind || !rules.flushesWhenAllIdle) return Infinity;
    }
    const timeMs = Math.max(clearAt, highest(leaders.map(({ reachesAt }) => reachesAt)));
    // If all of that has happened already, it was not enough.
    return timeMs > nowMs ? timeMs : Infinity;
  }

  private isIdle(node: JobNode): boolean {
    if (makesWatermarks(node)) return node.generators.every(({ subtaskIdle }) => subtaskIdle);
    return this.remembered(`active ${node.id}`, () => this.activeInputs(node).length) === 0;
  }

  private idleAt(node: JobNode): number {
    return this.remembered(`idle ${node.id}`, () =>
      makesWatermarks(node)
        ? highest(node.generators.map(({ idleAt }) => idleAt ?? Infinity))
        : highest(node.inputs.map((input) => this.idleAt(input))),
    );
  }

  private remembered(question: string, answer: () => number): number {
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question) as number;
  }
}
