import type { Environment } from "../../stream/environment.js";
import { DEFAULT_START_MS } from "../../stream/generate.js";
import { toHistory } from "../../stream/history.js";
import { toRules, type RunOptions } from "../../stream/run.js";
import { checkOptions } from "../../text/checks.js";
import type { Spelling } from "../../text/spelling.js";
import { parseDuration } from "../../time/duration.js";
import { parseInstant, type Instant } from "../../time/instant.js";
import { Namespace } from "../catalog/namespace.js";
import { at } from "../catalog/options.js";
import { Settings } from "../catalog/settings.js";
import { sourceOf, type Advance } from "../syntax/parse.js";
import type { Statement } from "../syntax/statements.js";
import type { SqlFunction } from "../user-function.js";
import { Cluster } from "./cluster.js";
import { runScript } from "./faults.js";
import { noteLostDistance } from "./lost-distance.js";
import { perform } from "./perform.js";
import { StatementResult, type Outcome, type SqlResult } from "./result.js";
import type { Step } from "./scripts.js";
import type { SessionState } from "./state.js";
import { checkFunctions, withUserFunctions } from "./user-functions.js";
import { checkVariables, type Variables } from "./variables.js";

export interface SessionOptions extends Pick<RunOptions, "platform" | "seed" | "flinkVersion" | "timers"> {
  /** Where the virtual clock starts. Default 2024-12-08T00:00:00Z, or in a replay, just before its first record. */
  start?: Instant;
  /** Values for the `${NAME}`s in the SQL. */
  variables?: Variables;
  /** The functions of CREATE FUNCTION, by name. One that is left out gets a stand-in. */
  functions?: Readonly<Record<string, SqlFunction>>;
}

export const SESSION_OPTIONS = ["platform", "seed", "start", "flinkVersion", "timers", "variables", "functions"];

export type SessionSettings = ReturnType<typeof sessionSettingsOf>;

/** Checks a session's options, and fills in their defaults. */
export function sessionSettingsOf(options: SessionOptions, spelling: Spelling) {
  checkOptions("sql.session", options, SESSION_OPTIONS);
  const { start = DEFAULT_START_MS, variables } = options;
  return {
    ...toRules(options, spelling),
    timers: toHistory({ timers: options.timers }, spelling).timers,
    start: parseInstant(start, spelling.where("start")),
    functions: checkFunctions(spelling.where("functions"), options.functions),
    variables: variables === undefined ? undefined : checkVariables(spelling.where("variables"), variables),
  };
}

export function openState(
  environment: Environment,
  settings: SessionSettings,
  data?: SessionState["data"],
): SessionState {
  const { platform, seed, flinkVersion, timers, start } = settings;
  return {
    options: { platform, seed, flinkVersion, timers },
    namespace: new Namespace(platform),
    settings: new Settings(),
    cluster: new Cluster(start, environment),
    topics: new Map(),
    savepoints: new Map(),
    functions: settings.functions,
    data,
  };
}

export function carryOut(statement: Statement, state: SessionState): Outcome {
  return perform(withUserFunctions(statement, state.namespace, state.functions), state);
}

function durationOf({ duration, span }: Advance): number {
  return at(span, () => parseDuration(duration, "@advance"));
}

/**
 * Carries out each statement, starts its job, and moves the clock where a comment says so. `annotate` may add to an
 * outcome before it becomes a result.
 */
export function runSteps(
  steps: readonly Step[],
  state: SessionState,
  annotate = (outcome: Outcome, _: Statement) => outcome,
): SqlResult[] {
  const { cluster } = state;
  // A faulty duration anywhere runs nothing, like any other fault of syntax.
  for (const step of steps) if (step.kind === "advance") durationOf(step);
  const results = runScript(steps, state, (step) => {
    if (step.kind === "advance") {
      cluster.advanceTo(cluster.nowMs + durationOf(step));
      return [];
    }
    const outcome = annotate(carryOut(step, state), step);
    if (outcome.job) cluster.start(outcome.job);
    noteLostDistance(cluster);
    return [new StatementResult(sourceOf(step.span), outcome, cluster, state.settings.zone)];
  });
  return results.flat();
}
