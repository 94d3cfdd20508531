import { DEFAULT_ENVIRONMENT } from "../../stream/environment.js";
import { resolveSchema } from "../catalog/schema.js";
import type { Table } from "../catalog/table.js";
import { SqlError } from "../error.js";
import { runScript } from "../session/faults.js";
import type { Outcome } from "../session/result.js";
import type { Step } from "../session/scripts.js";
import type { SessionState, TableRead } from "../session/state.js";
import { carryOut, openState, type SessionSettings } from "../session/steps.js";
import type { Statement } from "../syntax/statements.js";
import type { Input } from "./given-data.js";
import type { Reading } from "./table-formats.js";

/** The same for the same reading in two runs of one script. */
export function identityOf({ table, options, bounded, skipsBacklog }: TableRead, zone: string): string {
  const { name, span, columns } = table;
  const written = Array.from(options.values(), ({ key, value }) => [key, value]);
  const places = [span, ...columns.map((column) => column.span)].map(({ file, start }) => [file, start]);
  return JSON.stringify([name, places, written, bounded, skipsBacklog, zone]);
}

/**
 * What a script's jobs read and write, learnt by planning it once with no data. The clock cannot be set before the data
 * is decoded, and only a job's reading of a table says how to decode it.
 */
export class Survey {
  /** The last statement that starts a job. */
  lastJob?: Statement;
  readonly readings = new Map<string, Reading>();
  readonly created = new Set<string>();
  private readonly written = new Set<Table["topic"]>();
  private readonly found = new Map<Input, Set<Table>>();
  /** A view or an EXPLAIN looks tables up too, but starts no job. */
  private lookedUp: TableRead[] = [];

  constructor(private readonly inputs: readonly Input[]) {}

  topicOf(read: TableRead): undefined {
    this.lookedUp.push(read);
  }

  after(statement: Statement, { job }: Outcome, state: SessionState): void {
    const { zone } = state.settings;
    for (const read of job ? this.lookedUp : []) {
      const { bounded, skipsBacklog, options } = read;
      const table = { ...read.table, options };
      this.readings.set(identityOf(read, zone), {
        table,
        schema: resolveSchema(table, zone),
        zone,
        bounded,
        skipsBacklog,
      });
    }
    this.lookedUp = [];
    if (job) this.lastJob = statement;
    for (const { table } of job?.catalog.writers ?? []) this.written.add(table.topic);
    if (statement.kind === "create-table") this.created.add(statement.path[statement.path.length - 1].value);
    for (const input of this.inputs) {
      const table = input.name === undefined ? undefined : tableCalled(input.name, state);
      if (table) this.found.set(input, (this.found.get(input) ?? new Set<Table>()).add(table));
    }
  }

  isWritten({ topic }: Table): boolean {
    return topic !== undefined && this.written.has(topic);
  }

  /** A bare name stands for the tables of that name in every database. */
  isNamedBy(table: Table, input: Input): boolean {
    return input.name === table.name || [...(this.found.get(input) ?? [])].some(({ span }) => span === table.span);
  }

  tablesNamedBy(input: Input): Table[] {
    const read = Array.from(this.readings.values(), ({ table }) => table);
    return [...(this.found.get(input) ?? []), ...read.filter(({ name }) => name === input.name)];
  }
}

export function surveyOf(steps: readonly Step[], settings: SessionSettings, inputs: readonly Input[]): Survey {
  const survey = new Survey(inputs);
  const state = openState(DEFAULT_ENVIRONMENT, settings, survey);
  runScript(steps, state, (step) => {
    if (step.kind === "advance" || step.kind === "stop-job") return;
    const outcome = carryOut(step, state);
    // It is listed, but never runs. As it might have ended by the next statement, it must not stand in that one's way.
    if (outcome.job) {
      outcome.job.status = "FINISHED";
      state.cluster.tasks.push(outcome.job);
    }
    survey.after(step, outcome, state);
  });
  return survey;
}

function tableCalled(name: string, { namespace }: SessionState): Table | undefined {
  const span = { text: name, start: 0, end: name.length };
  const path = name
    .replaceAll("`", "")
    .split(".")
    .map((value) => ({ value, span }));
  try {
    const entry = namespace.find(path);
    return entry.kind === "table" && !entry.example ? entry : undefined;
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}
