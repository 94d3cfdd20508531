// What operators made of the records, other than windows: the timeline's layers for a sort, a join, timers or a chain.
import { formatCount } from "../../text/words.js";
import { formatInstant } from "../../time/format.js";
import type { Layer } from "./figure.js";
import { markers } from "./marks.js";
import { LOOKS } from "./palette.js";
import { PointGrid } from "./thin.js";
import { cells, column, rowsInView, type Range, type View } from "./view.js";

/** Whether the output is more than the records over again, or the windows that are drawn as bands. */
export function showsOutput({ run: { output, records, windows } }: View): boolean {
  if (!output || output === records) return false;
  if (windows.numRows() > 0 && ["start", "end", "count"].every((name) => output.column(name))) return false;
  if (output.numRows() !== records.numRows()) return true;
  return ["processingTime", "eventTime"].some((name) => {
    const [emitted, read] = [column(output, name), column(records, name)];
    for (let row = 0; row < read.length; row++) if (emitted[row] !== read[row]) return true;
    return false;
  });
}

/** A ring for each row that the last operator emitted. Its distance from the record's dot is the wait. */
export function emittedRows(view: View, domain: Range, columns: number): Layer {
  if (!showsOutput(view)) return {};
  const [times, eventTimes] = ["processingTime", "eventTime"].map((name) => column(view.run.output, name));
  const [first, end] = rowsInView(times, view);
  const grid = new PointGrid([view.from, view.to], domain, Math.ceil(columns / 5), 70);
  let [timeless, outside] = [0, 0];
  for (let row = first; row < end; row++) {
    if (Number.isNaN(eventTimes[row])) timeless++;
    else if (eventTimes[row] < domain[0] || eventTimes[row] > domain[1]) outside++;
    else grid.add(times[row], eventTimes[row]);
  }
  return {
    marks: [markers(grid.points(1200), LOOKS.emitted)],
    legend: [grid.count > 0 && LOOKS.emitted],
    notes: [
      timeless > 0 && `Not drawn: ${formatCount(timeless, "row")} from processing-time timers, with no event time.`,
      outside > 0 && `Off the scale: ${formatCount(outside, "emitted row")}.`,
    ],
  };
}

/** Rows that one operator made and the next discarded. They end `run.dropped`, and have no source. */
export function droppedResults(view: View, domain: Range, columns: number): Layer {
  const { dropped } = view.run;
  const [source, time, eventTime] = ["source", "processingTime", "eventTime"].map((name) => cells(dropped, name));
  const grid = new PointGrid([view.from, view.to], domain, Math.ceil(columns / 6), 50);
  for (let row = dropped.numRows() - 1; row >= 0 && source(row) == null; row--) {
    const [x, y] = [Number(time(row) ?? NaN), Number(eventTime(row) ?? NaN)];
    if (x >= view.from && x <= view.to && !Number.isNaN(y)) grid.add(x, y);
  }
  return {
    marks: [markers(grid.points(500), LOOKS.droppedResult)],
    legend: [grid.count > 0 && LOOKS.droppedResult],
    notes: [grid.count > 0 && `A later operator dropped ${formatCount(grid.count, "result")} of an earlier one.`],
  };
}

/** What a sort, a temporal join or a timer still waits for, on the right edge at the event time it needs. */
export function waitingRows(view: View, domain: Range): Layer {
  if (view.to < view.run.info.end) return {};
  const [starts, ends, counts] = ["start", "end", "count"].map((name) => column(view.run.pending, name));
  const grid = new PointGrid([view.to, view.to], domain, 0, 70);
  let [waiting, first, last] = [0, Infinity, -Infinity];
  for (let row = 0; row < starts.length; row++) {
    if (ends[row] - starts[row] !== 1) continue;
    waiting += counts[row] || 1;
    [first, last] = [Math.min(first, starts[row]), Math.max(last, starts[row])];
    grid.add(view.to, starts[row]);
  }
  if (waiting === 0) return {};
  const due = first === last ? formatInstant(first) : `${formatInstant(first)} to ${formatInstant(last)}`;
  const when = view.run.info.onClock ? "at" : "at a watermark of";
  return {
    marks: [markers(grid.points(Infinity), LOOKS.waiting, { dx: 9 })],
    legend: [LOOKS.waiting],
    notes: [`Still waiting: ${formatCount(waiting, "row or timer", "rows or timers")}, due ${when} ${due}.`],
  };
}
