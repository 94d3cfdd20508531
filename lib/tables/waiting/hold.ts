import { dissect } from "../../engine/trace/anatomy.js";
import type { RestartInfo } from "../../plan/history.js";
import type { SourceInfo } from "../run.js";
import type { GeneratorRow } from "../sources.js";
import { Forecast } from "./forecast.js";
import { stallsOf } from "./history.js";
import {
  firstUpstream,
  highestEventTimeOf,
  isOrigin,
  neededBefore,
  neededBy,
  sourceInfosOf,
  sourcesOf,
  type JobGraph,
  type JobNode,
} from "./job-graph.js";

/** How much of a delay is one operator's doing. */
export interface Share {
  readonly operator: JobNode;
  readonly ms: number;
}

/** A delay by cause. The parts add up to `totalMs`. */
export interface DelaySplit {
  readonly totalMs: number;
  readonly shares: readonly Share[];
  readonly boundMs: number;
  readonly skewMs: number;
  readonly emissionMs: number;
}

/** A watermark, which is -Infinity before the first, and the one that something waits for. */
export interface Gap {
  readonly watermark: number;
  readonly neededMs: number;
}

/** What keeps an operator's watermark where it is. */
export interface Hold extends Gap {
  readonly operator: JobNode;
  /** From the operator up to the source or assigner that makes its watermark. */
  readonly path: readonly JobNode[];
  /** The operators on that path that delay the watermark, nearest first. */
  readonly shares: readonly Share[];
  /** The same gap, ahead of those operators. */
  readonly upstream: Gap;
  /** The last of the path. */
  readonly origin: JobNode;
  /** Its generator that warrants the lowest watermark, or `null` if all are idle. */
  readonly generator: GeneratorRow | null;
  /** How far the watermark is behind the highest event time read, if there is a watermark. */
  readonly split: DelaySplit | null;
  /** When the clock alone will have brought the watermark that is needed. Infinity unless that is certain. */
  readonly releasedAt: number;
  /** Set if it is certain that the clock alone will not. Where idleness decides, neither may be certain. */
  readonly needsRecords: boolean;
  /** Set if the watermark has passed a window that has not fired: the run lacks an operator between the two. */
  readonly isUnseen: boolean;
  /** The last restart. The generators know nothing from before it. */
  readonly restart?: RestartInfo;
  /** Set if the run ends before the job has resumed from that. */
  readonly isDown: boolean;
  /** Set if back pressure slows or stops an idle clock on the way, so that when it runs out is not known. */
  readonly isIdlenessUnknown: boolean;
  /** The first source at or before the origin. */
  readonly source?: SourceInfo;
}

/** The holds of the last operators that have something waiting, at or before these nodes. */
export function holdsBefore(graph: JobGraph, ends: readonly JobNode[]): Hold[] {
  return firstUpstream(ends, ({ pending }) => pending.length > 0).map((operator) => holdOf(graph, operator));
}

/** Walks upstream from an operator that waits for the watermark `wantedMs`, always to the input that is lowest. */
export function holdOf(graph: JobGraph, operator: JobNode, wantedMs = neededBy(operator)): Hold {
  const forecast = new Forecast(graph);
  let watermark = (isOrigin(operator) ? operator.outputWatermark : operator.inputWatermark) ?? -Infinity;
  // A row or a timer that came late is released by the next watermark.
  const neededMs = Math.max(wantedMs, watermark + 1);
  const path = [operator];
  const shares: Share[] = [];
  let upstream: Gap = { watermark, neededMs };
  let node = operator;
  while (!isOrigin(node)) {
    node = lowestInput(node, forecast);
    path.push(node);
    if (isOrigin(node)) break;
    const before = node.inputWatermark ?? -Infinity;
    if (node.kind === "mini-batch" && node.onClock) {
      // After it the watermark is the clock, so the one to account for is the one that it replaces.
      watermark = before;
      upstream = { ...upstream, watermark };
      continue;
    }
    const ms = delayOf(node);
    const neededThere = neededBefore(node, upstream.neededMs);
    if (ms === 0 && neededThere === upstream.neededMs && node.kind !== "assigner") continue;
    shares.push({ operator: node, ms });
    upstream = { watermark: before, neededMs: Math.max(neededThere, before + 1) };
  }

  const generator = lowestOf(forecast.activeGenerators(node), ({ warranted }) => warranted ?? -Infinity) ?? null;
  const measured = generator ?? lowestOf(node.generators, ({ warranted }) => -(warranted ?? -Infinity));
  const restart = graph.run.info.restarts?.at(-1);
  const isDown = restart !== undefined && graph.nowMs < restart.resumedAt;
  // An operator that has its watermark from a snapshot trails no partition.
  const isRestored = restart !== undefined && (node.outputWatermark ?? -Infinity) < watermark;
  const releasedAt = neededMs === Infinity || isDown ? Infinity : forecast.inputReachesAt(operator, neededMs);
  const isIdlenessUnknown = sourcesOf(operator).some((source) => slowsIdleClock(graph, source, releasedAt));
  const needsIdleness = (generator?.warranted ?? -Infinity) < upstream.neededMs;
  return {
    operator,
    watermark,
    neededMs,
    path,
    shares,
    upstream,
    origin: node,
    generator,
    split: isRestored ? null : splitOf(operator, watermark, shares, measured),
    releasedAt: isIdlenessUnknown && needsIdleness ? Infinity : releasedAt,
    needsRecords: !isIdlenessUnknown && forecast.inputNeedsRecords(operator, neededMs),
    isUnseen: operator.kind === "unknown" && operator.pending.some(({ isWindow, end }) => isWindow && end <= watermark),
    restart,
    isDown,
    isIdlenessUnknown,
    source: sourceInfosOf(graph.run, node)[0],
  };
}

/** Whether a source has an idle timeout, and is back-pressured now or will be before `untilMs`. */
function slowsIdleClock({ run, nowMs }: JobGraph, node: JobNode, untilMs: number): boolean {
  const [source] = sourceInfosOf(run, node);
  if (source?.idleTimeout === undefined) return false;
  if (source.reading?.backPressure === true) return (node.reader?.unread ?? 0) > 0;
  return stallsOf(source).some(({ from, to }) => to > nowMs && from <= (untilMs === Infinity ? nowMs : untilMs));
}

/** Whether the watermark at the origin is high enough, and only a mini-batch keeps it from the operator. */
export function isHeldByBatch({ path, upstream, neededMs }: Hold): boolean {
  const delaying = path.slice(1, -1).filter(({ watermarkDelay }) => watermarkDelay);
  return delaying.length > 0 && delaying.every(({ kind }) => kind === "mini-batch") && upstream.watermark >= neededMs;
}

/** With every input idle none holds the watermark back, and the lag left is that of the one furthest ahead. */
function lowestInput(node: JobNode, forecast: Forecast): JobNode {
  const lowest = lowestOf(forecast.activeInputs(node), (input) => forecast.warranted(input));
  return lowest ?? (lowestOf(node.inputs, (input) => -forecast.warranted(input)) as JobNode);
}

/** An assigner is also behind by however far its last row is behind the watermark that released it. */
function delayOf({ kind, inputWatermark, outputWatermark, watermarkDelay }: JobNode): number {
  const measured = (inputWatermark ?? NaN) - (outputWatermark ?? NaN);
  if (kind === "mini-batch") return Number.isFinite(measured) ? measured : 0;
  return kind === "assigner" && Number.isFinite(measured) ? measured : (watermarkDelay ?? 0);
}

function splitOf(
  operator: JobNode,
  watermark: number,
  shares: readonly Share[],
  measured: GeneratorRow | undefined,
): DelaySplit | null {
  const highest = highestEventTimeOf(operator);
  const totalMs = highest - watermark;
  if (!measured || !Number.isFinite(totalMs)) return null;
  const beforeOperators = shares.reduce((time, { ms }) => time + ms, watermark);
  const parts = dissect(highest, beforeOperators, measured.highestEventTime ?? NaN, measured.warranted ?? -Infinity);
  return { totalMs, shares, boundMs: parts.strategy, skewMs: parts.skew, emissionMs: parts.emission };
}

/** The first, in a tie. */
function lowestOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): Item | undefined {
  let lowest: Item | undefined;
  for (const item of items) if (lowest === undefined || valueOf(item) < valueOf(lowest)) lowest = item;
  return lowest;
}
