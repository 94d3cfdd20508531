import { rereadRows } from "../charts/read-again.js";
import { escapeMarkup } from "../charts/standalone-markup.js";
import { numbers } from "../../tables/columns.js";
import { totalsOf } from "../../tables/counts.js";
import { isKept } from "../../tables/kept.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import { printable } from "../../text/printable.js";
import { formatCount, percent } from "../../text/words.js";
import { formatDuration, formatInstant } from "../../time/format.js";
import { findingLines } from "./findings.js";
import { readingFacts, restartFacts } from "./history.js";
import { NO_MATH } from "./table.js";

type Fact = readonly [label: string, text: string];

function share(count: number, total: number): string {
  return count === 0 ? "0" : `${formatCount(count)} (${percent(count / total)})`;
}

function lagRange(run: Run): string {
  const lags = numbers(run.records, "lag");
  let [lowest, highest] = [Infinity, -Infinity];
  for (let row = 0; row < lags.length; row++) {
    const lag = lags[row];
    if (!Number.isFinite(lag)) continue;
    if (lag < lowest) lowest = lag;
    if (lag > highest) highest = lag;
  }
  if (lowest > highest) return "none: no record was read after a watermark";
  return `${formatDuration(lowest)} to ${formatDuration(highest)} (a record's event time minus the watermark)`;
}

function lastWatermark(run: Run): string {
  const watermarks = numbers(run.lag, "watermark");
  const last = watermarks.length > 0 ? watermarks[watermarks.length - 1] : NaN;
  if (Number.isNaN(last)) return run.info.restarts?.length ? "none since the last restart" : "none yet";
  return Number.isFinite(last) ? `${formatInstant(last)} UTC` : formatInstant(last);
}

function windowFacts(run: Run): Fact[] {
  const firings = isKept(run, "windows") ? run.windows.numRows() : 0;
  let [pending, waiting] = [0, 0];
  if (run.pending.numRows() > 0) {
    const [starts, ends, counts] = ["start", "end", "count"].map((name) => numbers(run.pending, name));
    // A sort, a temporal join or a timer lists what it waits for as a window of one millisecond.
    for (let row = 0; row < starts.length; row++) {
      if (ends[row] - starts[row] === 1) waiting += counts[row];
      else pending++;
    }
  }
  const what = waiting === 1 ? "row or timer" : "rows or timers";
  const releaser = run.info.onClock ? "the watermark or the clock" : "the watermark";
  const waits: Fact[] =
    waiting > 0 ? [["Waiting", `${formatCount(waiting)} ${what}, until ${releaser} gets there`]] : [];
  if (firings + pending === 0) return waits;
  if (!isKept(run, "windows")) return [["Windows", `${formatCount(pending)} pending`], ...waits];
  return [["Windows", `${describeFirings(run)}, ${formatCount(pending)} pending`], ...waits];
}

function describeFirings({ windows }: Run): string {
  const counts = { early: 0, "on-time": 0, late: 0, again: 0 };
  const firing = windows.getter("firing");
  for (let row = 0; row < windows.numRows(); row++) counts[firing(row) as keyof typeof counts]++;
  const parts = [`${formatCount(counts["on-time"])} fired`];
  if (counts.again > 0) parts.push(`${formatCount(counts.again)} fired again`);
  const others = counts.early + counts.late;
  if (others > 0) parts.push(formatCount(others, counts.early > 0 ? "early or late firing" : "late firing"));
  return parts.join(", ");
}

function outputFacts(run: Run): Fact[] {
  if (!isKept(run, "output") || !run.output || run.output === run.records) return [];
  return [["Output", formatCount(run.output.numRows(), "row")]];
}

function recordFacts(run: Run): Fact[] {
  const { records, late, dropped } = totalsOf(run);
  const kept = isKept(run, "records");
  const results = kept ? run.dropped.numRows() - dropped : 0;
  const more = results > 0 ? `, and ${formatCount(results, "result")} of an earlier operator` : "";
  const reread = kept ? rereadRows(run)?.reduce((sum, flag) => sum + flag, 0) : undefined;
  const again = reread ? `, of which ${formatCount(reread)} read again` : "";
  return [
    ["Records", `${formatCount(records)}${again}${kept ? "" : ", not kept"}`],
    ["Late", `${share(late, records)} at or behind the watermark`],
    ["Dropped", `${share(dropped, records)} discarded by an operator${more}`],
    ...(kept ? [["Lag", lagRange(run)] as const] : measured(run, "Lag", "eventTimeLag", "the highest event time")),
  ];
}

function describeSource({ name, partitions, parallelism, strategy }: SourceInfo): string {
  return `${name}: ${formatCount(partitions, "partition")}, ${formatCount(parallelism, "subtask")}, ${strategy}`;
}

function measured(run: Run, label: string, column: string, meaning: string): Fact[] {
  const lags = Float64Array.from(numbers(run.lag, column)).filter(Number.isFinite).sort();
  if (lags.length === 0) return [];
  const [lowest, median, highest] = [0, lags.length >> 1, lags.length - 1].map((at) => formatDuration(lags[at]));
  // A simulated run is sampled at its peaks and troughs, whose median says nothing.
  const middle = run.info.observed ? `, median ${median}` : "";
  return [[label, `${lowest} to ${highest}${middle} (${meaning} minus the watermark)`]];
}

/** Only what was seen: an observed run's empty tables do not mean that nothing was dropped or fired. */
function observedFacts(run: Run): Fact[] {
  const { start, end, sources } = run.info;
  const { records: total, late } = totalsOf(run);
  return [
    ["Run", `${formatDuration(end - start)} from ${formatInstant(start)} UTC`],
    ...sources.map(({ name, strategy }): Fact => ["Source", `${name}, ${strategy}`]),
    [total > 0 ? "Records" : "Samples", formatCount(run.lag.numRows())],
    ...(total > 0 ? [["Late", `${share(late, total)} at or behind the watermark`] as const] : []),
    ...measured(run, "Event-time lag", "eventTimeLag", "the highest event time"),
    ...measured(run, "Processing lag", "processingLag", "the clock"),
    ["Last watermark", lastWatermark(run)],
    ...findingLines(run, "fluent"),
    ...run.assumptions.map((assumption): Fact => ["Assumed", assumption]),
  ];
}

function factsOf(run: Run): Fact[] {
  if (run.info.observed) return observedFacts(run).map(([label, text]) => [label, printable(text)]);
  const { platform, confluentRules, seed, start, end, sources } = run.info;
  const facts: Fact[] = [
    [
      "Run",
      `${formatDuration(end - start)} from ${formatInstant(start)} UTC, platform ${confluentRules ?? platform}, seed ${seed}`,
    ],
    ...sources.map((source): Fact => ["Source", describeSource(source)]),
    ...readingFacts(run),
    ...restartFacts(run),
    ...recordFacts(run),
    ["Last watermark", lastWatermark(run)],
    ...windowFacts(run),
    ...outputFacts(run),
    ...findingLines(run, "fluent"),
    ...run.assumptions.map((assumption): Fact => ["Assumed", assumption]),
  ];
  return facts.map(([label, text]) => [label, printable(text)]);
}

export function runToHtml(run: Run): string {
  const left = 'style="text-align:left"';
  const rows = factsOf(run).map(
    ([label, text]) => `<tr><th ${left}>${label}</th><td ${left}>${escapeMarkup(text)}</td></tr>`,
  );
  return `<table ${NO_MATH} style="margin-left:0"><tbody>${rows.join("")}</tbody></table>`;
}

export function runToText(run: Run): string {
  const facts = factsOf(run);
  const width = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, text]) => `${label.padEnd(width)}  ${text}`).join("\n");
}
