import type { Snapshot } from "../../engine/snapshot.js";
import type { Vertex } from "../../plan/graph.js";
import type { Range } from "../connectors/connector.js";
import { GeneratedTopic } from "../connectors/generated.js";
import type { StoredTopic } from "../connectors/topic.js";
import type { Scan } from "./scan-feed.js";
import type { SinkState } from "./sink-state.js";

/** What a job had when STOP JOB ... WITH SAVEPOINT ended it. Nothing changes it, so many jobs can start from it. */
export interface Savepoint {
  readonly path: string;
  /** The engine's state. A job uses it up, so each call gives another. */
  readonly snapshot: () => Snapshot;
  /** Of the stopped job's plan, whose ids the snapshot uses. */
  readonly vertices: readonly Vertex[];
  readonly scans: readonly SavedScan[];
  readonly sinks: readonly SavedSink[];
}

export interface SavedSink {
  readonly table: string;
  readonly topic: StoredTopic;
  readonly kept: SinkState;
}

export interface SavedScan {
  /** Its source's. */
  readonly id: string;
  readonly scan: Scan;
  /** How many of its records the job had read. */
  readonly read: number;
}

/** Flink ends the name with random digits. Without them, a script can name the savepoint that it takes. */
export function savepointPath(directory: string | undefined, jobId: string): string {
  const name = `savepoint-${jobId}`;
  return directory ? `${directory.replace(/\/+$/, "")}/${name}` : name;
}

/** A path's last part tells a session's savepoints apart. As in Flink, it may go on to the `_metadata` file. */
export function savepointName(path: string): string {
  const parts = path.split("/").filter((part) => part !== "" && part !== "_metadata");
  return parts.at(-1) ?? "";
}

/** What a scan takes over from the saved one. With these it has the same log, so the saved offsets hold for it. */
export function resumption({ id, scan }: SavedScan): Pick<Scan, "resumed" | "range" | "backlog" | "superseded"> {
  const { range, backlog, superseded } = scan;
  return { resumed: { id }, range, backlog, superseded };
}

/** How many rows a table that makes them up has given, in all the jobs up to the savepoint. */
export function madeBefore(saved: SavedScan | undefined): number {
  return saved?.scan.topic instanceof GeneratedTopic ? saved.scan.topic.made + saved.read : 0;
}

/** A split keeps where it ends in its state, as it keeps its offset. */
export function resumeNotes(table: string, wanted: Range, { scan }: SavedScan): string[] {
  if (wanted.end === undefined && scan.range.end === undefined) return [];
  const end = scan.range.end === undefined ? "still never ends" : "ends where it would have for the stopped job";
  return [`\`${table}\` ${end}, since that is in the savepoint with its offsets.`];
}
