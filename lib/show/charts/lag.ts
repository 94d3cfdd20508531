import * as Plot from "@observablehq/plot";
import type { Run } from "../../tables/run.js";
import { timeAxis } from "./axes.js";
import { bounds } from "./bounds.js";
import { columnCount, draw } from "./figure.js";
import * as series from "./lag-series.js";
import { latenessRug, rugHeight } from "./lateness.js";
import type { Chart, LagChartOptions } from "./options.js";
import { LOOKS } from "./palette.js";
import { restarts } from "./restarts.js";
import { describeView } from "./subtitle.js";
import { resolveTimeView } from "./view.js";
import { watermarkStatus } from "./watermark.js";

/** How far the watermark is behind, over processing time. */
export function lag(run: Run, options: LagChartOptions = {}): Chart {
  const view = resolveTimeView("lag", run, options);
  const measure = series.resolveMeasure("lag", [run], options);
  const columns = columnCount(options);
  const points = series.lagPoints(view, measure, columns);
  const range = series.describeRange(points, measure);
  const { domain, axis } = series.lagScale([run], [series.finiteValues(points)], measure, options);
  const lateness = latenessRug(view, columns);
  const rules = bounds(run).filter(({ value }) => range && measure === series.EVENT_TIME_LAG && value <= domain[1]);
  const look = { ...LOOKS.lag, label: measure.meaning };
  return draw(
    {
      title: range ? `${measure.name}: ${range}` : measure.name,
      subtitle: describeView(view, lateness),
      empty: !range && series.whyNoLag(view, measure),
      layers: [
        watermarkStatus(view),
        restarts(view),
        { marks: [Plot.ruleY([0], { strokeOpacity: 0.5, clip: true })] },
        !!range && series.lagLine(points, measure, domain, { look }),
        {
          marks: [Plot.ruleY(rules, { y: "value", stroke: LOOKS.bound.color, strokeDasharray: "4 2", clip: true })],
          legend: rules.map(({ label }) => ({ ...LOOKS.bound, label })),
        },
        lateness,
        series.peakLabel(points, measure, domain, view),
      ],
      plot: {
        x: { ...timeAxis("Processing time", [view.from, view.to], columns), inset: 4 },
        y: { ...axis, insetBottom: rugHeight(lateness), ...(!range && { ticks: [] }) },
      },
    },
    options,
  );
}
