import type { Environment } from "../../stream/environment.js";
import type { TableLike } from "../../stream/rows.js";
import { Stream } from "../../stream/stream.js";
import { inCode } from "../../text/spelling.js";
import { parseDuration, type Duration } from "../../time/duration.js";
import { show } from "../../time/show.js";
import { SqlError } from "../error.js";
import { readScript } from "../syntax/parse.js";
import { bindRows, bindStream } from "./bind.js";
import type { SqlResult } from "./result.js";
import { stepsOf, type Step } from "./scripts.js";
import { openState, runSteps, sessionSettingsOf, type SessionOptions } from "./steps.js";
import { fill, unsetError } from "./variables.js";

/** Tables, settings and running statements, on one virtual clock. */
export interface SqlSession {
  /** The virtual clock, in epoch milliseconds. */
  readonly now: number;
  /** Runs one or more statements and returns the last one's result. A SELECT or INSERT keeps running. */
  execute(statements: string): SqlResult;
  /** Returns every statement's result, and moves the clock at each `-- @advance 16s` comment. */
  script(statements: string): SqlResult[];
  /** Moves the clock, and every running statement with it. */
  advance(duration: Duration): void;
  /**
   * Feeds a table. Rows or an Arquero table are in its topic at once. A stream (a source with no operators, such as
   * a capture) is replayed from now at its own pace, into its own partitions.
   */
  bind<Row>(table: string, data: Iterable<object> | TableLike | Stream<Row, unknown>): void;
}

export function sessionIn(environment: Environment, options: SessionOptions = {}): SqlSession {
  const settings = sessionSettingsOf(options, inCode("sql.session"));
  const state = openState(environment, settings);
  const { cluster } = state;

  const parse = (method: string, text: string): Step[] => {
    if (typeof text !== "string") throw new TypeError(`${method}: ${show(text)} is not SQL text. Pass a string.`);
    if (!settings.variables) return readScript(text);
    const script = fill(text, undefined, settings.variables);
    if (script.unset.length > 0) throw unsetError(script.unset);
    return stepsOf(script);
  };

  return {
    get now() {
      return cluster.nowMs;
    },
    execute(text) {
      const parts = parse("execute", text);
      const advance = parts.find(({ kind }) => kind === "advance");
      if (advance)
        throw new SqlError("execute does not move the clock. Use session.script, or session.advance.", advance.span);
      const last = runSteps(parts, state).at(-1);
      if (!last) throw new SqlError("There is no statement here.", { text, start: text.length, end: text.length });
      return last;
    },
    script(text) {
      return runSteps(parse("script", text), state);
    },
    advance(duration) {
      cluster.advanceTo(cluster.nowMs + parseDuration(duration, "advance"));
    },
    bind(name, data) {
      const span = { text: String(name), start: 0, end: String(name).length };
      const parts = state.namespace.current.entries.has(name) ? [name] : span.text.replaceAll("`", "").split(".");
      const table = state.namespace.writableTable(parts.map((value) => ({ value, span })));
      if (!(data instanceof Stream)) return bindRows(table, data, state, span);
      if (data.plan.kind !== "source")
        throw new TypeError(`bind: the stream ends in a ${data.plan.kind}. Bind the source itself.`);
      bindStream(table, data.plan, state, span);
    },
  };
}
