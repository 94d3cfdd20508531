import type { JobOptions } from "../../engine/job.js";
import type { History } from "../../plan/history.js";
import type { ReadSettings } from "../../plan/source.js";
import type { Namespace } from "../catalog/namespace.js";
import type { Options } from "../catalog/options.js";
import type { Settings } from "../catalog/settings.js";
import type { Table } from "../catalog/table.js";
import type { StoredTopic } from "../connectors/topic.js";
import type { Cluster } from "./cluster.js";
import type { Savepoint } from "./savepoint.js";
import type { SuppliedFunctions } from "./user-functions.js";

/** One job's reading of a table. */
export interface TableRead {
  readonly table: Table;
  /** The table's own, with any hints on top. */
  readonly options: Options;
  /** Whether it takes only what is there when it starts, as from a file or for a lookup. */
  readonly bounded: boolean;
  /** Whether it starts at the latest record. */
  readonly skipsBacklog: boolean;
}

/** Everything a statement can read or change. */
export interface SessionState {
  readonly options: Pick<JobOptions, "platform" | "seed" | "flinkVersion" | "timers">;
  readonly namespace: Namespace;
  readonly settings: Settings;
  readonly cluster: Cluster;
  /** Tables with the same 'topic' option share their rows. */
  readonly topics: Map<string, StoredTopic>;
  readonly functions: SuppliedFunctions;
  /** By the last part of their paths. A session in which statements are only checked has none, and looks for none. */
  readonly savepoints?: Map<string, Savepoint>;
  /** In a replay, what happens to each job. */
  readonly history?: History;
  /** In a replay with no data, how every table is read. Data brings its own pace. */
  readonly pace?: Partial<ReadSettings>;
  /** In a replay, gives the topic that holds a table's data, if it has any. */
  readonly data?: { topicOf(read: TableRead): StoredTopic | undefined };
}
