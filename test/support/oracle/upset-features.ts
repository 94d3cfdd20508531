import { upstreamOf } from "./graph.js";
import type { Answer, Change, Node, Restore, Scenario, SourceNode } from "./scenario.js";

type Features = Record<string, boolean>;

/** Here a restart counts only if the job had a watermark or state to lose, and read a record after it. */
export function restartFeaturesOf(scenario: Scenario, answer: Answer): Features {
  const { nodes, restarts = [] } = scenario;
  const { records, operators, changes } = answer;
  const lostWatermark = ({ at }: Restore) =>
    operators.some(({ watermarks }) => watermarks.some(([time, output]) => time === at && output === null));
  const counted = answer.restores
    .map((restore, index) => ({ ...restarts[index], ...restore }))
    .filter((restore) => (lostWatermark(restore) || restore.state > 0) && records.at(-1)?.[1] >= restore.resumedAt);
  const restored = (kind: Node["kind"]) =>
    operators.some(
      (operator) =>
        operator.kind === kind &&
        counted.some(({ from, at }) => {
          const sent = operator.watermarks.filter(([time, output]) => time <= at && output !== null);
          return from === "savepoint" && sent.at(-1)?.[3] > 0;
        }),
    );
  const stoppedWhile = (state: Change[2]) =>
    counted.some(({ at }) => Object.values(changes).some((rows) => changeAt(rows, at - 1)[2] === state));
  const rescales = (differs: (to: number, from: number) => boolean) =>
    counted.some(({ parallelism }) => sourcesOf(nodes).some((source) => differs(parallelism, source.parallelism)));

  return {
    restart: counted.length > 0,
    savepoint: counted.some(({ from }) => from === "savepoint"),
    "failover from a checkpoint": counted.some(
      ({ from, stateAt }) => from === "checkpoint" && stateAt > scenario.start,
    ),
    "failover with no checkpoint": counted.some(({ stateAt }) => stateAt === scenario.start),
    "several restarts": counted.length > 1,
    drain: counted.some(({ drain }) => drain),
    "more subtasks": rescales((to, from) => to > from),
    "fewer subtasks": rescales((to, from) => to < from),
    "named topic rescaled": counted.some(({ parallelism }) =>
      sourcesOf(nodes).some((source) => source.topic && parallelism > 1 && parallelism !== source.parallelism),
    ),
    "record read again": new Set(records.map(([label]) => label)).size < records.length,
    "window fired again": answer.firedAgain.length > 0,
    "timer fell due while down": counted.some(({ overdueTimers }) => overdueTimers > 0),
    "stopped while idle": stoppedWhile("idle"),
    "stopped while paused": stoppedWhile("paused"),
    "windows restored": restored("window"),
    "sort restored": restored("sort"),
    "process restored": restored("process"),
    "interval join restored": restored("interval-join"),
    "temporal join restored": restored("temporal-join"),
    "SQL interval join restored": restored("time-join"),
    "assigner restarted": counted.length > 0 && nodes.some(({ kind }) => kind === "assigner"),
  };
}

/** An idle clock counts as stopped if its owner stayed active through a stretch in which it would have timed out. */
export function backPressureFeaturesOf(scenario: Scenario, answer: Answer): Features {
  const { nodes, start, duration } = scenario;
  const stretchesOf = (source: SourceNode) =>
    (source.backPressure ?? [])
      .map(({ at, duration: length }) => ({ from: start + at, until: start + Math.min(duration, at + length) }))
      .filter(({ from, until }) => !answer.restores.some(({ at, resumedAt }) => at <= until && resumedAt > from));
  const held = answer.records.some(([label, at]) => {
    const [id, position] = label.split(".");
    return stretchesOf(nodes[id]).some(({ until }) => at === until && nodes[id].records[position][0] < at);
  });
  const subjects = subjectsOf(scenario, answer);
  const timed = subjects.filter(({ source, scope }) => scope === "partition" || !source.strategy);
  const stopped = timed.filter(({ source, strategy, rows }) =>
    stretchesOf(source).some(({ from, until }) => {
      const during = [changeAt(rows, from), ...rows.filter(([at]) => from < at && at <= until)];
      const isLong = until - from > strategy.idleness + 3 * strategy.interval;
      return isLong && during.every(([, watermark, state]) => watermark !== "end" && state === "active");
    }),
  );
  const changesUnderIt = (from: Change[2], to: Change[2]) =>
    subjects.some(({ source, rows }) =>
      rows.some(
        ([at, , state], index) =>
          state === to &&
          (rows[index - 1]?.[2] ?? "active") === from &&
          stretchesOf(source).some((stretch) => stretch.from < at && at < stretch.until),
      ),
    );

  return {
    "idle clock stopped": stopped.length > 0,
    "a partition's idle clock stopped": stopped.some(({ scope }) => scope === "partition"),
    "an assigner's idle clock stopped": stopped.some(({ source }) => !source.strategy),
    "record held back": held,
    "watermark emitted under back pressure": changesUnderIt("active", "active"),
    "paused under back pressure": changesUnderIt("active", "paused"),
    "resumed under back pressure": changesUnderIt("paused", "active"),
    "real timers, idle after a whole number of ticks":
      Boolean(scenario.realTimers) &&
      subjects.some(
        ({ strategy, rows }) => strategy.idleness % strategy.interval === 0 && rows.some((row) => row[2] === "idle"),
      ),
  };
}

export function readerFeaturesOf(scenario: Scenario, answer: Answer): Features {
  const { nodes, start, duration } = scenario;
  const subjects = subjectsOf(scenario, answer);
  const finished = subjects.flatMap((subject) => {
    const at = subject.rows.find(([, watermark]) => watermark === "end")?.[0];
    return subject.source.bounded && at < start + duration ? { ...subject, at } : [];
  });
  const subtasks = finished.filter(({ scope }) => scope === "subtask");
  const idlesAfter = ({ source, at }: (typeof finished)[number]) =>
    subjects.some(
      (other) => other.source === source && other.scope === "subtask" && changeAt(other.rows, at)[2] === "idle",
    );
  const added = answer.records.filter(([label]) => {
    const [id, position] = label.split(".");
    return nodes[id].records[position][1] >= nodes[id].initialPartitions && nodes[id].records[position][0] > start;
  });
  const lastRead = answer.records.at(-1)?.[1];

  return {
    "splits changed": finished.length > 0 || added.length > 0,
    "partition finished": finished.some(({ scope, at }) => scope === "partition" && at < lastRead),
    "subtask finished": subtasks.some(({ at }) => at < lastRead),
    "spare subtask finished": subtasks.some(({ source, number }) => number >= source.partitions),
    "subtask finished beside an idle one": subtasks.some(idlesAfter),
    "aligned subtask finished": subtasks.some(({ source, at }) => source.strategy?.alignment && at < lastRead),
    "assigner finished": subtasks.some(({ source }) => !source.strategy),
    "restart after a partition finished": finished.some(({ at }) => answer.restores.some((stop) => stop.at > at)),
    "added partition read": added.length > 0,
    "added partition's record late": added.some(([, , , late]) => late),
  };
}

/** The partitions and subtasks that changed, each with its source's strategy, or else that of the assigner after it. */
function subjectsOf({ nodes }: Scenario, { changes }: Answer) {
  const assigners = nodes.filter((node) => node.kind === "assigner");
  return Object.entries(changes).flatMap(([name, rows]) => {
    const [id, scope, number] = name.split(/[/ ]/);
    const source: SourceNode | undefined = nodes[id];
    const strategy = source?.strategy ?? assigners.find((node) => upstreamOf(nodes, node).includes(source))?.strategy;
    return strategy ? { source, strategy, scope, number: Number(number), rows } : [];
  });
}

function changeAt(rows: Change[], time: number): Change {
  return rows.findLast(([at]) => at <= time) ?? [time, null, "active"];
}

function sourcesOf(nodes: Node[]): SourceNode[] {
  return nodes.filter((node) => node.kind === "source");
}
