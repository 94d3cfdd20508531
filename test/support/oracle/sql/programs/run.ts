import { sql, SqlError, stream, type SqlResult, type SqlSession } from "../../../../../lib/index.js";
import type { Kind } from "../case.js";
import { agrees, contents, type Change } from "./compare.js";
import { twinOf } from "./functions.js";
import type { Program, ProgramStep, Sink, Source } from "./program.js";
import { REFUSALS } from "./refusals.js";
import { changelogModeOf, sinkStatement, sourceStatement } from "./tables.js";

export interface Verdict {
  /** How Tidemark's answer differs from Flink's, if it does. */
  difference?: string;
  /** The statements, the input and both outputs. */
  transcript: string[];
}

/** Runs a program through the public API, up to its savepoint if it has one. */
export function runProgram(program: Program): Verdict {
  const transcript: string[] = [];
  try {
    return { difference: new ProgramRun(program, transcript).difference(), transcript };
  } catch (error) {
    return { difference: (error as Error).message.split("\n")[0], transcript };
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
    const wrong = setup.filter((step) => step.kind === "sink" && !this.hasFlinksRows(step));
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
    const updating = changelogModeOf(source) !== "I";
    const rows = source.rows.map(({ kind, value }) => (updating ? { op: kind, ...value } : value));
    this.transcript.push(...rows.map((row) => `  ${JSON.stringify(row)}`));
    if (!source.restored || !source.timed) return this.session.bind(source.name, rows);
    // Flink's sources run side by side. So that their watermarks do too, each gives a row every millisecond.
    const paced = rows.map((row, place) => ({ ...row, _arrival: place + 1 }));
    this.session.bind(source.name, stream.from(paced, { eventTime: "_arrival", arrivalTime: "_arrival" }));
  }

  private execute(statement: string): void {
    this.transcript.push(`${statement};`);
    const result = this.session.execute(statement);
    if (result.kind !== "insert") return;
    this.results.push(result);
    this.session.advance("1m");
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

  private hasFlinksRows(sink: Sink): boolean {
    const written = this.results.flatMap(({ sinks }) => sinks).filter(({ name }) => name === sink.name);
    const changes = written.flatMap((rows) => changesOf(rows, sink.type.names));
    const list = (title: string, rows: string[]) => [title, ...rows.map((row) => `  ${row}`)];
    this.transcript.push(
      ...list(`Flink's ${sink.materialized ? "rows" : "changes"}:`, sink.expected),
      ...(sink.restored ? list("Flink's after the restore:", sink.expectedLater) : []),
      ...list("Tidemark's:", contents(sink, changes)),
    );
    return agrees(sink, changes);
  }
}

function changesOf({ changelog, columns }: SqlResult["sinks"][number], order: string[]): Change[] {
  // The changelog renames a column that is called op or emittedAt.
  const [op, , ...shown] = changelog.columnNames();
  const names = order.map((wanted) => shown[columns.findIndex(({ name }) => name === wanted)]);
  const rows = changelog.objects() as Record<string, unknown>[];
  return rows.map((row) => ({ kind: row[op] as Kind, values: names.map((name) => row[name]) }));
}
