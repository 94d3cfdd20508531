import type { Run } from "../../tables/run.js";
import { formatCount } from "../../text/words.js";
import { describeBacklog } from "../history.js";
import { describeLateness, type Lateness } from "./lateness.js";
import type { View } from "./view.js";
import { shorten } from "./wording.js";

/** The run's settings, and what became of its records. `ifNone` stands in where there were none. */
export function describeView(view: View, lateness: Lateness, ifNone?: string): string {
  const records = lateness.records > 0 ? describeLateness(lateness, view) : ifNone;
  return records ? `${describeSources(view.run)} · ${records}` : describeSources(view.run);
}

/** The run's settings in a line. */
export function describeSources({ info: { sources, observed } }: Run): string {
  if (observed) return sources.map(({ name, strategy }) => `${shorten(name, 400, 11)}, ${strategy}`).join("; ");
  const described = sources.slice(0, 3).map((source) => {
    const { name, partitions, strategy } = source;
    const prefix = sources.length > 1 ? `${shorten(name, 200, 11)}: ` : "";
    const settings = `${prefix}${formatCount(partitions, "partition")}, ${shorten(strategy, 900, 11)}`;
    const backlog = describeBacklog(source);
    return backlog ? `${settings}, ${backlog}` : settings;
  });
  if (sources.length > 3) described.push(formatCount(sources.length - 3, "more source"));
  return described.join("; ");
}
