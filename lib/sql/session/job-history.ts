import { CONFLUENT } from "../../plan/confluent.js";
import type { History } from "../../plan/history.js";
import { isConfluent } from "../../plan/platform.js";
import type { Note } from "../note.js";
import type { Scan } from "./scan-feed.js";
import type { SessionState } from "./state.js";

const NO_CHECKPOINTS =
  "A failover goes back to a checkpoint, and the job takes none. SET 'execution.checkpointing.interval' in the " +
  "script, or give --checkpoint-interval (checkpointInterval in code).";

/** A replay's own interval wins over the script's, and Confluent takes none from a script. */
export function checkpointIntervalOf({ history, settings, options }: SessionState): number | undefined {
  return history?.checkpointIntervalMs ?? (isConfluent(options.platform) ? undefined : settings.checkpointIntervalMs);
}

/** The checkpoints and restarts of the job that has these scans. */
export function historyOf(scans: readonly Scan[], state: SessionState, note: Note): History {
  // An INSERT of VALUES has ended before anything can happen to it.
  const restarts = scans.length > 0 ? (state.history?.restarts ?? []) : [];
  if (state.settings.batch) {
    if (restarts.length > 0) note("A batch job takes no checkpoints or savepoints, so it is not restarted.");
    return {};
  }
  const checkpointIntervalMs = checkpointIntervalOf(state);
  if (restarts.length === 0) return { checkpointIntervalMs };
  if (checkpointIntervalMs !== undefined || restarts.every(({ from }) => from === "savepoint"))
    return { checkpointIntervalMs, restarts };
  if (!isConfluent(state.options.platform)) throw new RangeError(NO_CHECKPOINTS);
  note("Confluent is taken to make a checkpoint with each commit.");
  return { checkpointIntervalMs: CONFLUENT.commitIntervalMs, restarts };
}
