import * as Plot from "@observablehq/plot";
import { formatCount } from "../../text/words.js";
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

/** Firings after a window's first. One that a late record opened, or a session that it merged, has no band. */
class Refirings {
  private readonly grid: PointGrid;
  private readonly extents: Box[] = [];

  constructor(
    private readonly view: View,
    private readonly domain: Range,
    columns: number,
  ) {
    this.grid = new PointGrid([view.from, view.to], domain, Math.ceil(columns / 6), 50);
  }

  get count(): number {
    return this.grid.count;
  }

  add(start: number, end: number, firedAt: number): void {
    if (firedAt > this.view.to) return;
    this.grid.add(firedAt, end);
    if (this.count > MOST_BANDS) return;
    this.extents.push({ x1: firedAt, x2: firedAt, y1: nearFrame(start, this.domain), y2: nearFrame(end, this.domain) });
  }

  /** A marker at each window's end, and if they are few, a line down to its start. */
  layer(look: Look, extentLabel: string): Layer {
    const extents = this.count <= MOST_BANDS ? this.extents : [];
    return {
      marks: [
        boxes(extents, { ...look, label: extentLabel }, { "fill-opacity": 0.45 }),
        markers(this.grid.points(500), look),
      ],
      legend: [this.count > 0 && look],
    };
  }
}

export function windowBands(
  view: View,
  domain: Range,
  columns: number,
): Record<"fired" | "pending" | "lateFirings" | "firedAgain", Layer> {
  const { windows, pending } = view.run;
  const [left, right] = view.from < view.to ? [view.from, view.to] : [view.from - 1000, view.to + 1000];
  const fired = new Bands(left, domain);
  const open = new Bands(left, domain);
  const late = new Refirings(view, domain, columns);
  const again = new Refirings(view, domain, columns);
  const [starts, ends, firedAt] = ["start", "end", "firedAt"].map((name) => column(windows, name));
  const firingOf = cells(windows, "firing");
  for (let row = 0; row < starts.length; row++) {
    const firing = firingOf(row);
    if (firedAt[row] < view.from || firing === "early") continue;
    if (firing === "late") late.add(starts[row], ends[row], firedAt[row]);
    else if (firing === "again") again.add(starts[row], ends[row], firedAt[row]);
    else fired.add(starts[row], ends[row], Math.min(firedAt[row], right));
  }
  const [openStarts, openEnds] = ["start", "end"].map((name) => column(pending, name));
  for (let row = 0; row < openStarts.length; row++) {
    if (openEnds[row] - openStarts[row] !== 1) open.add(openStarts[row], openEnds[row], right);
  }
  return {
    fired: fired.layer(LOOKS.window, "#6aaed6"),
    pending: open.layer(LOOKS.pending, "#b5a900"),
    lateFirings: {
      ...late.layer(LOOKS.lateFiring, "window of a late firing"),
      notes: [
        view.run.info.onClock?.some((id) => id.includes("window")) === true &&
          "A window on processing time spans readings of the clock, so its records need not lie in its band.",
      ],
    },
    firedAgain:
      again.count === 0
        ? {}
        : {
            ...again.layer(LOOKS.firedAgain, "extent of a window fired again"),
            notes: [`Counted key by key, ${formatCount(again.count, "window")} fired again after a restart.`],
          },
  };
}
