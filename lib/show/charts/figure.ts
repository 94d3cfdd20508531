import * as Plot from "@observablehq/plot";
import { chartDocument, svgElement } from "./document.js";
import { TextBlock } from "./header.js";
import type { Chart, ChartOptions } from "./options.js";
import { FAINT_INK, INK, PAPER, type Look } from "./palette.js";
import { makePortable } from "./portable.js";
import { wrap, xmlSafe } from "./wording.js";

type Optional<T> = T | false | undefined;

/** One part of a chart, with what the reader needs to know about it. */
export interface Layer {
  readonly marks?: Plot.Markish[];
  readonly legend?: readonly Optional<Look>[];
  readonly notes?: readonly Optional<string>[];
  /** The pixels that it needs just above the frame. */
  readonly headroom?: number;
}

export interface Figure {
  readonly title: string;
  readonly subtitle: string;
  /** From the bottom up. */
  readonly layers: readonly Optional<Layer>[];
  /** Written across the frame when there is nothing to draw. */
  readonly empty?: Optional<string>;
  readonly frameHeight?: number;
  /** Its `marginTop` is the room between the legend and the frame. */
  readonly plot: Plot.PlotOptions;
}

export const FRAME_HEIGHT = 280;

export function chartWidth({ width = 720 }: ChartOptions): number {
  if (width >= 200 && width <= 10_000) return width;
  throw new RangeError(`charts: width is ${width}. It must be a number of pixels from 200 to 10000.`);
}

/** How many columns to thin to: about one a pixel, and capped so that a wide chart is not a heavy one. */
export function columnCount(options: ChartOptions): number {
  return Math.round(Math.min(chartWidth(options) - 100, 1500));
}

/** Draws a figure as one `<svg>`, on paper of its own so that it reads the same on any page. */
export function draw(figure: Figure, options: ChartOptions): Chart {
  const document = options.document ?? chartDocument();
  const width = chartWidth(options);
  const layers = figure.layers.filter((layer) => !!layer);
  const plot = merge(figure.plot, options);
  plot.marks = [
    ...layers.map((layer) => layer.marks),
    logAxis(plot.y, options),
    figure.empty ? message(figure.empty, width) : null,
    ...(options.marks ?? []),
  ];
  Object.assign(plot, { document, width, figure: false, title: null, subtitle: null, caption: null, style: null });

  const styled = options.style != null && /background|color/i.test(JSON.stringify(options.style));
  const faint: Record<string, string> = styled ? {} : { fill: FAINT_INK };
  const title = textOf(options.title, figure.title);
  const subtitle = textOf(options.subtitle, figure.subtitle);
  const notes = [...new Set(layers.flatMap((layer) => layer.notes ?? []).filter((note) => typeof note === "string"))];
  const looks = [...new Set(layers.flatMap((layer) => layer.legend ?? []).filter((look) => !!look))];
  const header = new TextBlock(document, width, "header");
  header.height = 4;
  header.paragraph(title, 15, { "font-weight": 600 });
  header.paragraph(subtitle, 11, faint);
  header.legend([...looks, ...userLegend(plot)]);
  const footer = new TextBlock(document, width, "notes");
  for (const note of [...notes, textOf(options.caption, "")]) footer.paragraph(note, 11, faint);

  const footerHeight = footer.height && footer.height + 10;
  const headroom = Math.max(0, ...layers.map((layer) => layer.headroom ?? 0));
  const marginTop = header.height + headroom + (options.marginTop ?? options.margin ?? figure.plot.marginTop ?? 32);
  const marginBottom = footerHeight + (options.marginBottom ?? options.margin ?? figure.plot.marginBottom ?? 42);
  const margins = marginTop + marginBottom;
  const height = Math.max(options.height ?? margins + (figure.frameHeight ?? FRAME_HEIGHT), margins + 40);
  const svg = Plot.plot({
    ...plot,
    height,
    marginTop,
    marginBottom,
    marginLeft: options.marginLeft ?? options.margin ?? figure.plot.marginLeft ?? 60,
    marginRight: options.marginRight ?? options.margin ?? figure.plot.marginRight ?? 40,
    x: { labelAnchor: "center", labelArrow: "none", labelOffset: 34, ...plot.x },
    y: { labelArrow: "none", ...plot.y },
    ariaLabel: xmlSafe(options.ariaLabel ?? (title || figure.title)),
    ariaDescription: xmlSafe(options.ariaDescription ?? [subtitle, figure.empty || "", ...notes].join(" ").trim()),
  }) as Chart;

  // Plot sets the y label at the top of the image, where the header now is.
  const yLabel = svg.querySelector('[aria-label="y-axis label"]');
  if (yLabel && (plot.y?.labelAnchor ?? "top") === "top") {
    yLabel.setAttribute("transform", `translate(12,${header.height + 12 - marginTop})`);
    yLabel.firstElementChild?.setAttribute("transform", `translate(0,${marginTop})`);
  }
  footer.element.setAttribute("transform", `translate(0,${height - footerHeight})`);
  svg.append(header.element, footer.element);
  svg.setAttribute("color", INK);
  svg.setAttribute("font-size", "11");
  if (typeof options.style === "string") svg.setAttribute("style", options.style);
  else if (options.style) Object.assign(svg.style, options.style);
  if (!/background/.test(svg.getAttribute("style") ?? "")) {
    svg.prepend(svgElement(document, "rect", { width, height, rx: 4, fill: PAPER }));
  }
  makePortable(svg);
  return svg;
}

function merge(ours: Plot.PlotOptions, theirs: ChartOptions): Plot.PlotOptions {
  const merged: Plot.PlotOptions = { ...ours, ...theirs };
  for (const scale of ["x", "y", "fx", "fy"] as const) {
    if (!ours[scale]) continue;
    // Our domain and ticks suit our type of scale only: a logarithmic one cannot start at zero.
    const retyped = theirs[scale]?.type !== undefined && theirs[scale].type !== ours[scale].type;
    const inherited = { grid: theirs.grid, axis: theirs.axis, label: theirs.label };
    merged[scale] = {
      ...ours[scale],
      ...(retyped && { domain: undefined, ticks: undefined }),
      ...Object.fromEntries(Object.entries(inherited).filter(([, value]) => value !== undefined && scale.length === 1)),
      ...theirs[scale],
    };
  }
  return merged;
}

/** Plot would put the legend of the user's own marks outside the `<svg>`, so its entries join ours. */
function userLegend(plot: Plot.PlotOptions): Look[] {
  if (!plot.color?.legend) return [];
  plot.color = { ...plot.color, legend: false };
  const scale = Plot.plot(plot).scale("color");
  const values = [...(scale?.domain ?? [])].slice(0, 50);
  return values.map((value) => ({ label: String(value), color: String(scale?.apply(value)), shape: "box" }));
}

/** On a log scale Plot blanks the label of a tick that is far from a power of ten, such as a minute. */
function logAxis(y: Plot.PlotOptions["y"], options: ChartOptions): Plot.Markish {
  if (y?.type !== "log" || options.y?.axis !== undefined) return null;
  const { ticks, tickFormat } = y;
  return Array.isArray(ticks) && typeof tickFormat === "function"
    ? Plot.axisY(ticks, { text: tickFormat, labelArrow: "none" })
    : null;
}

function textOf(given: string | Node | null | undefined, fallback: string): string {
  if (given === undefined) return fallback;
  return typeof given === "object" ? (given?.textContent ?? "") : String(given);
}

function message(text: string, width: number): Plot.Markish {
  return Plot.text([wrap(text, width - 120, 14).join("\n")], { frameAnchor: "middle", fontSize: 14, facet: "super" });
}
