/** How one thing looks, in every chart and in the legend. */
export interface Look {
  readonly label: string;
  readonly color: string;
  readonly shape: Marker | "line" | "dashes" | "box" | "rising hatch" | "falling hatch";
}

type Marker = "dot" | "triangle" | "cross" | "diamond" | "ring" | "square" | "plus" | "pointer";

export const PAPER = "#ffffff";
export const INK = "#1b1f24";
export const FAINT_INK = "#57606a";

// The hues are Okabe and Ito's and Paul Tol's. Things that share a chart also differ in shape or lightness.
export const LOOKS = {
  onTime: { label: "on time", color: "#8b97a5", shape: "dot" },
  late: { label: "late", color: "#e69f00", shape: "triangle" },
  dropped: { label: "dropped", color: "#a50f15", shape: "cross" },
  watermark: { label: "watermark", color: "#0072b2", shape: "line" },
  noWatermark: { label: "no watermark yet", color: "#e4e6e9", shape: "box" },
  window: { label: "window, until it fires", color: "#a9d6f0", shape: "box" },
  pending: { label: "window that has not fired", color: "#f0e442", shape: "box" },
  lateFiring: { label: "late firing", color: "#117733", shape: "diamond" },
  firedAgain: { label: "window fired again", color: "#882255", shape: "square" },
  readAgain: { label: "read again", color: INK, shape: "dot" },
  emitted: { label: "emitted", color: "#009e73", shape: "ring" },
  waiting: { label: "waits for the watermark", color: "#8a7f00", shape: "pointer" },
  droppedResult: { label: "result dropped downstream", color: "#a50f15", shape: "plus" },
  lag: { label: "lag", color: "#332288", shape: "line" },
  bound: { label: "bound", color: INK, shape: "dashes" },
  offScale: { label: "off the scale", color: "#aa4499", shape: "box" },
  strategy: { label: "strategy: the bound or margin", color: "#88ccee", shape: "box" },
  skew: { label: "skew: waiting for the slowest partition", color: "#009e73", shape: "box" },
  emission: { label: "emission: waiting for the next watermark", color: "#ee99aa", shape: "box" },
  operatorDelay: { label: "added by an operator", color: "#ddcc77", shape: "box" },
  active: { label: "active", color: "#9fd8c8", shape: "box" },
  idle: { label: "idle", color: "#555555", shape: "box" },
  paused: { label: "paused by alignment", color: "#b39b2e", shape: "box" },
  finished: { label: "finished", color: "#9988cc", shape: "box" },
  undiscovered: { label: "not yet discovered", color: "#f2df5a", shape: "box" },
  holding: { label: "holds the watermark back", color: "#0072b2", shape: "box" },
  savepoint: { label: "down: savepoint", color: FAINT_INK, shape: "rising hatch" },
  failover: { label: "down: failover", color: "#d55e00", shape: "falling hatch" },
  checkpoint: { label: "where a failover went back to", color: "#d55e00", shape: "dashes" },
} as const satisfies Record<string, Look>;

/** For the records of several sources that were on time. */
export const SOURCE_COLORS = [LOOKS.onTime.color, "#332288", "#cc79a7", "#56b4e9"];

/** For runs, or operators, laid over each other. */
export const RUN_COLORS = ["#332288", "#44aa99", "#cc6677", "#56b4e9", "#999933", "#117733"];

const GLYPHS: Partial<Record<Look["shape"], string>> = {
  triangle: "m0-4l3.5 6.5h-7z",
  cross: "m-3-3l6 6m0-6l-6 6",
  ring: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "m-3.5-3.5h7v7h-7z",
  plus: "m-7 0h14m-7-7v14",
  pointer: "m-4 0l7-3.5v7z",
  diamond: "m0-4l4 4l-4 4l-4-4z",
};

/** Path data for a look's marker, relative to its centre. A dot is a stroke of no length with round caps. */
export function glyph(look: Look): string {
  return GLYPHS[look.shape] ?? "h0";
}

/** Path data for diagonal lines across a box, `gap` pixels apart along its edge. */
export function hatching(
  { shape }: Look,
  left: number,
  top: number,
  width: number,
  height: number,
  gap: number,
): string {
  const isRising = shape === "rising hatch";
  let data = "";
  for (let offset = gap / 2; offset < width + height; offset += gap) {
    const across = Math.max(0, offset - height);
    const down = Math.min(offset, height);
    const length = Math.min(width - across, down);
    data += `M${left + across},${top + (isRising ? down : height - down)}l${length},${isRising ? -length : length}`;
  }
  return data;
}

export function glyphStyle({ shape, color }: Look, dotSize: number): Record<string, string | number> {
  if (shape === "triangle" || shape === "diamond" || shape === "pointer") return { fill: color, stroke: "none" };
  return {
    fill: "none",
    stroke: color,
    "stroke-linecap": "round",
    "stroke-width": shape === "dot" ? dotSize : shape === "ring" ? 1 : 1.6,
  };
}
