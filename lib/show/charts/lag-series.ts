import * as Plot from "@observablehq/plot";
import type { Run } from "../../tables/run.js";
import { briefDuration, formatCount } from "../../text/words.js";
import { durationAxis, logDurationTicks } from "./axes.js";
import type { Layer } from "./figure.js";
import { catchUpSpan, growRange } from "./main-range.js";
import { nearFrame, offScaleBars, type Panel } from "./marks.js";
import type { ChartOptions, LagChartOptions } from "./options.js";
import { LOOKS, type Look } from "./palette.js";
import { linePoints, thinLine, type Point } from "./thin.js";
import { column, userDomain, type Range, type View } from "./view.js";

export interface Measure {
  readonly column: NonNullable<LagChartOptions["measure"]>;
  readonly name: string;
  readonly meaning: string;
  readonly format: (value: number) => string;
}

export const EVENT_TIME_LAG: Measure = {
  column: "eventTimeLag",
  name: "Event-time lag",
  meaning: "highest event time read − watermark",
  format: briefDuration,
};

const MEASURES: readonly Measure[] = [
  EVENT_TIME_LAG,
  { column: "processingLag", name: "Processing lag", meaning: "clock − watermark", format: briefDuration },
  {
    column: "consumerLag",
    name: "Consumer lag",
    meaning: "records not yet read",
    format: (value) => formatCount(Math.round(value), "record"),
  },
];

function knows(run: Run, name: string): boolean {
  const values = column(run.lag, name);
  for (let row = 0; row < values.length; row++) if (Number.isFinite(values[row])) return true;
  return false;
}

export function resolveMeasure(chart: string, runs: readonly Run[], options: LagChartOptions): Measure {
  const onlyClock = (run: Run): boolean => !knows(run, "eventTimeLag") && knows(run, "processingLag");
  const name = options.measure ?? (runs.some(onlyClock) ? "processingLag" : "eventTimeLag");
  const measure = MEASURES.find((candidate) => candidate.column === name);
  if (measure) return measure;
  const choices = MEASURES.map((candidate) => `"${candidate.column}"`).join(", ");
  throw new RangeError(`charts.${chart}: measure is ${JSON.stringify(name)}. Use one of ${choices}.`);
}

export function lagPoints(view: View, measure: Measure, columns: number): Point[] {
  const [times, values] = [column(view.run.lag, "processingTime"), column(view.run.lag, measure.column)];
  return linePoints(times, values, thinLine(times, values, view, columns), view);
}

export function finiteValues(points: readonly Point[]): number[] {
  return points.map(({ y }) => y).filter(Number.isFinite);
}

export function extent(values: readonly number[]): Range {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** The y scale for the lines of some runs: from zero, with each line's own far outliers left off. */
export function lagScale(
  runs: readonly Run[],
  lines: readonly number[][],
  measure: Measure,
  options: ChartOptions,
): LagScale {
  const type = options.y?.type;
  if ((type === "log" || type === "symlog") && measure.column !== "consumerLag") {
    const [low, high] = extent(
      type === "log" ? [1000, ...lines.flat().filter((y) => y > 0)] : [0, 10, ...lines.flat()],
    );
    const domain = userDomain(options.y) ?? [type === "log" ? low / 2 : low * 3, high * 3];
    const label = `${measure.name} (duration, log scale)`;
    return {
      domain,
      axis: { type, domain, label, ticks: logDurationTicks(domain, 16), tickFormat: briefDuration, grid: true },
    };
  }
  const keepAll = measure.column === "consumerLag" || type !== undefined;
  const ranges = lines.map((values, i) => {
    if (keepAll || values.length === 0) return extent([0, ...values]);
    const nearest = values.reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a));
    return growRange([Math.min(0, nearest), Math.max(0, nearest)], values, catchUpSpan(runs[i]));
  });
  const [low, high] = extent([0, ...ranges.flat()]);
  const room = (high - low || 10) * 0.1;
  const domain = userDomain(options.y) ?? [low < 0 ? low - room : 0, high + room];
  const axis: Plot.ScaleOptions =
    measure.column === "consumerLag"
      ? {
          type: "linear",
          domain,
          label: `${measure.name} (records)`,
          tickFormat: (n: number) => n.toLocaleString("en-US", { notation: "compact" }),
        }
      : durationAxis(measure.name, domain, 6);
  return { domain, axis: { ...axis, grid: true } };
}

export interface LagScale {
  readonly domain: Range;
  readonly axis: Plot.ScaleOptions;
}

export function describeRange(points: readonly Point[], { format }: Measure): string | undefined {
  const [low, high] = extent(finiteValues(points));
  if (low > high) return undefined;
  return low === high ? format(low) : `${format(low)} to ${format(high)}`;
}

export interface LineStyle {
  readonly look: Look;
  readonly strokeWidth?: number;
  readonly panel?: Panel;
  /** Names the line in notes, where a chart has several. */
  readonly owner?: string;
}

/** A lag line, announcing whatever of it is off the scale. */
export function lagLine(points: readonly Point[], measure: Measure, domain: Range, style: LineStyle): Layer {
  const { look, panel, owner, strokeWidth = points.length > 1000 ? 1 : 1.5 } = style;
  const [low, high] = extent(finiteValues(points));
  const beyond = [high > domain[1] && high, low < domain[0] && low].filter((value) => value !== false);
  const subject = owner === undefined ? "the lag" : `the lag of ${owner}`;
  return {
    marks: [
      Plot.line(points, {
        x: "x",
        y: ({ y }: Point) => nearFrame(y, domain),
        stroke: look.color,
        strokeWidth,
        strokeDasharray: look.shape === "dashes" ? "4 3" : undefined,
        ariaDescription: LOOKS.lag.label,
        clip: true,
        ...panel,
      }),
      offScaleBars(points, domain, panel),
    ],
    legend: [look, beyond.length > 0 && LOOKS.offScale],
    notes: [
      beyond.length > 0 && `Off the scale: ${subject} reaches ${beyond.map(measure.format).join(" and ")}.`,
      low < 0 &&
        `Below zero, the watermark is ahead of ${measure === EVENT_TIME_LAG ? "every record read" : "the clock"}.`,
    ],
  };
}

/** Labels the highest point that is on the scale. */
export function peakLabel(points: readonly Point[], measure: Measure, domain: Range, view: View): Layer {
  const visible = points.filter(({ y }) => y >= domain[0] && y <= domain[1]);
  if (visible.length === 0) return {};
  const peak = visible.reduce((a, b) => (b.y > a.y ? b : a));
  const onRight = peak.x > (view.from + view.to) / 2;
  const name = points.some(({ y }) => y > domain[1]) ? "peak on this scale" : "peak";
  const text = (): string => `${name} ${measure.format(peak.y)}`;
  return {
    marks: [
      Plot.dot([peak], { x: "x", y: "y", r: 2.5, fill: LOOKS.lag.color }),
      Plot.text([peak], { x: "x", y: "y", text, dy: -10, textAnchor: onRight ? "end" : "start" }),
    ],
  };
}

/** Why there is no line to draw. */
export function whyNoLag({ run, zoomed }: View, measure: Measure): string {
  if (zoomed && knows(run, measure.column)) return "No lag was measured in this stretch";
  if (knows(run, "watermark")) return `This run does not know its ${measure.name.toLowerCase()}`;
  return (run.info.totals?.records ?? run.records.numRows()) === 0
    ? "No records and no watermark"
    : "No watermark, so no lag";
}
