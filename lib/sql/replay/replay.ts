import { DEFAULT_ENVIRONMENT, type Environment } from "../../stream/environment.js";
import { checkOptions } from "../../text/checks.js";
import { inCode } from "../../text/spelling.js";
import { parseDuration, type Duration } from "../../time/duration.js";
import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import type { SqlResult } from "../session/result.js";
import { stepsOf, type Step } from "../session/scripts.js";
import type { SessionState, TableRead } from "../session/state.js";
import type { StatementJob } from "../session/statement-job.js";
import { openState, runSteps, SESSION_OPTIONS, sessionSettingsOf, type SessionOptions } from "../session/steps.js";
import { describeUnset, fill, unsetError } from "../session/variables.js";
import { runToEnd } from "./ending.js";
import { Feeds } from "./feeds.js";
import { namedData, toInput, type NamedData, type Recorded, type ReplayData } from "./given-data.js";
import {
  fallsBehind,
  REPLAY_HISTORY_OPTIONS,
  replayHistoryOf,
  type ReplayHistory,
  type ReplayHistoryOptions,
} from "./history.js";
import { noteHistories } from "./history-notes.js";
import { foldNotes } from "./notes.js";
import { surveyOf } from "./survey.js";

/** SQL, and the name by which errors call it. */
export interface SqlFile {
  readonly name: string;
  readonly text: string;
}

/** One text, or several that run in turn, such as `init.sql` and then `job.sql`. */
export type SqlScript = string | SqlFile | readonly (string | SqlFile)[];

export interface SqlReplayOptions extends SessionOptions, ReplayHistoryOptions {
  /** By the name of a table or a topic. A dump that names its topics needs no name. */
  data?: Recorded | Readonly<Record<string, ReplayData>>;
  /** How long the clock runs on after the last record. By default not at all, or with no data for about a minute. */
  advance?: Duration;
}

/** A replay as a front end asks for it. */
export interface ReplayRequest {
  readonly files: readonly { readonly name?: string; readonly text: string }[];
  readonly data: readonly NamedData[];
  readonly options: SessionOptions;
  readonly history?: ReplayHistory;
  readonly advanceMs?: number;
  readonly environment?: Environment;
  /** For a caller that sees only the last job, which then gets the notes of the statements before it too. */
  readonly lastOnly?: boolean;
  /** Is given the clock, so that a failure can be dated. */
  readonly onClock?: (clock: { readonly nowMs: number }) => void;
}

export interface Replayed {
  /** One for each statement. What was assumed about the data is in the notes of the last job. */
  readonly results: readonly SqlResult[];
  readonly startMs: number;
  readonly endMs: number;
}

export function replayIn(environment: Environment, script: SqlScript, options: SqlReplayOptions): SqlResult {
  checkOptions("sql.replay", options, [...SESSION_OPTIONS, ...REPLAY_HISTORY_OPTIONS, "data", "advance"]);
  const { data, advance, backlog, throughput, fetchSize, backPressure, restarts, checkpointInterval, ...session } =
    options;
  const wanted = { backlog, throughput, fetchSize, backPressure, restarts, checkpointInterval };
  const history = replayHistoryOf(wanted, session.start, inCode("sql.replay"));
  const files = filesOf(script);
  const advanceMs = advance === undefined ? undefined : parseDuration(advance, "sql.replay advance");
  const request = { files, data: namedData(data), options: session, history };
  const { results } = replayScript({ ...request, advanceMs, environment, lastOnly: true });
  const last = results.findLast(({ kind }) => kind === "query" || kind === "insert");
  if (!last) {
    const { text, name: file } = files[files.length - 1];
    const end = text.trimEnd().length;
    throw new SqlError("There is no query or INSERT to replay. End the script with one.", {
      text,
      file,
      start: end,
      end,
    });
  }
  return last;
}

function filesOf(script: SqlScript): ReplayRequest["files"] {
  const all: unknown[] = Array.isArray(script) ? script : [script];
  if (all.length === 0) throw new RangeError("sql.replay: the list of scripts is empty.");
  return all.map((one, i) => {
    if (typeof one === "string") return { text: one, name: all.length > 1 ? `Script ${i + 1}` : undefined };
    const { name, text } = (one ?? {}) as Partial<SqlFile>;
    if (typeof name === "string" && typeof text === "string") return { name, text };
    throw new TypeError(`sql.replay: ${show(one)} is not SQL text. Pass a string, or { name, text }.`);
  });
}

export function replayScript(request: ReplayRequest): Replayed {
  const { files, data, options } = request;
  const { variables, start } = sessionSettingsOf(options, inCode("sql.replay"));
  request.onClock?.({ nowMs: start });
  const scripts = files.map(({ name, text }) => fill(text, name, variables ?? {}));
  const unset = scripts.flatMap((script) => script.unset);
  if (unset.length === 0) return run(scripts.flatMap(stepsOf), request, []);
  if (variables !== undefined || data.length > 0) throw unsetError(unset);
  // Whoever gives neither may mean '${x}' as plain text, so the script is tried as it stands.
  try {
    return run(scripts.flatMap(stepsOf), request, [describeUnset(unset)]);
  } catch (error) {
    throw error instanceof SqlError ? unsetError(unset) : error;
  }
}

function run(steps: readonly Step[], request: ReplayRequest, notes: readonly string[]): Replayed {
  const { options, history = { read: {} }, advanceMs, environment = DEFAULT_ENVIRONMENT } = request;
  const settings = sessionSettingsOf(options, inCode("sql.replay"));
  const inputs = request.data.map((named) => toInput(named, settings));
  const survey = surveyOf(steps, settings, inputs);
  const feeds = new Feeds(inputs, survey, history.read);
  const startMs = options.start === undefined ? (feeds.startMs ?? settings.start) : settings.start;
  const data = { topicOf: (read: TableRead) => feeds.topicOf(read, state, startMs) };
  const state: SessionState = {
    ...openState(environment, { ...settings, start: startMs }, data),
    history,
    pace: inputs.length === 0 ? history.read : undefined,
  };
  request.onClock?.(state.cluster);

  const jobs: StatementJob[] = [];
  const gathered: string[] = [];
  const results = runSteps(steps, state, (outcome, statement) => {
    const { job } = outcome;
    if (request.lastOnly) gathered.push(...(outcome.notes ?? []));
    if (!job) return outcome;
    jobs.push(job);
    const isLast = statement === survey.lastJob;
    // An INSERT that only sets up test rows is not what the script was run for.
    const replayed = job.reads.length > 0 && (isLast || inputs.length > 0);
    const assumed = isLast ? [...notes, ...feeds.notes] : [];
    job.job.assumptions.push(...assumed);
    return {
      ...outcome,
      replayed,
      notes: [...(outcome.notes ?? []), ...assumed, ...(isLast ? foldNotes(gathered) : [])],
    };
  });
  const keepsMinute = !request.lastOnly && results.some(({ kind }) => kind === "query");
  const paced = steps.some(({ kind }) => kind === "advance");
  const catchesUp = fallsBehind(history) || jobs.some(({ catalog }) => catalog.restore);
  runToEnd(state.cluster, jobs, {
    lastRecordMs: feeds.lastMs,
    hasData: inputs.length > 0,
    catchesUp,
    paced,
    keepsMinute,
    advanceMs,
  });
  noteHistories(jobs, catchesUp);
  const last = request.lastOnly ? jobs.at(-1) : undefined;
  if (last) jobs.flatMap(({ catalog }) => [...catalog.notes]).forEach(last.catalog.note);
  return { results, startMs, endMs: state.cluster.nowMs };
}
