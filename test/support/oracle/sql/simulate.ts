import { sql, SqlError, stream } from "../../../../lib/index.js";
import type { Restart, SqlAnswer, SqlCase, Step } from "./case.js";

/** Tidemark's answer, through the public API. A step takes a second, so it has periodic watermarks after it. */
export function simulate(sqlCase: SqlCase): SqlAnswer {
  try {
    return run(sqlCase);
  } catch (error) {
    if (sqlCase.fails && error instanceof SqlError) return { failed: error.message };
    throw error;
  }
}

function run(sqlCase: SqlCase): SqlAnswer {
  const { setup, query, partitions, steps, ends, backlog, invalid, fails, lookups = {}, functions } = sqlCase;
  const session = sql.session({ platform: "flink", timers: "exact", ...(functions && { functions }) });
  const feed = ({ table, rows }: Step) => {
    const records = rows.map(({ value, partition, timestamp, kind }) => ({
      ...value,
      ...(kind && { op: kind }),
      _p: partition,
      _t: timestamp,
    }));
    session.bind(table, stream.from(records, { eventTime: "_t", arrivalTime: () => 0, partition: "_p", partitions }));
  };
  const refusal = (error: unknown) => {
    if ((invalid || fails) && error instanceof SqlError) return { refused: error.message };
    throw error;
  };
  try {
    for (const statement of setup) session.execute(withoutTopic(statement));
  } catch (error) {
    return refusal(error);
  }
  for (const [table, rows] of Object.entries(lookups)) session.bind(table, rows);
  // An empty stream gives a topic its partitions.
  for (const table of new Set(steps.map((step) => step.table))) feed({ table, rows: [] });
  if (ends) steps.forEach(feed);
  else if (backlog) feed(steps[0]);

  let result;
  try {
    result = session.execute(query);
  } catch (error) {
    return refusal(error);
  }

  let seen = 0;
  const unseen = () => {
    const { changelog } = result;
    const names = changelog.columnNames((name) => name !== "emittedAt");
    const rows = changelog.objects().slice(seen);
    seen += rows.length;
    return rows.map((row) => names.map((name) => plain(row[name])));
  };
  /** Returns the rows that the stop itself emits. */
  const restart = ({ downMs = 0, parallelism, drain }: Restart) => {
    const stopped = session.execute(`STOP JOB '${result.jobId}' WITH SAVEPOINT${drain ? " WITH DRAIN" : ""}`);
    const rows = unseen();
    session.advance(downMs);
    if (parallelism) session.execute(`SET 'parallelism.default' = '${parallelism}'`);
    session.execute(`SET 'execution.state-recovery.path' = '${stopped.table.get("savepoint path", 0)}'`);
    result = session.execute(query);
    seen = 0;
    // Runs the timers that fell due while the job was down.
    session.advance(0);
    return rows;
  };
  const emitted = (lastsMs = 1000) => {
    session.advance(lastsMs);
    return unseen();
  };
  return {
    columns: result.columns.map(({ name, type }) => [name, type]),
    steps: ends
      ? [emitted()]
      : steps.map((step, index) => {
          const atStop = step.restart ? restart(step.restart) : [];
          if (index > 0 || !backlog) feed(step);
          return [...atStop, ...emitted(step.lastsMs)];
        }),
  };
}

/** A topic's name would decide which subtask reads partition 0. On the Java side, that is always the first. */
function withoutTopic(statement: string): string {
  return statement.replace(/'topic' = '[^']*', /, "");
}

/** A value as Values.java writes it. */
function plain(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(plain);
  if (value === null || typeof value !== "object") return value;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, entry]) => [String(key), plain(entry)]));
}
