// The one mark for restarts, which every chart over processing time has.
import * as Plot from "@observablehq/plot";
import type { RestartInfo } from "../../tables/run.js";
import { formatCount } from "../../text/words.js";
import { formatInstant } from "../../time/format.js";
import { describeRestart, kindOf, restoredFrom, type Clock } from "../history.js";
import type { Layer } from "./figure.js";
import type { Panel } from "./marks.js";
import { LOOKS } from "./palette.js";
import { drawOutages, LABEL_HEIGHT, type Outage } from "./restart-drawing.js";
import type { Place, View } from "./view.js";

const MOST_DESCRIBED = 3;

export function outagesOf(view: View, clock: Clock, place: Place): Outage[] {
  const { info } = view.run;
  const inView = ({ at, resumedAt }: RestartInfo): boolean => at <= view.to && resumedAt >= view.from;
  return (info.restarts ?? []).filter(inView).map((restart) => {
    const kind = kindOf(restart);
    const labels: string[] = [kind];
    if (kind === "failover") {
      const target = restoredFrom(restart, info);
      labels.unshift(target === "start" ? "failover to the start" : `failover to ${target} ${clock(restart.stateAt)}`);
    } else if (restart.drain) labels.unshift("savepoint with drain");
    if (restart.parallelism !== undefined) labels.unshift(`${labels[0]}, parallelism ${restart.parallelism}`);
    return {
      kind,
      from: place(restart.at),
      to: place(Math.min(restart.resumedAt, info.end)),
      backTo: kind === "failover" ? place(restart.stateAt) : undefined,
      labels,
      description: describeRestart(restart, info, clock),
    };
  });
}

const timeOfDay: Clock = (time) => formatInstant(time).replace(/^\S+ |\.000$/g, "");

/** Hatches the time that the job was down, labels it above the frame, and points back to a failover's checkpoint. */
export function restartMarks(outages: readonly Outage[], panel: Panel = {}): Layer {
  if (outages.length === 0) return {};
  const has = (kind: Outage["kind"]): boolean => outages.some((outage) => outage.kind === kind);
  return {
    marks: [Plot.frame({ ariaDescription: "restarts", render: drawOutages(outages), ...panel })],
    legend: [
      has("savepoint") && LOOKS.savepoint,
      has("failover") && LOOKS.failover,
      has("failover") && LOOKS.checkpoint,
    ],
    headroom: LABEL_HEIGHT,
  };
}

/** The first few restarts in words. */
export function restartNote(outages: readonly Outage[], heading: string): string | undefined {
  if (outages.length === 0) return undefined;
  const parts = outages.slice(0, MOST_DESCRIBED).map(({ description }) => description);
  if (outages.length > MOST_DESCRIBED) parts.push(`and ${formatCount(outages.length - MOST_DESCRIBED)} more`);
  return `${heading}: ${parts.join("; ")}.`;
}

/** The restarts of a chart that shows one run by the clock. */
export function restarts(view: View): Layer {
  const outages = outagesOf(view, timeOfDay, (time) => time);
  return { ...restartMarks(outages), notes: [restartNote(outages, outages.length > 1 ? "Restarts" : "Restart")] };
}
