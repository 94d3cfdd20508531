import * as Plot from "@observablehq/plot";
import { withGraph } from "../../tables/one-operator.js";
import type { OperatorRow } from "../../tables/operators.js";
import type { Run } from "../../tables/run.js";
import { formatBytes } from "../../text/bytes.js";
import { formatCount } from "../../text/words.js";
import { countAxis, timeAxis } from "./axes.js";
import { chartWidth, columnCount, draw, type Layer } from "./figure.js";
import type { Chart, ChartOptions } from "./options.js";
import { LOOKS, RUN_COLORS } from "./palette.js";
import { restarts } from "./restarts.js";
import { describeSources } from "./subtitle.js";
import { thinLine, type Point } from "./thin.js";
import { cells, column, resolveTimeView, type View } from "./view.js";
import { shorten } from "./wording.js";

const MAX_LINES = 20;

/** One operator's state in view. */
interface Series {
  readonly operator: OperatorRow;
  readonly points: readonly Point[];
  readonly peak: number;
}

/** The rows and accumulators that each operator holds, over processing time. */
export function state(run: Run, options: ChartOptions = {}): Chart {
  const view = resolveTimeView("state", run, options);
  const columns = columnCount(options);
  const rows = withGraph(run).operators.objects() as OperatorRow[];
  // Ranked over the whole run, so that an operator keeps its colour when the chart is zoomed.
  const holders = rows.filter(({ peakState }) => peakState).sort((a, b) => (b.peakState ?? 0) - (a.peakState ?? 0));
  const series = holders.slice(0, MAX_LINES).map((operator) => seriesOf(operator, view, columns));
  const largest = series
    .filter(({ peak }) => peak > 0)
    .sort((a, b) => b.peak - a.peak)
    .at(0);
  const nameWidth = Math.max(60, Math.min(480, chartWidth(options) - 220));
  const lines = series.map((one, rank) => lineOf(one, rank, series.length, nameWidth));
  const missed = view.zoomed ? undefined : series.find(({ operator, peak }) => peak < (operator.peakState ?? 0));
  const undrawn = holders.length - series.length;
  return draw(
    {
      title: largest ? `State: up to ${formatCount(largest.peak, "row")} in ${nameOf(largest)}` : "State",
      subtitle: describeSources(run),
      empty: !largest && whyNoState(rows, view),
      layers: [
        restarts(view),
        largest && { marks: [Plot.ruleY([0], { strokeOpacity: 0.5, clip: true })] },
        largest && {
          // The largest is on top, and first in the legend.
          marks: lines.map(({ marks }) => marks).reverse(),
          legend: lines.flatMap(({ legend }) => legend ?? []),
          notes: [
            "An accumulator counts as a row. Bytes are an estimate of the serialised size.",
            undrawn > 0 && `Not drawn: ${formatCount(undrawn, "operator")} with less state.`,
          ],
        },
        missed && {
          notes: [`Between two samples, ${nameOf(missed)} held ${formatCount(missed.operator.peakState ?? 0, "row")}.`],
        },
      ],
      plot: {
        x: { ...timeAxis("Processing time", [view.from, view.to], columns), inset: 4 },
        y: { ...countAxis("State (rows)", largest?.peak ?? 0), ...(largest === undefined && { ticks: [] }) },
      },
    },
    options,
  );
}

const nameOf = ({ operator }: Series): string => `the ${shorten(operator.name, 380, 11)}`;

/** State keeps its size until the next sample, so the line starts with the last sample before the view. */
function seriesOf(operator: OperatorRow, view: View, columns: number): Series {
  const { progress } = view.run;
  const owner = cells(progress, "operator");
  const allTimes = column(progress, "processingTime");
  const allSizes = column(progress, "stateSize");
  const times: number[] = [];
  const sizes: number[] = [];
  for (let row = 0; row < allTimes.length; row++) {
    if (owner(row) !== operator.id) continue;
    times.push(allTimes[row]);
    sizes.push(allSizes[row]);
  }
  const rows = thinLine(times, sizes, view, Math.ceil(columns / 2)).filter((row) => times[row] <= view.to);
  const points = rows.map((row) => ({ x: Math.max(times[row], view.from), y: sizes[row] }));
  const end = Math.min(view.to, view.run.info.end);
  if (points.length === 0 || end < view.from) return { operator, points: [], peak: 0 };
  points.push({ x: end, y: points[points.length - 1].y });
  return { operator, points, peak: Math.max(...points.map(({ y }) => y)) };
}

function lineOf({ operator, points, peak }: Series, rank: number, count: number, nameWidth: number): Layer {
  const hasColor = rank < RUN_COLORS.length;
  const color = hasColor ? RUN_COLORS[rank] : LOOKS.onTime.color;
  const line = Plot.line(points, {
    x: "x",
    y: "y",
    curve: "step-after",
    stroke: color,
    strokeWidth: hasColor ? 1.5 : 0.75,
    clip: true,
    ariaDescription: operator.id,
  });
  if (!hasColor) {
    const label = formatCount(count - RUN_COLORS.length, "other operator");
    return { marks: [line], legend: [rank === RUN_COLORS.length && { label, color, shape: "line" }] };
  }
  const bytes = ((operator.peakStateBytes ?? 0) * peak) / (operator.peakState ?? 1);
  const size = peak === 0 ? "none" : `peak ${formatCount(peak)}, about ${formatBytes(bytes)}`;
  const label = `${shorten(operator.name, nameWidth, 11)}: ${size}`;
  return { marks: [line], legend: [{ label, color, shape: "line" }] };
}

function whyNoState(operators: readonly OperatorRow[], { run, zoomed }: View): string {
  if (run.info.observed) return "An observed run does not know its state.";
  if (operators.some(({ peakState }) => peakState === null))
    return "This run has no record of its state. Run the job again to see it.";
  if (operators.every(({ peakState }) => peakState === 0)) return "No operator held any state.";
  return `No sample ${zoomed ? "in this stretch " : ""}shows any state.`;
}
