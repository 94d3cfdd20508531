// The watermark on the timeline.
import * as Plot from "@observablehq/plot";
import { briefDuration } from "../../text/words.js";
import { formatInstant } from "../../time/format.js";
import type { Layer } from "./figure.js";
import { extent, finiteValues } from "./lag-series.js";
import { nearFrame, offScaleBars } from "./marks.js";
import { LOOKS } from "./palette.js";
import { thinLine, type Point } from "./thin.js";
import type { Range, View } from "./view.js";
import type { Spell, Watermark } from "./watermark-history.js";

/** The steps in view. A y of NaN ends each spell, so that no line crosses the time until the next. */
export function staircase(view: View, { spells }: Watermark, columns: number): Point[] {
  const inView = spells.filter(({ times, until }) => times[0] <= view.to && until >= view.from);
  return inView.flatMap((spell) => [...stepsOf(spell, view, columns), { x: Math.min(spell.until, view.to), y: NaN }]);
}

/** A spell's first watermark rises from below the frame, which keeps it visible even in the last instant of a run. */
function stepsOf({ times, values, until, isFinal }: Spell, view: View, columns: number): Point[] {
  const rows = thinLine(times, values, view, columns).filter((row) => times[row] <= view.to);
  const steps = rows.map((row) => ({ x: Math.max(times[row], view.from), y: values[row] }));
  const last = isFinal && until <= view.to ? Infinity : steps[steps.length - 1].y;
  steps.push({ x: Math.min(until, view.to), y: last });
  return times[0] >= view.from ? [{ x: times[0], y: -Infinity }, ...steps] : steps;
}

export function watermarkLine(steps: readonly Point[], domain: Range): Layer {
  if (steps.length === 0) return {};
  const [lowest, highest] = extent(finiteValues(steps));
  const isBelow = lowest < domain[0];
  const isAbove = highest > domain[1];
  return {
    marks: [
      Plot.line(steps, {
        x: "x",
        y: ({ y }: Point) => nearFrame(y, domain),
        curve: "step-after",
        stroke: LOOKS.watermark.color,
        strokeWidth: 1.8,
        ariaDescription: LOOKS.watermark.label,
        clip: true,
      }),
      offScaleBars(
        steps.map((step) => (Number.isFinite(step.y) ? step : { ...step, y: NaN })),
        domain,
      ),
    ],
    legend: [LOOKS.watermark, (isBelow || isAbove) && LOOKS.offScale],
    notes: [
      isBelow &&
        `Off the scale: the watermark starts ${briefDuration(domain[0] - lowest)} lower, at ${formatInstant(lowest)}.`,
      isAbove && `Off the scale: the watermark reaches ${formatInstant(highest)}.`,
    ],
  };
}
