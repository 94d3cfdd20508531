import * as Plot from "@observablehq/plot";
import type { Run } from "../../tables/run.js";
import { formatCount } from "../../text/words.js";
import { sharedAxis } from "./compare-axis.js";
import { columnCount, draw, FRAME_HEIGHT, type Layer } from "./figure.js";
import * as series from "./lag-series.js";
import { countedOver, describeLateness, latenessRug, rugHeight } from "./lateness.js";
import type { Chart, CompareChartOptions } from "./options.js";
import { FAINT_INK, LOOKS, RUN_COLORS, type Look } from "./palette.js";
import { LABEL_HEIGHT, type Outage } from "./restart-drawing.js";
import { outagesOf, restartMarks, restartNote } from "./restarts.js";
import { describeSources } from "./subtitle.js";
import { shorten } from "./wording.js";

type Runs = readonly Run[] | Readonly<Record<string, Run>>;

const MOST_RUNS = 2 * RUN_COLORS.length;
const PANEL_HEADING = 56;

/** The lag of several runs on one scale, against the time since each began. Takes an array, or labels and runs. */
export function compare(runs: Runs, options: CompareChartOptions = {}): Chart {
  const entries = labelled(runs);
  const all = entries.map(([, run]) => run);
  const measure = series.resolveMeasure("compare", all, options);
  const { overlay = false } = options;
  const fit = Math.max(1, Math.floor(columnCount(options) / 200));
  const down = overlay ? 1 : Math.ceil(entries.length / fit);
  const across = overlay ? 1 : Math.ceil(entries.length / down);
  const panelWidth = (columnCount(options) / across) * (across > 1 ? 0.9 : 1);
  const columns = Math.ceil(Math.min(panelWidth, 4000 / entries.length));
  const { tracks, axis: xAxis } = sharedAxis(all, options, Math.max(2, panelWidth / 70));
  const lines = tracks.map(({ view, place }) =>
    series.lagPoints(view, measure, columns).map(({ x, y }) => ({ x: place(x), y })),
  );
  const { domain, axis } = series.lagScale(all, lines.map(series.finiteValues), measure, options);

  const outages = tracks.map(({ view, clock, place }) => outagesOf(view, clock, place));
  const owners = entries.map(([label]) => shorten(label, 300, 11));
  const headroom = outages.some((some) => some.length > 0) ? LABEL_HEIGHT : 0;
  const headingHeight = PANEL_HEADING + headroom;

  let insetBottom = 0;
  const layers = tracks.flatMap(({ view, place, suffix }, i): Layer[] => {
    const label = entries[i][0];
    const panel = overlay ? {} : { fx: () => i % across, fy: () => Math.floor(i / across) };
    const range = series.describeRange(lines[i], measure) ?? series.whyNoLag(view, measure).toLowerCase();
    const lateness = latenessRug(view, columns, panel, place);
    const owner = owners[i];
    if (overlay) {
      const shape = i < RUN_COLORS.length ? "line" : "dashes";
      const look: Look = { label: `${owner}${suffix}: ${range}`, color: RUN_COLORS[i % RUN_COLORS.length], shape };
      // One rug could not say whose records were late, so each run says it in words.
      const notes = [lateness.late + lateness.dropped > 0 && `${owner}: ${describeLateness(lateness, view)}.`];
      return [series.lagLine(lines[i], measure, domain, { look, owner }), { notes }];
    }
    insetBottom = Math.max(insetBottom, rugHeight(lateness));
    const drops = view.run.info.observed ? "" : `, ${formatCount(lateness.dropped)} dropped`;
    const counts = `${formatCount(lateness.late)} late${drops}${countedOver(view)}`;
    const heading = (text: string, dy: number, style: Plot.TextOptions): Plot.Markish =>
      Plot.text([shorten(text, panelWidth, 11.5)], { frameAnchor: "top-left", dy: dy - headroom, ...style, ...panel });
    const headings = [
      heading(label + suffix, -44, { fontWeight: 600 }),
      heading(range, -30, {}),
      lateness.records > 0 ? heading(counts, -16, { fill: FAINT_INK }) : null,
    ];
    const zero = Plot.ruleY([0], { strokeOpacity: 0.5, clip: true, ...panel });
    const line = series.lagLine(lines[i], measure, domain, { look: LOOKS.lag, panel, owner });
    return [restartMarks(outages[i], panel), { marks: [zero, ...headings] }, line, lateness];
  });

  const frameHeight = down === 1 ? FRAME_HEIGHT : down * (160 + headingHeight) - headingHeight;
  const facets = { axis: null, label: null, paddingOuter: 0 };
  const key = Array.isArray(runs) ? entries.map(([label, run]) => `${label}: ${describeSources(run)}`) : [];
  return draw(
    {
      title: `${measure.name}, run by run`,
      subtitle: `Lag = ${measure.meaning}`,
      frameHeight,
      layers: [
        overlay && restartMarks(overlaid(outages, owners)),
        ...layers,
        { notes: outages.map((some, i) => restartNote(some, owners[i])) },
        { notes: key },
      ],
      plot: {
        marginTop: overlay ? 32 : 26 + PANEL_HEADING,
        x: { ...xAxis, inset: 4 },
        y: { ...axis, insetBottom },
        ...(!overlay && {
          fx: { ...facets, paddingInner: 0.12 },
          fy: { ...facets, paddingInner: down === 1 ? 0 : headingHeight / (160 + headingHeight) },
        }),
      },
    },
    options,
  );
}

/** A restart that several runs share is drawn once. One that a single run has bears its name. */
function overlaid(outages: readonly Outage[][], owners: readonly string[]): Outage[] {
  const distinct = new Map<string, Outage>();
  outages.forEach((some, i) => {
    for (const outage of some) {
      const key = [outage.from, outage.to, outage.labels[0]].join();
      const named = outage.labels.map((label) => `${owners[i]}: ${label}`);
      distinct.set(key, distinct.has(key) ? outage : { ...outage, labels: [...named, outage.kind] });
    }
  });
  return [...distinct.values()];
}

function labelled(runs: Runs): [string, Run][] {
  const entries: [string, Run][] = Array.isArray(runs)
    ? runs.map((run: Run, i) => [`run ${i + 1}`, run])
    : Object.entries(runs ?? {});
  if (entries.length === 0 || entries.some(([, run]) => !run?.info)) {
    throw new TypeError("charts.compare: expected runs. Pass [a, b], or name them: { before: a, after: b }.");
  }
  if (entries.length > MOST_RUNS) {
    throw new RangeError(
      `charts.compare: got ${entries.length} runs, and at most ${MOST_RUNS} fit. Split them over charts.`,
    );
  }
  return entries;
}
