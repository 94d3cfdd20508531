import type { RestartInfo } from "../../plan/history.js";
import { numbers } from "../columns.js";
import type { Run, SourceInfo } from "../run.js";
import type { WaitRow } from "../windows.js";
import { firstRowFrom, restartBeforeFiring, type Span } from "./history.js";
import type { DelaySplit, Share } from "./hold.js";
import { isOrigin, neededBefore, sourceInfosOf, sourcesOf, type JobGraph, type JobNode } from "./job-graph.js";

/** Why a window fired when it did. The split is of the time from the window's end to its firing, less `arrivalMs`. */
export interface FiringDelay {
  readonly split: DelaySplit;
  /** From the event time that was needed until the clock at which the first record with such a time was read. */
  readonly arrivalMs: number;
  /** The partition that the watermark waited for last, if the tables show one. */
  readonly last?: { readonly source: string; readonly partition: number };
}

/** One way from the window up to where a watermark starts, and the watermark that the window needed there. */
interface Route {
  readonly origin: JobNode;
  readonly shares: readonly Share[];
  readonly neededMs: number;
}

/** How one partition, or an assigner, stopped holding the window back. */
interface Release {
  readonly route: Route;
  readonly source: string;
  readonly partition: number | null;
  /** When its watermark got there, or it went idle. */
  readonly atMs: number;
  /** The record that took its watermark there. One that went idle has none. */
  readonly record?: { readonly boundMs: number; readonly readAt: number };
}

/**
 * The watermark had to pass the window's end, so a record had to pass it by the bound and the operators' delays. From
 * the first such record on, the wait for the watermark to be emitted is emission, and the wait for others is skew.
 * `null` if the tables do not show that, or a restart came between the window's end and its firing.
 */
export function firingDelayOf(graph: JobGraph, window: WaitRow): FiringDelay | null {
  const operator = graph.node(window.operator);
  const firedAt = window.firedAt as number;
  if (operator.kind === "unknown") return null;
  const restart = restartBeforeFiring(graph.run.info, firedAt);
  if (restart && wasDelayedBy(restart, graph, window)) return null;
  const span = { from: restart?.resumedAt ?? -Infinity, to: firedAt };
  const routes = routesOf(graph, operator, window.end - 1, span);
  const releases = routes.flatMap((route) => releasesOf(graph.run, route, span));
  const byRecord = releases.flatMap(({ record, ...release }) => (record ? { ...release, ...record } : []));
  if (byRecord.length === 0) return null;
  const slowest = byRecord.reduce((a, b) => (b.atMs > a.atMs || (b.atMs === a.atMs && b.readAt > a.readAt) ? b : a));
  const { route, boundMs, readAt } = slowest;
  const names = sourcesOf(operator).map(({ name }) => name);
  const firstAt = firstReadAt(graph.run, names, route.neededMs + boundMs, { ...span, to: readAt }) ?? readAt;

  // A second assigner has an emission of its own.
  const emittedAt = route.shares.some((share) => share.operator.kind === "assigner") ? firedAt : slowest.atMs;
  const emissionMs = emittedAt - readAt;
  const skewMs = firedAt - firstAt - emissionMs;
  const totalMs = route.shares.reduce((sum, { ms }) => sum + ms, boundMs + skewMs + emissionMs);
  const last = emittedAt === firedAt ? slowest : releases.find(({ atMs }) => atMs === firedAt);
  return {
    split: { totalMs, shares: route.shares, boundMs, skewMs, emissionMs },
    arrivalMs: firedAt - window.end - totalMs,
    last: last?.partition == null ? undefined : { source: last.source, partition: last.partition },
  };
}

/** When an operator's inputs first had a watermark after a restart, or Infinity. */
export function firstWatermarkAt({ progress }: Run, { inputs }: JobNode, { at, resumedAt }: RestartInfo): number {
  const operator = progress.getter("operator");
  const [times, watermarks] = ["processingTime", "outputWatermark"].map((name) => numbers(progress, name));
  for (let row = firstRowFrom(times, Math.max(resumedAt, at + 1)); row < times.length; row++)
    if (!Number.isNaN(watermarks[row]) && operator(row) === inputs[0].id) return times[row];
  return Infinity;
}

/** Whether it waited for the first new watermark, or a record from after its end had come before the job resumed. */
export function wasDelayedBy(restart: RestartInfo, graph: JobGraph, { operator, end, firedAt }: WaitRow): boolean {
  const { run } = graph;
  const { resumedAt } = restart;
  if (firstWatermarkAt(run, graph.node(operator), restart) === firedAt) return true;
  const eventTimes = numbers(run.records, "eventTime");
  const arrivals = numbers(run.records, "arrivalTime");
  const times = numbers(run.records, "processingTime");
  for (let row = 0; row < times.length && times[row] <= (firedAt as number); row++) {
    // What was there before the job first started has waited for the reader, and not for the restart.
    const hadCome = times[row] < resumedAt || (arrivals[row] < resumedAt && arrivals[row] >= run.info.start);
    if (hadCome && eventTimes[row] >= end) return true;
  }
  return false;
}

/** To each origin, the route that needs the highest watermark. */
function routesOf(graph: JobGraph, operator: JobNode, neededMs: number, span: Span): Route[] {
  const routes = new Map<JobNode, Route>([[operator, { origin: operator, shares: [], neededMs }]]);
  for (const node of [...graph.nodes].reverse()) {
    const route = routes.get(node);
    if (!route || isOrigin(node)) continue;
    const ms = node === operator ? 0 : delayOf(graph.run, node, route.neededMs, span);
    const shares = ms > 0 ? [...route.shares, { operator: node, ms }] : route.shares;
    for (const input of node.inputs) {
      const next = { origin: input, shares, neededMs: route.neededMs + ms };
      if (next.neededMs > (routes.get(input)?.neededMs ?? -Infinity)) routes.set(input, next);
    }
  }
  return [...routes.values()].filter(({ origin }) => isOrigin(origin));
}

/** A second assigner needs a row that is past its bound, and after a window, that is the next result. */
function delayOf(run: Run, node: JobNode, neededMs: number, span: Span): number {
  const { waits } = run;
  const delayMs = node.watermarkDelay ?? 0;
  if (node.kind === "mini-batch")
    return neededBefore({ ...node, outputWatermark: outputBelow(run, node, neededMs, span) }, neededMs) - neededMs;
  if (node.kind !== "assigner") return delayMs;
  let feeder = node.inputs[0];
  while (feeder.kind === "map" || feeder.kind === "filter") feeder = feeder.inputs[0];
  const operator = waits.getter("operator");
  const ends = numbers(waits, "end");
  let nextMs = Infinity;
  for (let row = 0; row < ends.length; row++) {
    if (ends[row] - 1 > neededMs + delayMs && operator(row) === feeder.id) nextMs = Math.min(nextMs, ends[row] - 1);
  }
  return nextMs === Infinity ? delayMs : nextMs - neededMs;
}

/** The last watermark that a node sent before it reached `neededMs`. */
function outputBelow({ progress }: Run, { id }: JobNode, neededMs: number, span: Span): number {
  const times = numbers(progress, "processingTime");
  const operator = progress.getter("operator");
  const watermarks = numbers(progress, "outputWatermark");
  let last = -Infinity;
  for (let row = firstRowFrom(times, span.from); times[row] <= span.to; row++)
    if (watermarks[row] < neededMs && operator(row) === id) last = watermarks[row];
  return last;
}

function releasesOf(run: Run, route: Route, span: Span): Release[] {
  const { origin } = route;
  const sources = sourceInfosOf(run, origin);
  if (origin.kind === "source") return partitionReleases(run, route, sources[0], span);
  // The tables do not say which of an assigner's subtasks a record went to.
  if (origin.generators.length > 1 || origin.generators[0].kind !== "bounded") return [];
  const boundMs = origin.watermarkDelay ?? 0;
  const names = sources.map(({ name }) => name);
  const readAt = firstReadAt(run, names, route.neededMs + boundMs, span);
  if (readAt === undefined) return [];
  const atMs = Math.max(readAt, Math.min(span.to, outputReachedAt(run, origin, route.neededMs, span)));
  return [{ route, source: names[0], partition: null, atMs, record: { boundMs, readAt } }];
}

function outputReachedAt({ progress }: Run, { id }: JobNode, neededMs: number, span: Span): number {
  const times = numbers(progress, "processingTime");
  const operator = progress.getter("operator");
  const watermarks = numbers(progress, "outputWatermark");
  for (let row = firstRowFrom(times, span.from); row < times.length; row++)
    if (watermarks[row] >= neededMs && operator(row) === id) return times[row];
  return Infinity;
}

/** Each partition let go with the record that its watermark needed, or by going idle. */
function partitionReleases(run: Run, route: Route, source: SourceInfo, span: Span): Release[] {
  const { reachedAt, idleSince } = partitionHistory(run, source, route.neededMs, span);
  const sourceOf = run.records.getter("source");
  const partitions = numbers(run.records, "partition");
  const eventTimes = numbers(run.records, "eventTime");
  const times = numbers(run.records, "processingTime");
  const fixedMs = source.bound;
  const records = new Map<number, Release["record"]>();
  for (let row = firstRowFrom(times, span.from); times[row] <= span.to; row++) {
    const partition = partitions[row];
    const marginMs = eventTimes[row] - route.neededMs;
    if (marginMs < 0 || times[row] > reachedAt[partition] || sourceOf(row) !== source.name) continue;
    const known = records.get(partition);
    // A bound that varies was as wide as the highest event time that the partition had needed by then.
    const counts = fixedMs === null ? marginMs > (known?.boundMs ?? -1) : !known && marginMs >= fixedMs;
    if (counts) records.set(partition, { boundMs: fixedMs ?? marginMs, readAt: times[row] });
  }
  return Array.from(reachedAt, (atMs, partition): Release => {
    const place = { route, source: source.name, partition };
    return atMs === Infinity
      ? { ...place, atMs: idleSince[partition] }
      : { ...place, atMs, record: records.get(partition) };
  });
}

/** By partition, within `span`: when its watermark reached `neededMs`, and since when it has been idle. */
function partitionHistory({ watermarks }: Run, source: SourceInfo, neededMs: number, span: Span) {
  const reachedAt = new Float64Array(source.partitions).fill(Infinity);
  const idleSince = new Float64Array(source.partitions).fill(Infinity);
  const [sourceOf, stateOf] = ["source", "state"].map((name) => watermarks.getter(name));
  const [times, partitions, values] = ["processingTime", "partition", "watermark"].map((name) =>
    numbers(watermarks, name),
  );
  for (let row = firstRowFrom(times, span.from); times[row] <= span.to; row++) {
    const partition = partitions[row];
    if (Number.isNaN(partition) || sourceOf(row) !== source.name) continue;
    reachedAt[partition] = values[row] >= neededMs ? Math.min(reachedAt[partition], times[row]) : Infinity;
    idleSince[partition] = stateOf(row) === "idle" ? Math.min(idleSince[partition], times[row]) : Infinity;
  }
  return { reachedAt, idleSince };
}

/** When the first record with at least this event time was read from one of these sources, within `span`. */
function firstReadAt({ records }: Run, sources: string[], eventTime: number, span: Span): number | undefined {
  const sourceOf = records.getter("source");
  const [eventTimes, times] = ["eventTime", "processingTime"].map((name) => numbers(records, name));
  for (let row = firstRowFrom(times, span.from); times[row] <= span.to; row++) {
    if (eventTimes[row] >= eventTime && sources.includes(sourceOf(row) as string)) return times[row];
  }
  return undefined;
}
