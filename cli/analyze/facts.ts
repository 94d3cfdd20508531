import { formatCount, formatDuration, formatInstant, listed, percent, printable } from "../../lib/ground.js";
import type { Analysis } from "../../lib/index.js";
import { clip } from "../../lib/internal.js";

export type Fact = readonly [label: string, text: string];
type PartitionDisorder = Analysis["byPartition"][number];

const QUANTILES = ["p50", "p95", "p99", "max"] as const;
const MAX_LISTED = 12;

const duration = (ms: number | null) => (ms === null ? "-" : formatDuration(ms));
const spread = (values: Analysis["outOfOrderness"]) =>
  QUANTILES.map((name) => `${name} ${duration(values[name])}`).join(", ");

function share(count: number, total: number): string {
  return count === 0 ? "0" : `${formatCount(count)} (${percent(count / total)})`;
}

function labelOf({ source, partition, name }: PartitionDisorder, { byPartition }: Analysis): string {
  const severalSources = byPartition[0].source !== byPartition.at(-1)!.source;
  return clip(`${severalSources ? `${source} ` : ""}${partition}${name === null ? "" : ` (${name})`}`);
}

/** The summary as labelled lines, which the terminal and the report share. */
export function factsOf(analysis: Analysis): Fact[] {
  const { kind, records, partitions, skipped, tombstones, outOfOrder, outOfOrderness, late, dropped } = analysis;
  const { windows, strategy, start, end } = analysis;
  const observed = kind === "observed";
  const empty = observed ? [] : analysis.byPartition.filter((one) => one.records === 0);
  const span = `over ${formatDuration(end - start)} from ${formatInstant(start)} UTC`;
  const facts: (Fact | false | null)[] = [
    observed
      ? [
          "Observed",
          `${records > 0 ? formatCount(records, "record") : "a job's watermarks, without its records,"} ${span}`,
        ]
      : ["Records", `${formatCount(records)} in ${formatCount(partitions, "partition")}${records ? `, ${span}` : ""}`],
    skipped > 0 && ["Skipped", formatCount(skipped, "bad row")],
    tombstones > 0 && ["Tombstones", formatCount(tombstones)],
    empty.length > 0 && [
      "Empty",
      `partition${empty.length > 1 ? "s" : ""} ${listed(
        empty.map((one) => labelOf(one, analysis)),
        MAX_LISTED,
      )}`,
    ],
    outOfOrderness.max !== null && [
      "Out of order",
      `${share(outOfOrder, records)} behind the highest event time of their partition`,
    ],
    outOfOrderness.max !== null && ["Out-of-orderness", spread(outOfOrderness)],
    !observed && ["Strategy", `${strategy}, platform ${analysis.platform}`],
    kind === "capture" && ["Emission", describeEmission(strategy)],
    records > 0 && ["Late", `${share(late, records)} at or behind the watermark`],
    (windows !== null || dropped > 0) && ["Dropped", `${share(dropped, records)} discarded as too late`],
    windows && [
      "Windows",
      `${formatCount(windows.fired)} fired, ` +
        (windows.lateFirings > 0 ? `${formatCount(windows.lateFirings, "late firing")}, ` : "") +
        `${formatCount(windows.pending)} still open`,
    ],
    ...watermarkFacts(analysis),
  ];
  return facts.filter((fact) => !!fact).map(([label, text]) => [label, printable(text)]);
}

function describeEmission(strategy: string): string {
  return /emitOnEvent|on each event/.test(strategy)
    ? "on every event, so no timer decides what is late. Flink's default is --emit-every 200ms"
    : "periodic, so what is late also depends on when each record arrived";
}

function watermarkFacts(analysis: Analysis): (Fact | null)[] {
  const { last, ended, heldBy, heldBySource, eventTimeLag, processingLag } = analysis.watermark;
  const holder = analysis.byPartition.find(({ source, partition }) => source === heldBySource && partition === heldBy);
  const held = holder && analysis.partitions > 1 ? `, held by partition ${labelOf(holder, analysis)}` : "";
  const lag = ({ max, last }: { max: number; last: number }, what: string): Fact => [
    "Watermark lag",
    `at most ${duration(max)} behind ${what}, ${duration(last)} at the end`,
  ];
  return [
    eventTimeLag ? lag(eventTimeLag, "the highest event time") : processingLag && lag(processingLag, "the clock"),
    ["Last watermark", ended ? "end of time" : `${last === null ? "none" : `${formatInstant(last)} UTC`}${held}`],
  ];
}

/** A header and up to `limit` rows, or nothing if one row would only repeat the summary. */
export function partitionTable(analysis: Analysis, limit: number): { rows: string[][]; note: string | null } {
  const { byPartition } = analysis;
  if (byPartition.length < 2 || byPartition.every(({ records }) => records === 0)) return { rows: [], note: null };
  const worst = byPartition.toSorted((a, b) => (b.outOfOrderness.max ?? -1) - (a.outOfOrderness.max ?? -1));
  const shown = new Set(worst.slice(0, limit));
  const rows = byPartition
    .filter((one) => shown.has(one))
    .map((one) => [
      labelOf(one, analysis),
      ...[one.records, one.outOfOrder].map((count) => formatCount(count)),
      ...QUANTILES.map((name) => duration(one.outOfOrderness[name])),
      formatCount(one.late),
    ]);
  const note = `These are the ${limit} most out of order of ${formatCount(byPartition.length)}. --json lists them all.`;
  return {
    rows: [["Partition", "Records", "Out of order", ...QUANTILES, "Late"], ...rows],
    note: byPartition.length > limit ? note : null,
  };
}
