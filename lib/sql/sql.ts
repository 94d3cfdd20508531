import { DEFAULT_ENVIRONMENT, type Environment } from "../stream/environment.js";
import { replayIn, type SqlReplayOptions, type SqlScript } from "./replay/replay.js";
import type { SqlResult } from "./session/result.js";
import { sessionIn, type SqlSession } from "./session/session.js";
import type { SessionOptions } from "./session/steps.js";

export function sqlIn(environment: Environment) {
  return Object.freeze({
    session: (options: SessionOptions = {}): SqlSession => sessionIn(environment, options),
    /** Runs a job's script on its data, and gives the result of its last query, INSERT or statement set. */
    replay: (script: SqlScript, options: SqlReplayOptions = {}): SqlResult => replayIn(environment, script, options),
  });
}

/** Flink SQL on the same engine as the fluent API. */
export const sql = sqlIn(DEFAULT_ENVIRONMENT);
