import * as Plot from "@observablehq/plot";
import type { Run } from "../../tables/run.js";
import { briefDuration } from "../../text/words.js";
import { timeAxis } from "./axes.js";
import { columnCount, draw } from "./figure.js";
import * as series from "./lag-series.js";
import { latenessRug, rugHeight } from "./lateness.js";
import { nearFrame } from "./marks.js";
import type { Chart, ChartOptions } from "./options.js";
import { LOOKS } from "./palette.js";
import { restarts } from "./restarts.js";
import { describeView } from "./subtitle.js";
import { linePoints, thinLine, type Point } from "./thin.js";
import { column, resolveTimeView, rowsInView, type Range, type View } from "./view.js";
import { watermarkStatus } from "./watermark.js";
import { formatShare } from "./wording.js";

// From the bottom up. The steadiest comes first, so that the others stand on level ground.
const CAUSES = ["strategy", "skew", "emission"] as const;

/** The event-time lag, stacked by cause. */
export function anatomy(run: Run, options: ChartOptions = {}): Chart {
  const view = resolveTimeView("anatomy", run, options);
  const measure = series.EVENT_TIME_LAG;
  const columns = columnCount(options);
  const [times, totals] = [column(run.lag, "processingTime"), column(run.lag, measure.column)];
  // Every cause is read from the same rows, so the stack still sums to the lag after thinning.
  const rows = thinLine(times, totals, view, Math.ceil(columns / 2));
  const total = linePoints(times, totals, rows, view);
  const parts = CAUSES.map((cause) => linePoints(times, column(run.lag, cause), rows, view));
  const bands = stack(parts);
  const range = series.describeRange(total, measure);
  const known = parts.some((points) => series.finiteValues(points).length > 0);
  const edges = bands.flatMap((band) => band.map(({ y2 }) => y2).filter((y) => Number.isFinite(y) && y !== 0));
  const { domain, axis } = series.lagScale([run], [widen(series.finiteValues(total), edges)], measure, options);
  const lateness = latenessRug(view, columns);
  const areas = bands.map((band, i) =>
    Plot.areaY(band, {
      x: "x",
      y1: ({ y1 }: Band) => nearFrame(y1, domain),
      y2: ({ y2 }: Band) => nearFrame(y2, domain),
      fill: LOOKS[CAUSES[i]].color,
      // An outline keeps a spike of no duration visible in its cause's colour.
      stroke: LOOKS[CAUSES[i]].color,
      strokeWidth: 1,
      strokeLinejoin: "round",
      ariaDescription: CAUSES[i],
      clip: true,
    }),
  );
  const look = { ...LOOKS.lag, label: "their sum, the lag" };
  const line = series.lagLine(total, measure, domain, {
    look: known ? look : LOOKS.lag,
    strokeWidth: known ? 0.3 : 1.5,
  });
  return draw(
    {
      title: range ? `Event-time lag by cause: ${range}` : "Event-time lag by cause",
      subtitle: describeView(view, lateness),
      empty: !range && series.whyNoLag(view, measure),
      layers: [
        watermarkStatus(view),
        restarts(view),
        known && {
          marks: areas.reverse(),
          legend: CAUSES.map((cause) => LOOKS[cause]),
          notes: [
            describeCauses(view, total, domain),
            edges.some((y) => y < 0) && "A cause below zero takes away from the lag.",
          ],
        },
        !!range && !known && { notes: ["This run does not know the causes of its lag, so only the total is drawn."] },
        { marks: [Plot.ruleY([0], { strokeOpacity: 0.5, clip: true })] },
        !!range && line,
        lateness,
      ],
      plot: {
        x: { ...timeAxis("Processing time", [view.from, view.to], columns), inset: 4 },
        y: { ...axis, insetBottom: rugHeight(lateness), ...(!range && { ticks: [] }) },
      },
    },
    options,
  );
}

interface Band {
  readonly x: number;
  readonly y1: number;
  readonly y2: number;
}

/** Stacks positive parts up from zero and negative parts down. */
function stack(parts: readonly Point[][]): Band[][] {
  const [up, down] = [0, 1].map(() => new Float64Array(parts[0].length));
  return parts.map((points) =>
    points.map(({ x, y }, i) => {
      const side = y < 0 ? down : up;
      const y1 = side[i];
      return { x, y1, y2: (side[i] += y) };
    }),
  );
}

/** Adds the edges of the stack that stick out beyond the lag itself, as they do when a cause is negative. */
function widen(totals: number[], edges: number[]): number[] {
  const [low, high] = series.extent([0, ...totals]);
  return [...totals, ...edges.filter((y) => y < low || y > high)];
}

/**
 * Averages over time, because the causes at one instant mislead: when a stalled partition resumes, all the skew
 * that built up counts as emission until the next watermark.
 */
function describeCauses(view: View, total: readonly Point[], [floor, ceiling]: Range): string | undefined {
  const names = ["processingTime", "eventTimeLag", ...CAUSES];
  const [times, totals, ...parts] = names.map((name) => column(view.run.lag, name));
  const drawn = (row: number): boolean =>
    totals[row] >= floor && totals[row] <= ceiling && Number.isFinite(parts[0][row]);
  const [first, end] = rowsInView(times, view);
  const areas = CAUSES.map(() => 0);
  let elapsed = 0;
  for (let row = Math.max(1, first); row <= end && row < times.length; row++) {
    const [from, to] = [Math.max(times[row - 1], view.from), Math.min(times[row], view.to)];
    if (!(to > from) || !drawn(row - 1) || !drawn(row)) continue;
    const middle = ((from + to) / 2 - times[row - 1]) / (times[row] - times[row - 1]);
    parts.forEach((part, i) => (areas[i] += (to - from) * (part[row - 1] + (part[row] - part[row - 1]) * middle)));
    elapsed += to - from;
  }
  const peak = series.extent(series.finiteValues(total).filter((y) => y <= ceiling))[1];
  if (peak === -Infinity) return undefined;
  const highest = `Peak drawn: ${briefDuration(peak)}.`;
  if (elapsed === 0) return highest;
  const sum = areas.reduce((a, b) => a + b);
  const asShares = sum > 0 && areas.every((area) => area >= 0);
  const causes = CAUSES.map(
    (cause, i) => `${cause} ${asShares ? formatShare(areas[i] / sum) : briefDuration(areas[i] / elapsed)}`,
  );
  return `${highest} Mean over time: ${briefDuration(sum / elapsed)}, made of ${causes.join(", ")}.`;
}
