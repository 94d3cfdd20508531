// Where a job's sources and generators stand at the end of a run. Null is none, or never.
import type { ColumnTable } from "arquero";
import { AssignerTask } from "../engine/assigner-task.js";
import type { Job } from "../engine/job.js";
import { SourceTask } from "../engine/source-task.js";
import type { GeneratorStatus } from "../engine/trace/generator-status.js";
import { orNull } from "./operators.js";
import { tableOfRows } from "./table.js";

const WATERMARKS = ["highestEventTime", "watermark", "warranted", "subtaskWatermark"] as const;

type Nullable = (typeof WATERMARKS)[number] | "emitsAt" | "idleAt" | "records" | "kind";

/** A `GeneratorStatus`, with the id of the source or assigner that it is part of. */
export type GeneratorRow = { readonly operator: string } & Omit<GeneratorStatus, Nullable> & {
    readonly [Name in Nullable]: GeneratorStatus[Name] | null;
  };

export interface ReaderRow {
  readonly operator: string;
  readonly highestEventTime: number | null;
  /** Records that are before where it starts reading. */
  readonly skipped: number;
  /** Records that are visible, and that it has yet to read. */
  readonly unread: number;
  /** Records that are visible, in partitions that it has not discovered. */
  readonly undiscovered: number;
  /** When it can read the next record that has been written. */
  readonly nextReadAt: number | null;
  /** Whether its producer is still at work. */
  readonly endless: boolean;
}

export function generatorsTable(rows: readonly GeneratorRow[]): ColumnTable {
  const place = ["operator", "partition", "subtask", "kind"] as const;
  const future = ["emitsAt", "idleAt", "warmingUp"] as const;
  return tableOfRows([...place, "state", "subtaskIdle", "records", ...WATERMARKS, ...future], rows);
}

export function readersTable(rows: readonly ReaderRow[]): ColumnTable {
  return tableOfRows(
    ["operator", "highestEventTime", "skipped", "unread", "undiscovered", "nextReadAt", "endless"],
    rows,
  );
}

const unlessNever = (timeMs: number): number | null => (timeMs === Infinity ? null : timeMs);

export function generatorRows({ graph }: Job): GeneratorRow[] {
  return graph.vertices.flatMap((vertex) => {
    const task = graph.taskOf(vertex);
    if (!(task instanceof SourceTask || task instanceof AssignerTask)) return [];
    return task.generators().map((status) => ({
      ...status,
      operator: vertex.id,
      highestEventTime: orNull(status.highestEventTime),
      watermark: orNull(status.watermark),
      warranted: orNull(status.warranted),
      subtaskWatermark: orNull(status.subtaskWatermark),
      emitsAt: unlessNever(status.emitsAt),
      idleAt: unlessNever(status.idleAt),
    }));
  });
}

export function readerRows({ graph }: Job): ReaderRow[] {
  return graph.vertices.flatMap((vertex) => {
    const task = graph.taskOf(vertex);
    if (!(task instanceof SourceTask)) return [];
    const { feed } = task.source;
    return {
      operator: vertex.id,
      highestEventTime: orNull(task.highest),
      skipped: task.skipped + (feed.skipped ?? 0),
      unread: task.unread(),
      undiscovered: task.undiscovered(),
      nextReadAt: unlessNever(Math.min(task.nextTime(), feed.nextVisibleMs ?? Infinity)),
      endless: !feed.finite,
    };
  });
}
