// Restarts in pixels, since only those say whether a hatching shows and a label fits.
import type * as Plot from "@observablehq/plot";
import { svgElement } from "./document.js";
import { hatching, LOOKS } from "./palette.js";
import { textWidth } from "./wording.js";

/** The time that a job was down, in the units of a chart's x. */
export interface Outage {
  readonly kind: "savepoint" | "failover";
  readonly from: number;
  readonly to: number;
  /** The moment whose state a failover restored. */
  readonly backTo?: number;
  /** The longest first. */
  readonly labels: readonly string[];
  readonly description: string;
}

export const LABEL_HEIGHT = 14;
const FONT_SIZE = 10;
const LABEL_GAP = 6;
/** A narrower band is only tinted. */
const NARROWEST_HATCHED = 8;

interface Frame {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/** Rounded to half a pixel, so that restarts that cannot be told apart are drawn once. */
type Scale = (value: number) => number;

export function drawOutages(outages: readonly Outage[]): Plot.RenderFunction {
  return (
    _index,
    scales,
    _values,
    { width, height, marginLeft, marginRight, marginTop, marginBottom },
    { document },
  ) => {
    const frame = { left: marginLeft, right: width - marginRight, top: marginTop, bottom: height - marginBottom };
    const x: Scale = (value) =>
      Math.round(Math.min(Math.max(Number(scales.x?.(value)), frame.left), frame.right) * 2) / 2;
    const group = svgElement(document, "g", { "aria-label": "restarts" });
    for (const kind of ["savepoint", "failover"] as const) {
      const ofKind = outages.filter((outage) => outage.kind === kind);
      if (ofKind.length > 0) group.append(drawBands(document, ofKind, x, frame));
    }
    const failovers = outages.filter(({ backTo }) => backTo !== undefined);
    if (failovers.length > 0) group.append(drawWaysBack(document, failovers, x, frame));
    group.append(drawLabels(document, outages, x, frame));
    return group;
  };
}

function pathOf(document: Document, segments: readonly string[], style: Record<string, string | number>): SVGElement {
  return svgElement(document, "path", { fill: "none", ...style, d: [...new Set(segments)].join("") });
}

function drawBands(document: Document, outages: readonly Outage[], x: Scale, { top, bottom }: Frame): SVGElement {
  const look = LOOKS[outages[0].kind];
  const height = bottom - top;
  const bands = outages.map(({ from, to }) => ({ left: x(from), width: x(to) - x(from) }));
  const boxes = bands.map(({ left, width }) => `M${left},${top}h${width}v${height}h${-width}z`);
  const hatched = bands.filter(({ width }) => width >= NARROWEST_HATCHED);
  const hatches = hatched.map(({ left, width }) => hatching(look, left, top, width, height, 9));
  const group = svgElement(document, "g", { "aria-description": look.label, stroke: look.color });
  group.append(
    pathOf(document, boxes, { fill: look.color, "fill-opacity": 0.08, "stroke-width": 0.8, "stroke-opacity": 0.7 }),
  );
  group.append(pathOf(document, hatches, { "stroke-width": 0.7, "stroke-opacity": 0.5 }));
  return group;
}

/** A dashed line at each checkpoint that was restored, and an arrow to it from the failure. */
function drawWaysBack(document: Document, failovers: readonly Outage[], x: Scale, frame: Frame): SVGElement {
  const ways = failovers.map(({ from, backTo = from }) => ({ failure: x(from), checkpoint: x(backTo) }));
  const rules = ways
    .filter(({ checkpoint }) => checkpoint > frame.left)
    .map(({ checkpoint }) => `M${checkpoint},${frame.top}V${frame.bottom}`);
  const arrows = ways
    .filter(({ failure, checkpoint }) => failure - checkpoint >= 6)
    .map(({ failure, checkpoint }) => `M${failure},${frame.top + 5}H${checkpoint}m4-3l-4 3l4 3`);
  const group = svgElement(document, "g", {
    "aria-description": LOOKS.checkpoint.label,
    stroke: LOOKS.checkpoint.color,
  });
  group.append(pathOf(document, rules, { "stroke-dasharray": "4 2" }), pathOf(document, arrows, {}));
  return group;
}

/** Each restart has the room up to halfway to its neighbours, and takes the longest label that fits there, if any. */
function drawLabels(document: Document, outages: readonly Outage[], x: Scale, frame: Frame): SVGElement {
  const group = svgElement(document, "g", { "aria-description": "restart labels", "font-size": FONT_SIZE });
  const spots = outages.map(({ from, to, labels }) => ({ middle: (x(from) + x(to)) / 2, labels }));
  spots.sort((a, b) => a.middle - b.middle);
  spots.forEach(({ middle, labels }, i) => {
    const left = i === 0 ? frame.left : (spots[i - 1].middle + middle + LABEL_GAP) / 2;
    const right = i === spots.length - 1 ? frame.right : (middle + spots[i + 1].middle - LABEL_GAP) / 2;
    const label = labels.find((text) => textWidth(text, FONT_SIZE) <= right - left);
    if (label === undefined) return;
    const half = textWidth(label, FONT_SIZE) / 2;
    const centre = Math.round(Math.min(Math.max(middle, left + half), right - half));
    const text = svgElement(document, "text", { x: centre, y: frame.top - 4, "text-anchor": "middle" });
    text.textContent = label;
    group.append(text);
  });
  return group;
}
