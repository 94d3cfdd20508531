import { familyOf, type Family } from "./families.js";
import { FAR_FUTURE } from "./generate-records.js";
import { depthOf, isJoin, isStateful, upstreamOf } from "./graph.js";
import type { Answer, Change, Node, Scenario } from "./scenario.js";
import { backPressureFeaturesOf, readerFeaturesOf, restartFeaturesOf } from "./upset-features.js";

/** What a scenario has, and what its answer shows really happened. */
function featuresOf({ nodes, start, bounded }: Scenario, answer: Answer): Record<string, boolean> {
  const sources = nodes.filter((node) => node.kind === "source");
  const windows = nodes.filter((node) => node.kind === "window");
  const strategies = nodes.flatMap((node) => ("strategy" in node && node.strategy) || []);
  const groups = strategies.flatMap(({ alignment }) => alignment?.group ?? []);
  // An operator counts only where rows came out of the job.
  const has = (kind: string) => answer.output.length > 0 && nodes.some((node) => node.kind === kind);
  const hasWindow = (kind: string) => has("window") && windows.some((node) => node.windows.kind === kind);
  const read = answer.records.map(([label, , watermark]) => {
    const [id, at] = label.split(".");
    const time: number = nodes[id].records[at][2];
    return { time, lag: typeof watermark === "number" ? time - watermark : NaN };
  });
  const changed = (scope: string, from: Change[2] | null, to: Change[2]) =>
    Object.entries(answer.changes).some(
      ([name, rows]) =>
        name.includes(scope) && rows.some((row, at) => row[2] === to && (!from || rows[at - 1]?.[2] === from)),
    );
  const end = nodes.at(-1);
  const gap = end.kind === "window" && end.windows.kind === "session" ? end.windows.size : Infinity;
  const inputs = nodes.flatMap((node) => node.inputs);
  const ended = answer.changes.operator?.at(-1)[1] === "end";

  return {
    "tumbling window": hasWindow("tumble"),
    "tumbling window with an offset":
      has("window") && windows.some(({ windows }) => windows.kind === "tumble" && windows.offset !== 0),
    "hopping window": hasWindow("hop"),
    "cumulating window": hasWindow("cumulate"),
    "session window": hasWindow("session"),
    "sessions merged": answer.firings.some(([, from, to]) => to - from > gap),
    "late firing": answer.firings.some((firing) => firing[4]),
    "window left open": answer.pending.length > 0,
    "window over a window": has("window") && windows.some(({ inputs }) => nodes[inputs[0]].kind === "window"),
    sort: has("sort"),
    process: has("process"),
    filter: has("filter"),
    map: has("map"),
    union: has("union"),
    "interval join": has("interval-join"),
    "temporal join": has("temporal-join"),
    "stream used twice": new Set(inputs).size < inputs.length,
    "watermarks after the source": has("assigner"),
    "watermarks after a union":
      has("assigner") && nodes.some(({ kind, inputs }) => kind === "assigner" && nodes[inputs[0]].kind === "union"),
    "periodic emission": strategies.some(({ generator }) => generator === "periodic"),
    "emission on each event": strategies.some(({ generator }) => generator === "on-event"),
    "custom generator": strategies.some(({ generator }) => generator === "punctuated"),
    "parallelism above one": sources.some(({ parallelism }) => parallelism > 1),
    "subtask with no partition": sources.some(({ parallelism, partitions }) => parallelism > partitions),
    "empty partition": sources.some(({ records, partitions }) => new Set(records.map((r) => r[1])).size < partitions),
    backlog: sources.some(({ records }) => records[0]?.[0] < start),
    "partition went idle": changed("partition", null, "idle"),
    "partition woke": changed("partition", "idle", "active"),
    "everything idle": changed("operator", null, "idle"),
    "operator woke": changed("operator", "idle", "active"),
    "partition paused": changed("partition", null, "paused"),
    "partition resumed": changed("partition", "paused", "active"),
    "subtask paused": changed("subtask", null, "paused"),
    "sources aligned together": new Set(groups).size < groups.length,
    "final watermark": ended,
    "final watermark lost to idleness": bounded && !ended,
    "equal event times": new Set(read.map(({ time }) => time)).size < read.length,
    "record at the watermark": read.some(({ lag }) => lag === 0),
    "record 1 ms behind it": read.some(({ lag }) => lag === -1),
    "record 1 ms ahead of it": read.some(({ lag }) => lag === 1),
    "record dropped": answer.dropped.length > 0,
    "time before 1970": read.some(({ time }) => time < 0),
    "far-future time": read.some(({ time }) => time - read[0].time > FAR_FUTURE / 2),
    ...chainFeaturesOf(nodes, answer),
  };
}

/** Here a node counts only if it emitted rows, and sent on a watermark before the final one. */
function chainFeaturesOf(nodes: Node[], { operators }: Answer): Record<string, boolean> {
  const isLive = (id: number) =>
    operators[id].recordsOut > 0 && operators[id].watermarks.some(([, watermark]) => watermark !== "end");
  const live = nodes.filter((_, id) => isLive(id));
  const liveBefore = (node: Node) => upstreamOf(nodes, node).filter((other) => live.includes(other));
  const follows = (later: (node: Node) => boolean, earlier: (node: Node) => boolean) =>
    live.some((node) => later(node) && liveBefore(node).some(earlier));
  const is = (kind: Node["kind"]) => (node: Node) => node.kind === kind;
  const depth = depthOf(nodes, nodes.length - 1, isLive);
  const timeJoins = live.filter((node) => node.kind === "time-join");
  const reaching = (input: number) => [...upstreamOf(nodes, nodes[input]), nodes[input]];
  const isDiamond = ({ inputs }: Node) =>
    inputs.length > 1 && reaching(inputs[0]).some((node) => reaching(inputs[1]).includes(node));
  const drops = (node: Node) => operators[nodes.indexOf(node)].dropped > 0;

  return {
    "chain of two": depth === 2,
    "chain of three": depth === 3,
    "chain of four": depth === 4,
    "window after a join": follows(is("window"), isJoin),
    "join of windows": follows(isJoin, is("window")),
    "join after a join": follows(isJoin, isJoin),
    "union of operators": follows(is("union"), isStateful),
    "watermarks after an operator": follows(is("assigner"), isStateful),
    diamond: live.some(isDiamond),
    "drop after the first operator": follows(drops, isStateful),
    "SQL interval join, inner": timeJoins.some(({ type }) => type === "inner"),
    "SQL interval join, outer": timeJoins.some(({ type }) => type !== "inner"),
    "SQL interval join, reaching both ways unequally": timeJoins.some(
      ({ lower, upper }) => lower < 0 && upper > 0 && upper !== -lower,
    ),
    "SQL interval join, reaching one way": timeJoins.some(({ lower, upper }) => lower >= 0 || upper <= 0),
    "window after a SQL interval join": follows(is("window"), is("time-join")),
  };
}

const FEATURES: Record<Family, typeof featuresOf> = {
  steady: featuresOf,
  restarts: restartFeaturesOf,
  "back pressure": backPressureFeaturesOf,
  reader: readerFeaturesOf,
};

/** In how many scenarios each feature of their family occurs. */
export class Coverage {
  readonly counts: Record<string, number> = {};
  private scenarios = 0;

  add(scenario: Scenario, answer: Answer): void {
    this.scenarios++;
    for (const [name, occurs] of Object.entries(FEATURES[familyOf(scenario.seed)](scenario, answer))) {
      this.counts[name] = (this.counts[name] ?? 0) + Number(occurs);
    }
  }

  /** The features that occur in fewer than 200 of 10,000. */
  rare(): [string, number][] {
    return Object.entries(this.counts).filter(([, count]) => count < this.scenarios * 0.02);
  }
}
