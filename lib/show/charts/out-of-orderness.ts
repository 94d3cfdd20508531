import * as Plot from "@observablehq/plot";
import { checkKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { briefDuration, formatCount } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { logDurationTicks } from "./axes.js";
import { bounds } from "./bounds.js";
import { chartWidth, draw } from "./figure.js";
import { LATE_KEPT, lateLook, type Lateness } from "./lateness.js";
import { boxes } from "./marks.js";
import type { Chart, ChartOptions } from "./options.js";
import { LOOKS, PAPER } from "./palette.js";
import { describeView } from "./subtitle.js";
import { column, resolveView, rowsInView, type View } from "./view.js";
import { formatShare } from "./wording.js";

// From the bottom up: on a logarithmic scale, only what is at the bottom of a stack can be read off.
const KINDS = [LOOKS.dropped, LATE_KEPT, LOOKS.onTime];

interface Histogram extends Lateness {
  /** Bin `i` holds the values above `edges[i]`, up to and including `edges[i + 1]`. The first holds zero. */
  readonly edges: number[];
  /** For each of KINDS, the count in each bin. */
  readonly counts: Float64Array[];
  readonly highest: number;
  readonly p95: number;
}

/** How far records were behind the highest event time of their partition, with the bound drawn in. */
export function outOfOrderness(run: Run, options: ChartOptions = {}): Chart {
  const view = resolveView("outOfOrderness", run, options);
  checkKept("charts.outOfOrderness", run, ["records"]);
  const rules = bounds(run);
  const histogram = count(
    view,
    rules.map(({ value }) => value),
  );
  const { edges, counts, records, highest, p95 } = histogram;
  const upTo = (kinds: number, bin: number): number => counts.slice(0, kinds).reduce((sum, kind) => sum + kind[bin], 0);
  const totals = edges.slice(1).map((_, bin) => upTo(KINDS.length, bin));
  const bars = KINDS.map((_, kind) =>
    totals
      .map((_, bin) => ({ x1: edges[bin], x2: edges[bin + 1], y1: upTo(kind, bin), y2: upTo(kind + 1, bin) }))
      .filter(({ y1, y2 }) => y2 > y1),
  );
  const [right, top] = [edges[edges.length - 1] * 1.3, Math.max(5, ...totals) * 2];
  const oneBound = rules.length === 1 && run.info.sources.every(({ bound }) => bound !== null);
  const beyond = totals.reduce((sum, total, bin) => (edges[bin] >= rules[0]?.value ? sum + total : sum), 0);
  const onRight = (value: number): boolean => Math.log1p(value) > 0.6 * Math.log1p(right);
  return draw(
    {
      title:
        records > 0
          ? `Out-of-orderness: 95% within ${briefDuration(p95)}, at most ${briefDuration(highest)}`
          : "Out-of-orderness",
      subtitle: describeView(view, histogram, "no records"),
      empty: records === 0 && (view.zoomed ? "No records in this stretch" : "No records"),
      layers: [
        {
          marks: KINDS.map((look, kind) => boxes(bars[kind], look, { stroke: PAPER, "stroke-width": 0.5 })),
          legend: KINDS.map((look) => (look === LATE_KEPT ? lateLook(view) : look))
            .map((look, kind) => bars[kind].length > 0 && { ...look, shape: "box" as const })
            .reverse(),
        },
        {
          marks: [
            Plot.ruleY([0], { strokeOpacity: 0.5 }),
            Plot.ruleX(rules, { x: "value", stroke: LOOKS.bound.color, strokeDasharray: "4 2", clip: true }),
            rules.slice(0, 8).map(({ value, label }, i) => {
              const side = onRight(value)
                ? ({ dx: -5, textAnchor: "end" } as const)
                : ({ dx: 5, textAnchor: "start" } as const);
              return Plot.text([label], { x: value, frameAnchor: "top", dy: 14 * i, ...side });
            }),
          ],
          legend: [rules.length > 0 && LOOKS.bound],
          notes: [
            records > 0 &&
              oneBound &&
              `Beyond the bound: ${formatCount(beyond, "record")} (${formatShare(beyond / records)}).`,
            run.info.sources.some(({ afterSource }) => afterSource) &&
              "After the source, partitions are mixed, so a record can be late although it is in order in its own.",
            !!run.info.restarts?.some(({ readAgain }) => readAgain > 0) &&
              "A record that was read again after a failover counts each time.",
            rules.length === 0 && "The strategy has no fixed bound to draw.",
          ],
        },
      ],
      plot: {
        marginLeft: 72,
        x: {
          type: "symlog",
          domain: [-1, right],
          ticks: logDurationTicks([0, right], (chartWidth(options) - 110) / 36),
          tickFormat: formatDuration,
          label: "Behind the partition's highest event time (duration, log scale)",
        },
        y: {
          type: "symlog",
          domain: [0, top],
          ticks: [0, ...Array.from({ length: Math.floor(Math.log10(top)) + 1 }, (_, power) => 10 ** power)],
          tickFormat: (count: number) => formatCount(count),
          grid: true,
          label: "Records (log scale)",
        },
      },
    },
    options,
  );
}

function count(view: View, limits: readonly number[]): Histogram {
  const names = ["processingTime", "outOfOrderness", "late", "dropped"];
  const [times, values, isLate, isDropped] = names.map((name) => column(view.run.records, name));
  const [first, end] = rowsInView(times, view);
  let highest = 0;
  for (let row = first; row < end; row++) if (values[row] > highest && values[row] < Infinity) highest = values[row];
  const edges = binEdges(Math.max(10, highest, ...limits), limits);
  const counts = KINDS.map(() => new Float64Array(edges.length - 1));
  const binOf = binFinder(edges);
  let late = 0;
  for (let row = first; row < end; row++) {
    late += Number(isLate[row] === 1);
    counts[isDropped[row] === 1 ? 0 : 2 - Number(isLate[row] === 1)][binOf(values[row])]++;
  }
  const dropped = counts[0].reduce((sum, count) => sum + count);
  // The quantile is exact, and only the bin it falls in has to be sorted.
  let [rank, bin] = [Math.ceil(0.95 * (end - first)), 0];
  const size = (): number => counts.reduce((sum, kind) => sum + kind[bin], 0);
  for (; rank > size(); bin++) rank -= size();
  const members = new Float64Array(bin > 0 ? size() : 0);
  const [above, upTo] = [edges[bin], edges[bin + 1]];
  for (let row = first, found = 0; found < members.length && row < end; row++) {
    if (values[row] > above && values[row] <= upTo) members[found++] = values[row];
  }
  return { edges, counts, highest, p95: members.sort()[rank - 1] ?? 0, records: end - first, late, dropped };
}

/** Eight bins to a power of ten, in whole milliseconds. Each bound is an edge, so no bar lies on both sides of it. */
function binEdges(highest: number, limits: readonly number[]): number[] {
  const edges = new Set([-1, 0, ...limits]);
  for (let step = 0, edge = 0; edge < highest; step++) {
    edge = Math.round(10 ** (step / 8));
    if (!limits.some((limit) => limit !== edge && Math.abs(Math.log(edge / limit)) < 0.1 && edge < highest))
      edges.add(edge);
  }
  return [...edges].sort((a, b) => a - b);
}

/** Looks up the values that most records have, where a search would mispredict at every step. */
function binFinder(edges: readonly number[]): (value: number) => number {
  const ofWhole = new Uint16Array(Math.min(2 ** 17, edges[edges.length - 1])).map((_, ms) => searchBin(edges, ms));
  return (value) => (value >>> 0 === value && value < ofWhole.length ? ofWhole[value] : searchBin(edges, value));
}

function searchBin(edges: readonly number[], value: number): number {
  if (!(value > 0)) return 0;
  let low = 1;
  let high = edges.length - 2;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (value <= edges[middle + 1]) high = middle;
    else low = middle + 1;
  }
  return low;
}
