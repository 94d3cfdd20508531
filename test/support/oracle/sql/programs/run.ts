import { sql, SqlError, stream, type SqlResult, type SqlSession } from "../../../../../lib/index.js";
import type { Kind } from "../case.js";
import { agrees, agreesAfterRestore, contents, type Change } from "./compare.js";
import { twinOf } from "./functions.js";
import { isRestored, type Program, type ProgramStep, type Sink, type Source, type SourceRow } from "./program.js";
import { REFUSALS } from "./refusals.js";
import { changelogModeOf, isLookedUp, sinkStatement, sourceStatement } from "./tables.js";

export interface Verdict {
  /** How Tidemark's answer differs from Flink's, if it does. */
  difference?: string;
  /** The statements, the input and both outputs. */
  transcript: string[];
}

/** Runs a program through the public API. If it has a restore and agrees up to there, it goes on from a savepoint. */
export function runProgram(program: Program): Verdict {
  const transcript: string[] = [];
  const run = new ProgramRun(program, transcript);
  const difference = attempt(() => run.difference());
  if (difference || !isRestored(program)) return { difference, transcript };
  return { difference: attempt(() => run.differenceAfterRestore()), transcript };
}

function attempt(compare: () => string | undefined): string | undefined {
  try {
    return compare();
  } catch (error) {
    return (error as Error).message.split("\n")[0];
  }
}

class ProgramRun {
  private readonly session: SqlSession;
  private readonly results: SqlResult[] = [];

  constructor(
    private readonly program: Program,
    private readonly transcript: string[],
  ) {
    const used = program.setup.filter((step) => step.kind === "function");
    const functions = Object.fromEntries(used.map(({ name, className }) => [name, twinOf(className)]));
    this.session = sql.session({ platform: "flink", ...(used.length > 0 && { functions }) });
  }

  difference(): string | undefined {
    const { setup, run } = this.program;
    for (const step of [...setup, ...run]) this.perform(step);
    if (run.some(({ kind }) => kind === "failing")) return undefined;
    return this.compare(agrees);
  }

  differenceAfterRestore(): string | undefined {
    const { setup, run, afterRestore } = this.program;
    const stopped = this.stop("WITH SAVEPOINT");
    this.execute(`SET 'execution.state-recovery.path' = '${stopped.table.get("savepoint path", 0)}'`);
    for (const source of setup.filter((step) => step.kind === "source")) {
      // Flink's test gives each table new rows in place of the old. Only a lookup could still find those.
      if (isLookedUp(source, this.program)) this.execute(`TRUNCATE TABLE ${source.name}`);
      this.feed(source, source.rowsLater);
    }
    for (const step of run) this.perform(step);
    // A restored Kafka table does not end, so the drain gives the final watermark that the end of the input would.
    if (afterRestore === "FINITE") this.stop("WITH SAVEPOINT WITH DRAIN");
    return this.compare((sink, changes) => agreesAfterRestore(sink, changes, afterRestore === "FINITE"));
  }

  private stop(how: string): SqlResult {
    return this.execute(`STOP JOB '${this.results.at(-1)?.jobId}' ${how}`);
  }

  private compare(rule: typeof agrees): string | undefined {
    const wrong = this.program.setup.filter((step) => step.kind === "sink" && !rule(step, this.changesIn(step)));
    return wrong.length > 0 ? "The rows differ." : undefined;
  }

  private perform(step: ProgramStep): void {
    if (step.kind === "source") this.addSource(step);
    else if (step.kind === "sink") this.execute(sinkStatement(step));
    else if (step.kind === "sql") this.execute(step.sql);
    else if (step.kind === "function") this.execute(`CREATE TEMPORARY FUNCTION ${step.name} AS '${step.className}'`);
    else if (step.kind === "failing") this.expectFailure(step.sql, step.error);
    else throw new Error(`A step of the kind ${step.what} needs Java.`);
  }

  private addSource(source: Source): void {
    this.execute(sourceStatement(source, this.program));
    this.feed(source, source.rows);
  }

  private feed(source: Source, given: SourceRow[]): void {
    const updating = changelogModeOf(source) !== "I";
    const rows = given.map(({ kind, value }) => (updating ? { op: kind, ...value } : value));
    this.transcript.push(...rows.map((row) => `  ${JSON.stringify(row)}`));
    if (!source.restored || !source.timed) return this.session.bind(source.name, rows);
    // Flink's sources run side by side. So that their watermarks do too, each gives a row every millisecond.
    const paced = rows.map((row, place) => ({ ...row, _arrival: place + 1 }));
    this.session.bind(source.name, stream.from(paced, { eventTime: "_arrival", arrivalTime: "_arrival" }));
  }

  private execute(statement: string): SqlResult {
    this.transcript.push(`${statement};`);
    const result = this.session.execute(statement);
    if (result.kind !== "insert") return result;
    this.results.push(result);
    this.session.advance("1m");
    return result;
  }

  private expectFailure(statement: string, flinksError: string): void {
    this.transcript.push(`-- Flink fails: ${flinksError}`);
    try {
      this.execute(statement);
    } catch (error) {
      const wanted = REFUSALS[this.program.id];
      if (!(error instanceof SqlError && wanted && error.message.includes(wanted))) throw error;
      this.transcript.push(`-- Tidemark fails: ${error.message.split("\n")[0]}`);
      return;
    }
    throw new Error("Flink fails, and Tidemark does not.");
  }

  private changesIn(sink: Sink): Change[] {
    const written = this.results.flatMap(({ sinks }) => sinks).filter(({ name }) => name === sink.name);
    const changes = written.flatMap((rows) => changesOf(rows, sink.type.names));
    const list = (title: string, rows: string[]) => [title, ...rows.map((row) => `  ${row}`)];
    this.transcript.push(
      ...list(`Flink's ${sink.materialized ? "rows" : "changes"}:`, sink.expected),
      ...(sink.restored ? list("Flink's after the restore:", sink.expectedLater) : []),
      ...list("Tidemark's:", contents(sink, changes)),
    );
    return changes;
  }
}

function changesOf({ changelog, columns }: SqlResult["sinks"][number], order: string[]): Change[] {
  // The changelog renames a column that is called op or emittedAt.
  const [op, , ...shown] = changelog.columnNames();
  const names = order.map((wanted) => shown[columns.findIndex(({ name }) => name === wanted)]);
  const rows = changelog.objects() as Record<string, unknown>[];
  return rows.map((row) => ({ kind: row[op] as Kind, values: names.map((name) => row[name]) }));
}
