import { DEFAULT_ENVIRONMENT } from "../../stream/environment.js";
import { Settings } from "../catalog/settings.js";
import { StoredTopic } from "../connectors/topic.js";
import { Cluster } from "./cluster.js";
import type { SessionState } from "./state.js";

/** A session with the same definitions and settings, but no rows and no jobs. What is done to it leaves no trace. */
export function scratchOf(state: SessionState): SessionState {
  const twins = new Map<StoredTopic, StoredTopic>();
  const twinOf = (topic: StoredTopic): StoredTopic => {
    const twin = twins.get(topic) ?? new StoredTopic(topic.name, topic.partitions);
    twins.set(topic, twin);
    return twin;
  };
  const settings = new Settings();
  for (const option of state.settings.list()) settings.set(option);
  return {
    ...state,
    namespace: state.namespace.copy((table) => ({ ...table, topic: table.topic && twinOf(table.topic) })),
    settings,
    cluster: new Cluster(state.cluster.nowMs, DEFAULT_ENVIRONMENT),
    topics: new Map([...state.topics].map(([name, topic]) => [name, twinOf(topic)])),
    savepoints: undefined,
    history: undefined,
    data: undefined,
  };
}
