// The x that several runs share.
import type { ScaleOptions } from "@observablehq/plot";
import type { Run } from "../../tables/run.js";
import { briefDuration, percent } from "../../text/words.js";
import { formatInstant } from "../../time/format.js";
import { elapsedSince, type Clock } from "../history.js";
import { durationAxis } from "./axes.js";
import { extent } from "./lag-series.js";
import type { ChartOptions } from "./options.js";
import { resolveView, userDomain, type Place, type View } from "./view.js";

/** How many times longer than a backfill another run may be, before the backfill would be too thin to read. */
const MOST_RATIO = 10;

/** One run on the shared x. */
export interface Track {
  readonly view: View;
  readonly place: Place;
  readonly clock: Clock;
  /** What to say after the run's name. */
  readonly suffix: string;
}

export interface SharedAxis {
  readonly tracks: readonly Track[];
  readonly axis: ScaleOptions;
}

const lengthOf = ({ info }: Run): number => info.end - info.start;

export function sharedAxis(runs: readonly Run[], options: ChartOptions, tickCount: number): SharedAxis {
  const isZoomed = options.from != null || options.to != null || options.x?.domain !== undefined;
  const longest = Math.max(...runs.map(lengthOf));
  const isBackfill = ({ info }: Run): boolean => info.sources.some(({ reading }) => reading?.kind === "backfill");
  const isDwarfed = runs.some((run) => isBackfill(run) && lengthOf(run) * MOST_RATIO < longest);
  return isDwarfed && !isZoomed ? byShare(runs, tickCount) : byElapsedTime(runs, options, tickCount);
}

/** Each run fills the width. */
function byShare(runs: readonly Run[], tickCount: number): SharedAxis {
  const tracks = runs.map((run): Track => {
    const { start } = run.info;
    return {
      view: resolveView("compare", run, {}),
      place: (time) => (time - start) / (lengthOf(run) || 1),
      clock: elapsedSince(start),
      suffix: `, over ${briefDuration(lengthOf(run))}`,
    };
  });
  const label = "Share of each run's own length";
  const tickFormat = (share: number): string => percent(share);
  return { tracks, axis: { type: "linear", domain: [0, 1], ticks: tickCount, tickFormat, label } };
}

function byElapsedTime(runs: readonly Run[], options: ChartOptions, tickCount: number): SharedAxis {
  const zoom = userDomain(options.x);
  const shared = sharedStart(runs);
  // A zoom may begin after the shorter runs have ended.
  const longest = Math.max(...runs.map(({ info }) => info.end - (shared ?? info.start)));
  const tracks = runs.map((run): Track => {
    const origin = shared ?? run.info.start;
    const at = (elapsed: number): Date => new Date(origin + elapsed);
    const stretch = zoom
      ? { from: at(zoom[0]), to: at(zoom[1]) }
      : { from: options.from, to: options.to ?? at(longest) };
    return {
      view: resolveView("compare", run, stretch, origin),
      place: (time) => time - origin,
      clock: elapsedSince(origin),
      suffix: "",
    };
  });
  const elapsed = extent(tracks.flatMap(({ view, place }) => [place(view.from), place(view.to)]));
  const label = `Time since ${shared === undefined ? "the run began" : `${formatInstant(shared)} UTC`}`;
  return { tracks, axis: durationAxis(label, elapsed, tickCount) };
}

/** An observation and a replay of the same minutes share a clock, so that their stalls line up. */
function sharedStart(runs: readonly Run[]): number | undefined {
  const starts = runs.map(({ info }) => info.start);
  const overlap = Math.max(...starts) < Math.min(...runs.map(({ info }) => info.end));
  return overlap && runs.some(({ info }) => info.observed) ? Math.min(...starts) : undefined;
}
