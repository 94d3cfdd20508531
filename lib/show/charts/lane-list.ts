// Which lanes a run has, and when each of them existed.
import { withGraph } from "../../tables/one-operator.js";
import type { OperatorRow } from "../../tables/operators.js";
import type { Run, SourceInfo } from "../../tables/run.js";
import type { GeneratorRow } from "../../tables/sources.js";
import { cells, type Range } from "./view.js";
import { uptimesOf, within } from "./watermark-history.js";

/** A partition, a subtask that has none, or a subtask that assigns watermarks after the source. */
export interface LaneSpec {
  readonly label: string;
  readonly scope: "partition" | "subtask";
  readonly index: number;
  /** When the job was up and had it. */
  readonly present: readonly Range[];
  /** When the job was up and had yet to discover it. */
  readonly undiscovered: readonly Range[];
}

export function lanesOf(run: Run, source: SourceInfo): LaneSpec[] {
  if (source.afterSource) return assigners(run, source).map((index) => subtaskLane(run, source, index, ""));
  const owners = ownersOf(run, source);
  const spares = spareSubtasks(run, source, owners).map((index) => {
    const remark = owners?.has(index) ? " (at times no partition)" : " (no partition)";
    return subtaskLane(run, source, index, run.info.observed ? "" : remark);
  });
  return [...partitionLanes(run, source), ...spares];
}

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

function partitionLanes(run: Run, { partitions, partitionNames, reading }: SourceInfo): LaneSpec[] {
  const uptimes = uptimesOf(run);
  const added = new Map(reading?.discovered?.map((discovery) => [discovery.partition, discovery]));
  return upTo(partitions).map((index) => {
    const label = partitionNames?.[index] ?? `partition ${index}`;
    const lane: LaneSpec = { label, scope: "partition", index, present: uptimes, undiscovered: [] };
    const discovery = added.get(index);
    if (!discovery) return lane;
    const foundAt = discovery.at ?? Infinity;
    const undiscovered = within([discovery.createdAt, foundAt], uptimes);
    return { ...lane, present: within([foundAt, Infinity], uptimes), undiscovered };
  });
}

/** A source's parallelism at each start of the job. */
function parallelismsOf({ info }: Run, source: SourceInfo): number[] {
  const parallelisms = [source.parallelism];
  for (const { parallelism } of info.restarts ?? []) {
    parallelisms.push(parallelism ?? parallelisms[parallelisms.length - 1]);
  }
  return parallelisms;
}

/** A subtask exists only while the parallelism is above its number. An assigner may have a parallelism of its own. */
function subtaskLane(run: Run, source: SourceInfo, index: number, remark: string): LaneSpec {
  const parallelisms = parallelismsOf(run, source);
  const isOfSource = parallelisms.some((parallelism) => index < parallelism);
  const present = uptimesOf(run).filter((_, i) => !isOfSource || index < parallelisms[i]);
  return { label: `subtask ${index}${remark}`, scope: "subtask", index, present, undiscovered: [] };
}

/** If the job dealt its partitions more than once, the subtasks that were ever seen with one. */
function ownersOf(run: Run, source: SourceInfo): Set<unknown> | undefined {
  const isRescaled = run.info.restarts?.some(({ parallelism }) => parallelism !== undefined);
  if (!isRescaled && !source.reading?.discovered) return undefined;
  const owners = new Set<unknown>();
  for (const { partition, subtask } of generatorsOf(run, source) ?? []) if (partition !== null) owners.add(subtask);
  const [name, partition, subtask] = ["source", "partition", "subtask"].map((column) => cells(run.watermarks, column));
  for (let row = 0; row < run.watermarks.numRows(); row++) {
    if (partition(row) !== null && name(row) === source.name) owners.add(subtask(row));
  }
  return owners;
}

/** As they stand at the end, unless the run has no record of its graph. */
function generatorsOf(run: Run, { name }: SourceInfo): GeneratorRow[] | undefined {
  const { operators, generators } = withGraph(run);
  const nodes = operators.objects() as OperatorRow[];
  if (nodes.some(({ kind }) => kind === "unknown")) return undefined;
  const id = nodes.find((node) => node.kind === "source" && node.name === name)?.id;
  return (generators.objects() as GeneratorRow[]).filter(({ operator }) => operator === id);
}

/** Those that have no partition at the end, never had one, or held the watermark back while they had none. */
function spareSubtasks(run: Run, source: SourceInfo, owners?: Set<unknown>): number[] {
  const generators = generatorsOf(run, source);
  // A run with no record of its graph dealt its partitions in turn, from subtask 0.
  if (!generators) return upTo(source.parallelism).slice(source.partitions);
  const spare = new Set(generators.filter(({ partition }) => partition === null).map(({ subtask }) => subtask));
  if (!owners) return [...spare].sort((a, b) => a - b);
  const { lag } = run;
  const [name, partition, subtask] = ["heldBySource", "heldBy", "heldBySubtask"].map((column) => cells(lag, column));
  for (let row = 0; row < lag.numRows(); row++) {
    if (partition(row) === null && name(row) === source.name) spare.add(Number(subtask(row)));
  }
  return upTo(Math.max(...parallelismsOf(run, source))).filter((index) => spare.has(index) || !owners.has(index));
}

/** The subtasks that the tables name. After a union, an assigner is listed under the first source alone. */
function assigners({ watermarks, lag }: Run, { name, parallelism }: SourceInfo): number[] {
  const counts = new Map<unknown, number>();
  for (const [table, ...names] of [
    [watermarks, "source", "subtask"],
    [lag, "heldBySource", "heldBySubtask"],
  ] as const) {
    const [source, subtask] = names.map((column) => cells(table, column));
    for (let row = 0; row < table.numRows(); row++) {
      const count = Number(subtask(row) ?? NaN) + 1;
      if (count > (counts.get(source(row)) ?? 0)) counts.set(source(row), count);
    }
  }
  return upTo(counts.get(name) ?? (counts.size === 0 ? parallelism : 0));
}
