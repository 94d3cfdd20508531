// What charts.job says of each operator.
import { isWindowKind } from "../../plan/kinds.js";
import type { SourceInfo } from "../../tables/run.js";
import type { GeneratorRow } from "../../tables/sources.js";
import { isHeldByBatch, type Hold } from "../../tables/waiting/hold.js";
import {
  highestEventTimeOf,
  isOrigin,
  sourcesOf,
  upstreamOf,
  type JobGraph,
  type JobNode,
} from "../../tables/waiting/job-graph.js";
import { formatBytes } from "../../text/bytes.js";
import { about, formatCount } from "../../text/words.js";
import { LOOKS, PAPER } from "./palette.js";

/** A few words on a card. With a fill, they stand on a patch of that colour. */
export interface Fact {
  readonly text: string;
  readonly color?: string;
  readonly fill?: string;
}

export interface Card {
  readonly node: JobNode;
  /** Each group starts a line. A card with none is drawn small. */
  readonly facts: readonly (readonly Fact[])[];
  readonly isHolding: boolean;
}

const ROW_BY_ROW = ["calc", "map", "filter"];
/** Half the colour of skew: neither ink nor paper reads well on the whole of it. */
const SKEW_TINT = "#80cfb9";

export function cardOf(node: JobNode, graph: JobGraph, hold?: Hold): Card {
  const isHolding = hold?.path.includes(node) ?? false;
  const passesAll = ROW_BY_ROW.includes(node.kind) && node.recordsIn === node.recordsOut && !node.dropped;
  if (passesAll) return { node, facts: [], isHolding };
  const holder = hold?.origin === node && !isHeldByBatch(hold) && hold.generator;
  const facts = [
    [lagOf(node, graph), ...delayOf(node, hold), ...skewOf(node, graph), ...idlenessOf(node)],
    [...flowOf(node, graph), ...lossOf(node)],
    [...stateOf(node), ...waitingOf(node)],
    holder ? [holderOf(holder, node, graph)] : [],
  ];
  return { node, facts: facts.filter((group) => group.length > 0), isHolding };
}

function lagOf(node: JobNode, { nodes, nowMs }: JobGraph): Fact {
  // A run with an unknown operator has followed only the watermark that goes into it.
  const isUnknown = node.kind === "unknown";
  if (!isUnknown && nodes.some(({ kind }) => kind === "unknown")) return { text: "lag unknown" };
  const watermark = isUnknown ? node.inputWatermark : node.outputWatermark;
  if (watermark === null) return { text: "no watermark", fill: LOOKS.noWatermark.color };
  if (watermark === Infinity) return { text: "ended" };
  if (node.onClock && upstreamOf(node).some(({ kind, onClock }) => kind === "mini-batch" && onClock))
    return { text: "the clock as watermark" };
  const highest = highestEventTimeOf(node);
  if (highest !== -Infinity && watermark > highest) return { text: `${about(watermark - highest)} ahead of the data` };
  if (highest !== -Infinity) return { text: `lag ${about(highest - watermark)}` };
  const side = watermark > nowMs ? "ahead of" : "behind";
  return { text: `watermark ${about(Math.abs(nowMs - watermark))} ${side} the clock` };
}

function delayOf(node: JobNode, hold?: Hold): Fact[] {
  const { kind, watermarkDelay } = node;
  if (kind === "unknown") return [{ text: "delay unknown" }];
  if (watermarkDelay === null || watermarkDelay < 0) return [];
  const bound = `bound ${about(watermarkDelay)}`;
  if (isOrigin(node)) return [{ text: bound, fill: LOOKS.strategy.color }];
  const adds = (ms: number): Fact[] => (ms > 0 ? [{ text: `adds ${about(ms)}`, fill: LOOKS.operatorDelay.color }] : []);
  if (kind === "mini-batch")
    return adds(watermarkDelay).map((fact) => ({ ...fact, text: `adds up to ${about(watermarkDelay)}` }));
  if (kind !== "assigner") return adds(watermarkDelay);
  // What a second assigner adds depends on its rows too, and the explainer has measured it.
  return [{ text: bound }, ...adds(hold?.shares.find(({ operator }) => operator === node)?.ms ?? 0)];
}

/** A source that has stalled has a small lag of its own, so it also says how far it trails those that it meets. */
function skewOf(node: JobNode, { ends }: JobGraph): Fact[] {
  if (node.kind !== "source" || node.outputWatermark === null || node.outputWatermark === Infinity) return [];
  const met = ends.map(sourcesOf).filter((sources) => sources.includes(node));
  const leader = met.flat().reduce((a, b) => (highestEventTimeOf(b) > highestEventTimeOf(a) ? b : a), node);
  const skewMs = highestEventTimeOf(leader) - highestEventTimeOf(node);
  const isMostOfIt = Number.isFinite(skewMs) && skewMs > Math.max(0, highestEventTimeOf(node) - node.outputWatermark);
  return isMostOfIt ? [{ text: `${about(skewMs)} behind ${leader.name}`, fill: SKEW_TINT }] : [];
}

function idlenessOf({ generators }: JobNode): Fact[] {
  const idle = generators.filter(({ state }) => state === "idle").length;
  if (idle === 0) return [];
  const text = idle === generators.length ? "idle" : `${formatCount(idle)} idle`;
  return [{ text, color: PAPER, fill: LOOKS.idle.color }];
}

function flowOf({ kind, name, recordsIn, recordsOut, generators }: JobNode, { run }: JobGraph): Fact[] {
  if (kind === "source") {
    const source = run.info.sources.find((candidate) => candidate.name === name);
    const read = { text: recordsOut === null ? "records unknown" : `${formatCount(recordsOut)} read` };
    return source?.partitions ? [read, ...partitionsOf(source, generators)] : [read];
  }
  if (recordsOut === null) return [{ text: "records unknown" }];
  if (kind === "sink") return [{ text: `${formatCount(recordsOut)} written` }];
  if (recordsIn === null) return [{ text: "records in unknown" }, { text: `${formatCount(recordsOut)} out` }];
  return [{ text: `${formatCount(recordsIn)} in, ${formatCount(recordsOut)} out` }];
}

function partitionsOf({ partitions, reading }: SourceInfo, generators: readonly GeneratorRow[]): Fact[] {
  const facts: Fact[] = [{ text: formatCount(partitions, "partition") }];
  const finished = generators.filter(({ partition, watermark }) => partition !== null && watermark === Infinity).length;
  if (finished > 0 && finished < partitions) facts.push({ text: `${formatCount(finished)} finished` });
  const undiscovered = reading?.discovered?.filter(({ at }) => at === null).length;
  if (undiscovered) facts.push({ text: `${formatCount(undiscovered)} not discovered`, fill: LOOKS.undiscovered.color });
  return facts;
}

function lossOf({ kind, late, dropped, peakState }: JobNode): Fact[] {
  if (kind === "source") return [];
  if (dropped === null) return [{ text: "drops unknown" }];
  const facts: Fact[] = late ? [{ text: `${formatCount(late)} late` }] : [];
  if (dropped > 0) facts.push({ text: `${formatCount(dropped)} dropped`, color: PAPER, fill: LOOKS.dropped.color });
  else if (peakState !== 0) facts.push({ text: "none dropped" });
  return facts;
}

function stateOf({ kind, peakState, peakStateBytes }: JobNode): Fact[] {
  if (kind === "source" || peakState === 0) return [];
  if (peakState === null) return [{ text: "state unknown" }];
  const rows = { text: `peak state ${formatCount(peakState, "row")}` };
  return peakStateBytes === null ? [rows] : [rows, { text: `about ${formatBytes(peakStateBytes)}` }];
}

function waitingOf({ kind, pending, due, onClock }: JobNode): Fact[] {
  const held = onClock ? due : pending;
  if (held.length === 0 || !isWindowKind(kind)) return [];
  const windows = new Set(held.map(({ start, end }) => `${start} ${end}`));
  const text = `${formatCount(windows.size, "window")} waiting${onClock ? " for the clock" : ""}`;
  return [{ text, fill: LOOKS.pending.color }];
}

function holderOf({ partition, subtask, kind }: GeneratorRow, { name }: JobNode, { run }: JobGraph): Fact {
  const names = run.info.sources.find((source) => source.name === name)?.partitionNames;
  const holder = partition === null ? `subtask ${subtask}` : `partition ${names?.[partition] ?? partition}`;
  const text = kind === "none" ? "makes no watermarks" : `held by ${holder}`;
  return { text, color: PAPER, fill: LOOKS.holding.color };
}
