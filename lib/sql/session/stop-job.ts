import { isConfluent } from "../../plan/platform.js";
import { SAVEPOINT_DIRECTORY } from "../catalog/settings.js";
import type { Note } from "../note.js";
import type { Task } from "./cluster.js";
import type { Outcome } from "./result.js";
import { savepointName, savepointPath } from "./savepoint.js";
import type { SessionState } from "./state.js";
import { StatementJob } from "./statement-job.js";

interface Stop {
  readonly savepoint: boolean;
  readonly drain: boolean;
}

const DRAINED_IDLE =
  "The drain did not reach every operator, so some windows or timers may still wait in the savepoint: Flink discards " +
  "the final watermark of a source subtask that is idle.";

/** OperationExecutor.callStopJobOperation, of Flink's SQL Gateway. */
export function stopJob(task: Task, { savepoint, drain }: Stop, state: SessionState, note: Note): Outcome {
  if (drain && !savepoint)
    note("Flink would refuse WITH DRAIN without WITH SAVEPOINT. Here the job is only cancelled.");
  if (savepoint && task instanceof StatementJob && !task.batch) return stopWithSavepoint(task, drain, state, note);
  if (savepoint) note(`No savepoint is taken of ${task instanceof StatementJob ? "a batch job" : "a bound stream"}.`);
  task.status = "CANCELED";
  return {};
}

function stopWithSavepoint(job: StatementJob, drain: boolean, state: SessionState, note: Note): Outcome {
  const { settings, cluster, options } = state;
  const directory = settings.get(SAVEPOINT_DIRECTORY)?.value;
  if (!directory && !isConfluent(options.platform))
    note(`The script sets no '${SAVEPOINT_DIRECTORY}'. Unless the cluster does, Flink cannot take the savepoint.`);
  const path = savepointPath(directory, job.id);
  state.savepoints?.set(savepointName(path), job.stopWithSavepoint(path, drain));
  if (drain && job.job.graph.operators.some(({ watermark }) => watermark !== Infinity)) note(DRAINED_IDLE);
  // Other jobs read what the stop has written or committed.
  cluster.advanceTo(cluster.nowMs);
  return { listing: { columns: ["savepoint path"], rows: [[path]] } };
}
