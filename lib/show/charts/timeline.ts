import { checkKept } from "../../tables/kept.js";
import type { Run } from "../../tables/run.js";
import { formatCount } from "../../text/words.js";
import { timeAxis } from "./axes.js";
import { columnCount, draw } from "./figure.js";
import { growRange, mainRange } from "./main-range.js";
import type { Chart, ChartOptions } from "./options.js";
import { recordDots } from "./record-dots.js";
import { restarts } from "./restarts.js";
import { droppedResults, emittedRows, showsOutput, waitingRows } from "./results.js";
import { staircase, watermarkLine } from "./staircase.js";
import { describeView } from "./subtitle.js";
import type { Point } from "./thin.js";
import { column, resolveTimeView, rowsInView, userDomain, type Range, type View } from "./view.js";
import { watermarkStatus } from "./watermark.js";
import { operatorWatermark, type Watermark } from "./watermark-history.js";
import { windowBands } from "./window-bands.js";

const FRAME_HEIGHT = 340;

/** Event time against processing time: records as dots, the watermark as a staircase, windows as bands. */
export function timeline(run: Run, options: ChartOptions = {}): Chart {
  const view = resolveTimeView("timeline", run, options);
  checkKept("charts.timeline", run, ["records", "watermarks", "windows"]);
  const columns = columnCount(options);
  const watermark = operatorWatermark(run);
  const steps = staircase(view, watermark, columns);
  const domain = userDomain(options.y) ?? eventTimeDomain(view, steps);
  const dots = recordDots(view, domain, columns, FRAME_HEIGHT);
  const { fired, pending, lateFirings, firedAgain } = windowBands(view, domain, columns);
  const nothing = dots.records === 0 && steps.length === 0;
  const y = timeAxis("Event time", domain, FRAME_HEIGHT * 2);
  return draw(
    {
      title: "Records and the watermark",
      subtitle: describeView(view, dots, "no records"),
      empty: nothing && (view.zoomed ? "No records in this stretch" : "No records and no watermark"),
      frameHeight: FRAME_HEIGHT,
      layers: [
        watermarkStatus(view, watermark),
        fired,
        pending,
        restarts(view),
        emittedRows(view, domain, columns),
        dots.onTime,
        watermarkLine(steps, domain),
        lateFirings,
        droppedResults(view, domain, columns),
        dots.behind,
        firedAgain,
        waitingRows(view, domain),
        { notes: [lateElsewhere(view, watermark)] },
      ],
      plot: {
        marginLeft: 92,
        x: { ...timeAxis("Processing time", [view.from, view.to], columns - 40), inset: 4 },
        y: nothing ? { ...y, ticks: [], label: "Event time (UTC)" } : { ...y, grid: true },
      },
    },
    options,
  );
}

function eventTimeDomain(view: View, steps: readonly Point[]): Range {
  const { records, pending, output } = view.run;
  const marks = steps.map(({ y }) => y).filter(Number.isFinite);
  const latest = marks.at(-1) ?? view.from;
  const rows = rowsInView(column(records, "processingTime"), view);
  const emitted =
    showsOutput(view) && mainRange(column(output, "eventTime"), rowsInView(column(output, "processingTime"), view));
  const read = mainRange(column(records, "eventTime"), rows) ?? [latest, latest];
  const [low, high] = growRange(read, [...marks, ...(emitted || [])]);
  // The end of an open window is what the watermark has to reach, so it is shown when it is near.
  let top = high;
  const ends = column(pending, "end");
  for (let row = 0; row < ends.length && !view.zoomed; row++) {
    if (ends[row] > top && ends[row] <= high + (high - low)) top = ends[row];
  }
  const room = Math.max((top - low) * 0.04 || 1000, 1, Math.abs(top) * 1e-12);
  return [Math.floor(low - room), Math.ceil(top + room)];
}

/**
 * An operator may have a higher watermark than the one drawn. One ahead of a join or union does, since this is the
 * minimum, and so does one that kept its own through a restart.
 */
function lateElsewhere(view: View, { spells }: Watermark): string | false {
  const { sources, restarts } = view.run.info;
  if (sources.length < 2 && !restarts) return false;
  const [read, eventTimes, isLate] = ["processingTime", "eventTime", "late"].map((name) =>
    column(view.run.records, name),
  );
  const [first, end] = rowsInView(read, view);
  const times = spells.flatMap((spell) => [...spell.times, spell.until]);
  const values = spells.flatMap((spell) => [...spell.values, spell.isFinal ? Infinity : NaN]);
  let step = -1;
  let above = 0;
  for (let row = first; row < end; row++) {
    while (times[step + 1] <= read[row]) step++;
    if (isLate[row] === 1 && !(eventTimes[row] <= values[step])) above++;
  }
  const operators = [
    sources.length > 1 && "before the sources meet",
    restarts && "that kept its own through a restart",
  ];
  const where = operators.filter(Boolean).join(", or ");
  return above > 0 && `Above this watermark, but late at an operator ${where}: ${formatCount(above, "record")}.`;
}
