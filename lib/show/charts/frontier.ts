import * as Plot from "@observablehq/plot";
import { numbers } from "../../tables/columns.js";
import { briefDuration, formatCount, percent } from "../../text/words.js";
import { formatDuration } from "../../time/format.js";
import { show } from "../../time/show.js";
import type { TunePoint } from "../../advice/tune/point.js";
import type { Tuning } from "../../advice/tune/tune.js";
import { durationAxis } from "./axes.js";
import { chartWidth, columnCount, draw, type Layer } from "./figure.js";
import { markers } from "./marks.js";
import type { Chart, ChartOptions } from "./options.js";
import { INK, LOOKS, type Look } from "./palette.js";

const LINES = {
  late: { ...LOOKS.late, shape: "line" },
  dropped: { ...LOOKS.dropped, shape: "line" },
} satisfies Record<string, Look>;
const TARGET: Look = { label: "target", color: INK, shape: "dashes" };
const CHOSEN: Look = { label: "chosen bound", color: INK, shape: "ring" };
const CURRENT: Look = { label: "current setting", color: "#0072b2", shape: "diamond" };
const ADAPTIVE: Look = { label: "sourceWatermark()", color: "#117733", shape: "triangle" };

/** The share of records that each bound leaves late or dropped, with the current setting and sourceWatermark(). */
export function frontier(tuning: Tuning, options: Omit<ChartOptions, "from" | "to"> = {}): Chart {
  if (typeof tuning?.frontier?.numRows !== "function") {
    throw new TypeError(`charts.frontier: ${show(tuning)} is not from tune. Pass tune(stream, { maxLate: 0.001 }).`);
  }
  const { frontier: table, target, records, bound, current, sourceWatermark } = tuning;
  const bounds = numbers(table, "bound");
  const measure = target.maxDropped === undefined ? "late" : "dropped";
  const share = target.maxLate ?? target.maxDropped;
  const lines = (["late", "dropped"] as const).filter((name) => table.columnNames().includes(name));
  const chosen = {
    strategy: "",
    delay: bound,
    lateFraction: tuning.lateFraction,
    droppedFraction: tuning.droppedFraction,
  };

  // One straggler, or the week that sourceWatermark() starts with, must not squeeze the rest into a corner.
  const curve = Math.min(bounds[bounds.length - 1], 4 * bound || Infinity);
  const reach = Math.max(bounds[bounds.length - 1], 1000) * 10;
  const delays = [current?.delay, sourceWatermark.delay].map((delay) => (delay != null && delay <= reach ? delay : 0));
  const right = 1.05 * Math.max(10, curve, bound, ...delays);
  const lowestPower = Math.floor(Math.log10(1 / records));

  const point = (at: Omit<TunePoint, "droppedFraction"> & Pick<Tuning, "droppedFraction">, look: Look): Layer => {
    const drawn = at.delay !== null && at.delay <= right;
    const dropped = lines.includes("dropped") || measure === "dropped" ? at.droppedFraction : null;
    const spots = [at.lateFraction, ...(dropped === null ? [] : [dropped])].map((y) => ({ x: at.delay!, y }));
    const loss = `${percent(at.lateFraction)} late${dropped === null ? "" : `, ${percent(dropped)} dropped`}`;
    const delay = at.delay === null ? "no watermark" : `waits ${briefDuration(at.delay)}`;
    const name = look === CURRENT ? "Current setting" : look.label;
    return {
      marks: [drawn ? markers(spots, look) : null],
      legend: [drawn && look],
      notes: [look !== CHOSEN && `${name}: ${delay}${drawn || at.delay === null ? "" : " (off the scale)"}, ${loss}.`],
    };
  };
  const rule = { stroke: TARGET.color, strokeDasharray: "4 2", strokeOpacity: 0.6 };
  return draw(
    {
      title: `A bound of ${formatDuration(bound)} leaves ${percent(tuning[`${measure}Fraction`]!)} ${measure}`,
      subtitle: `${formatCount(records, "record")} · ${
        share === undefined ? "the most complete within the delay" : `target: at most ${percent(share)} ${measure}`
      }`,
      layers: [
        ...lines.map((name) => ({
          marks: [
            Plot.line(staircase(bounds, numbers(table, `${name}Fraction`), right, columnCount(options)), {
              curve: "step-after",
              stroke: LINES[name].color,
              strokeWidth: 2,
              ariaDescription: name,
            }),
          ],
          legend: [LINES[name]],
        })),
        share !== undefined && { marks: [Plot.ruleY([share], rule)], legend: [TARGET] },
        point(chosen, CHOSEN),
        current && point(current, CURRENT),
        point(sourceWatermark, { ...ADAPTIVE, label: sourceWatermark.strategy }),
        { notes: ["A delay that varies is drawn at its median.", ...tuning.warnings] },
      ].map((layer) => layer ?? undefined),
      plot: {
        marginLeft: 72,
        x: { ...durationAxis("Bound", [0, right], (chartWidth(options) - 110) / 80), insetLeft: 6 },
        y: {
          type: "symlog",
          constant: 10 ** lowestPower,
          domain: [0, 1],
          insetBottom: 6,
          ticks: [0, ...Array.from({ length: -lowestPower }, (_, power) => 1 / 10 ** power)],
          tickFormat: (share: number) => percent(share),
          grid: true,
          label: "Share of records (log scale)",
        },
      },
    },
    options,
  );
}

/** The last step in each column of pixels, carried on to the right edge. */
function staircase(bounds: ArrayLike<number>, shares: ArrayLike<number>, right: number, columns: number) {
  const columnOf = (row: number): number => Math.floor((bounds[row] / right) * columns);
  const points: [number, number][] = [];
  let row = 0;
  for (; row < bounds.length && bounds[row] <= right; row++)
    if (row === 0 || columnOf(row) !== columnOf(row + 1)) points.push([bounds[row], shares[row]]);
  return [...points, [right, shares[row - 1]]];
}
