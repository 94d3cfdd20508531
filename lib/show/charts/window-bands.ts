import * as Plot from "@observablehq/plot";
import type { Layer } from "./figure.js";
import { boxes, markers, nearFrame, type Box } from "./marks.js";
import { LOOKS, type Look } from "./palette.js";
import { PointGrid } from "./thin.js";
import { column, cells, type Range, type View } from "./view.js";

const MOST_BANDS = 100;
const ROWS = 140;

/** Bands that cover a window's event time and run from the left edge until it fires. Keys share a band. */
class Bands {
  private readonly distinct = new Map<string, Box>();
  /** For each row of pixels, how far right any band reaches. */
  private readonly envelope = new Float64Array(ROWS).fill(-Infinity);

  constructor(
    private readonly left: number,
    private readonly domain: Range,
  ) {}

  get merged(): boolean {
    return this.distinct.size > MOST_BANDS;
  }

  add(start: number, end: number, until: number): void {
    const [low, high] = this.domain;
    if (!(end > low && start < high)) return;
    const [y1, y2] = [Math.max(start, low), Math.min(end, high)];
    if (!this.merged && !((this.distinct.get(`${start} ${end}`)?.x2 ?? -Infinity) >= until)) {
      this.distinct.set(`${start} ${end}`, { x1: this.left, x2: until, y1, y2 });
    }
    const last = Math.min(ROWS, ((y2 - low) / (high - low)) * ROWS);
    for (let row = Math.floor(((y1 - low) / (high - low)) * ROWS); row < last; row++) {
      if (until > this.envelope[row]) this.envelope[row] = until;
    }
  }

  layer(look: Look, outline: string): Layer {
    const [low, high] = this.domain;
    const y = (row: number): number => low + ((high - low) * row) / ROWS;
    const rows = Array.from(this.envelope, (x2, row) => ({ x1: this.left, x2, y1: y(row), y2: y(row + 1) }));
    const mark = this.merged
      ? boxes(
          rows.filter(({ x2 }) => x2 > -Infinity),
          look,
          { "fill-opacity": 0.35 },
        )
      : Plot.rect([...this.distinct.values()], {
          x1: "x1",
          x2: "x2",
          y1: "y1",
          y2: "y2",
          // A rectangle each, so that windows that overlap show darker.
          fill: look.color,
          fillOpacity: 0.3,
          stroke: outline,
          strokeWidth: 0.5,
          ariaDescription: look.label,
          clip: true,
        });
    return {
      marks: [mark],
      legend: [this.distinct.size > 0 && look],
      notes: [this.merged && "There are too many windows to tell apart, so their bands are merged."],
    };
  }
}

export function windowBands(view: View, domain: Range, columns: number): Layer[] {
  const { windows, pending } = view.run;
  const [left, right] = view.from < view.to ? [view.from, view.to] : [view.from - 1000, view.to + 1000];
  const [fired, open] = [new Bands(left, domain), new Bands(left, domain)];
  const refired = new PointGrid([view.from, view.to], domain, Math.ceil(columns / 6), 50);
  // A window that a late record opened, or a session that it merged, has no band to show its extent.
  const extents: Box[] = [];
  const [starts, ends, firedAt] = ["start", "end", "firedAt"].map((name) => column(windows, name));
  const firing = cells(windows, "firing");
  for (let row = 0; row < starts.length; row++) {
    if (firedAt[row] < view.from || firing(row) === "early") continue;
    if (firing(row) !== "late") fired.add(starts[row], ends[row], Math.min(firedAt[row], right));
    else if (firedAt[row] <= view.to) {
      refired.add(firedAt[row], ends[row]);
      const [y1, y2] = [starts[row], ends[row]].map((time) => nearFrame(time, domain));
      if (refired.count <= MOST_BANDS) extents.push({ x1: firedAt[row], x2: firedAt[row], y1, y2 });
    }
  }
  const [openStarts, openEnds] = ["start", "end"].map((name) => column(pending, name));
  for (let row = 0; row < openStarts.length; row++) {
    if (openEnds[row] - openStarts[row] !== 1) open.add(openStarts[row], openEnds[row], right);
  }
  const extent = { ...LOOKS.lateFiring, label: "window of a late firing" };
  return [
    fired.layer(LOOKS.window, "#6aaed6"),
    open.layer(LOOKS.pending, "#b5a900"),
    {
      marks: [
        boxes(refired.count <= MOST_BANDS ? extents : [], extent, { "fill-opacity": 0.45 }),
        markers(refired.points(500), LOOKS.lateFiring),
      ],
      legend: [refired.count > 0 && LOOKS.lateFiring],
      notes: [
        view.run.info.onClock?.some((id) => id.includes("window")) === true &&
          "A window on processing time spans readings of the clock, so its records need not lie in its band.",
      ],
    },
  ];
}
