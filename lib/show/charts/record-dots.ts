import * as Plot from "@observablehq/plot";
import { formatCount } from "../../text/words.js";
import { formatInstant } from "../../time/format.js";
import type { Layer } from "./figure.js";
import { LATE_KEPT, lateLook, type Lateness } from "./lateness.js";
import { markers } from "./marks.js";
import { LOOKS, SOURCE_COLORS, type Look } from "./palette.js";
import { rereadRows } from "./read-again.js";
import { PointGrid } from "./thin.js";
import { cells, column, rowsInView, type Range, type View } from "./view.js";
import { shorten } from "./wording.js";

/** Records on time take the colour of their source, if there are colours enough. */
function sourceLooks({ run: { info, records } }: View): { looks: Look[]; lookOf: (row: number) => number } {
  const names: unknown[] = info.sources.map(({ name }) => name);
  if (names.length < 2 || names.length > SOURCE_COLORS.length) return { looks: [LOOKS.onTime], lookOf: () => 0 };
  const source = cells(records, "source");
  return {
    looks: info.sources.map(({ name }, i) => ({
      ...LOOKS.onTime,
      label: `${shorten(name, 110, 11)}, on time`,
      color: SOURCE_COLORS[i],
    })),
    lookOf: (row) => Math.max(0, names.indexOf(source(row))),
  };
}

/** The timeline's records, in a frame of `columns` by `height` pixels. */
export function recordDots(
  view: View,
  domain: Range,
  columns: number,
  height: number,
): Lateness & { onTime: Layer; behind: Layer } {
  const names = ["processingTime", "eventTime", "late", "dropped"];
  const [times, eventTimes, isLate, isDropped] = names.map((name) => column(view.run.records, name));
  const [first, end] = rowsInView(times, view);
  // Each kind has its own grid, so that a crowd of records on time cannot displace a late one.
  const grid = (pixels: number): PointGrid =>
    new PointGrid([view.from, view.to], domain, Math.ceil(columns / pixels), Math.ceil(height / pixels));
  const [kept, dropped, outside] = [3, 3, 6].map(grid);
  const { looks, lookOf } = sourceLooks(view);
  const onTime = looks.map(() => grid(1.5));
  const again = grid(1.5);
  const isReread = rereadRows(view.run);
  let [late, lowest, highest] = [0, Infinity, -Infinity];
  const [low, high] = domain;
  for (let row = first; row < end; row++) {
    const eventTime = eventTimes[row];
    if (isLate[row] === 1) late++;
    if (isDropped[row] === 1) dropped.add(times[row], eventTime);
    else if (isLate[row] === 1) kept.add(times[row], eventTime);
    else if (isReread?.[row] === 1) again.add(times[row], eventTime);
    else onTime[lookOf(row)].add(times[row], eventTime);
    if (eventTime < low || eventTime > high) {
      outside.add(times[row], eventTime);
      lowest = Math.min(lowest, eventTime);
      highest = Math.max(highest, eventTime);
    }
  }
  const stamps = [lowest < low && lowest, highest > high && highest].filter((stamp) => stamp !== false);
  const rings = { x: "x", y: "y", r: 6, stroke: LOOKS.offScale.color, ariaDescription: LOOKS.offScale.label };
  return {
    records: end - first,
    late,
    dropped: dropped.count,
    onTime: {
      marks: [
        ...looks.map((look, i) => markers(onTime[i].points(5000 / looks.length), look)),
        again.count > 0 ? markers(again.points(1200), LOOKS.readAgain) : null,
      ],
      legend: [...looks.filter((_, i) => onTime[i].count > 0), again.count > 0 && LOOKS.readAgain],
    },
    behind: {
      marks: [
        markers(kept.points(1200), LATE_KEPT),
        markers(dropped.points(1200), LOOKS.dropped),
        Plot.dot(outside.points(200), rings),
      ],
      legend: [
        kept.count > 0 && lateLook(view),
        dropped.count > 0 && LOOKS.dropped,
        outside.count > 0 && LOOKS.offScale,
      ],
      notes: [
        outside.count > 0 &&
          `Off the scale, ringed on the edge: ${formatCount(outside.count, "record")}, ` +
            `stamped as far as ${stamps.map(formatInstant).join(" and ")}.`,
        end - first > 1 && times[first] === times[end - 1] && "All these records were read at one instant.",
      ],
    },
  };
}
