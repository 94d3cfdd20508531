import { formatCount } from "../../text/words.js";
import type { Layer } from "./figure.js";
import { rug, type Panel } from "./marks.js";
import { LOOKS, type Look } from "./palette.js";
import { PointGrid, type Point } from "./thin.js";
import { column, rowsInView, type Place, type View } from "./view.js";
import { formatShare } from "./wording.js";

export interface Lateness {
  readonly records: number;
  readonly late: number;
  readonly dropped: number;
}

/** A late record that was dropped is drawn as dropped, so the legend says what the other late ones are. */
export const LATE_KEPT: Look = { ...LOOKS.late, label: "late, not dropped" };

/** An observed run cannot tell which records were dropped. */
export const lateLook = ({ run }: View): Look => (run.info.observed ? LOOKS.late : LATE_KEPT);

/** A run that kept no records has only its totals, whatever stretch is in view. */
export const countedOver = ({ run, zoomed }: View): string => (run.info.totals && zoomed ? " in the whole run" : "");

export function describeLateness({ records, late, dropped }: Lateness, view: View): string {
  const read = formatCount(records, "record") + countedOver(view);
  if (late + dropped === 0) return `${read}, none late`;
  const drops = view.run.info.observed ? "" : `, ${formatCount(dropped)} dropped`;
  return `${read}, ${formatCount(late)} late (${formatShare(late / records)})${drops}`;
}

/** The pixels to keep free below a chart's scale, so that its rug covers no line. */
export function rugHeight({ legend }: Layer): number {
  return legend?.some(Boolean) ? 20 : 0;
}

/** Marks along the foot of a chart when records were late or dropped. */
export function latenessRug(
  view: View,
  columns: number,
  panel: Panel = {},
  place: Place = (time) => time,
): Layer & Lateness {
  const { totals } = view.run.info;
  if (totals) {
    const unmarked = totals.late + totals.dropped > 0;
    return { ...totals, notes: [unmarked && "Late records are counted but not marked: the records were not kept."] };
  }
  const { records } = view.run;
  const [times, isLate, isDropped] = ["processingTime", "late", "dropped"].map((name) => column(records, name));
  const [first, end] = rowsInView(times, view);
  const [kept, dropped] = [0, 1].map(() => new PointGrid([view.from, view.to], [0, 0], Math.ceil(columns / 4), 0));
  let late = 0;
  for (let row = first; row < end; row++) {
    if (isLate[row] === 1) late++;
    if (isDropped[row] === 1) dropped.add(times[row], 0);
    else if (isLate[row] === 1) kept.add(times[row], 0);
  }
  const placed = (grid: PointGrid): Point[] => grid.points(Infinity).map(({ x, y }) => ({ x: place(x), y }));
  return {
    records: end - first,
    late,
    dropped: dropped.count,
    marks: [rug(placed(kept), LATE_KEPT, 5, panel), rug(placed(dropped), LOOKS.dropped, 14, panel)],
    legend: [kept.count > 0 && lateLook(view), dropped.count > 0 && LOOKS.dropped],
  };
}
