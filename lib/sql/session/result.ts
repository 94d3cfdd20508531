import type { ColumnTable } from "arquero";
import type { Run } from "../../tables/run.js";
import { tableOf } from "../../tables/table.js";
import { whyNoResult } from "../../tables/waiting/no-result.js";
import type { Relation } from "../planner/relation.js";
import { emittedBy, writtenBy } from "./changes.js";
import type { Cluster } from "./cluster.js";
import type { Listing } from "./describe.js";
import { LiveRows, type SqlRows } from "./result-rows.js";
import type { StatementJob } from "./statement-job.js";

/**
 * What a statement gave. Its rows are a query's own, those that an INSERT wrote, or those of the last INSERT of a
 * statement set. They grow as the session's clock advances.
 */
export interface SqlResult extends SqlRows {
  /** `info` is for DESCRIBE, SHOW and a bare SET. */
  readonly kind: "query" | "insert" | "info" | "ok";
  readonly statement: string;
  /** The id of the job that it started, as SHOW JOBS lists it and STOP JOB takes it. */
  readonly jobId: string | null;
  /** What each INSERT of the statement wrote, under its table's name. */
  readonly sinks: readonly (SqlRows & { readonly name: string })[];
  /** Whether it is the outcome of a replay. An INSERT is then shown by the rows that it wrote. */
  readonly replayed: boolean;
  /** The job's records, watermarks and lag so far. Only a SELECT or an INSERT has one. */
  readonly run: Run;
  /** For a running query or INSERT that has given no rows, what it is waiting for. */
  readonly waiting: string | null;
  /** What was assumed, or differs from a real cluster. */
  readonly notes: readonly string[];
  /** Cancels the job, if there is one. Its rows stay. */
  stop(): void;
}

export interface Outcome {
  readonly notes?: readonly string[];
  readonly listing?: Listing;
  readonly job?: StatementJob;
  /** The rows of a query. */
  readonly relation?: Relation;
  readonly replayed?: boolean;
}

export class StatementResult implements SqlResult {
  readonly kind: SqlResult["kind"];
  readonly columns: SqlResult["columns"];
  readonly replayed: boolean;
  readonly jobId: string | null;
  readonly #notes: readonly string[];
  readonly #job?: StatementJob;
  readonly #rows: SqlRows;
  readonly #sinks: SqlResult["sinks"];
  readonly #cluster: Cluster;
  #snapshot?: { version: number; run: Run };

  constructor(
    readonly statement: string,
    { listing, job, relation, notes = [], replayed = false }: Outcome,
    cluster: Cluster,
    zone: string,
  ) {
    this.kind = relation ? "query" : job ? "insert" : listing ? "info" : "ok";
    this.#sinks = (job?.sinks ?? []).map(({ writer, before }) =>
      Object.assign(new LiveRows(() => writtenBy(writer, before), zone), { name: writer.table.name }),
    );
    const emitted = job && relation && new LiveRows(() => emittedBy(job.output, relation, job.delivery.undone), zone);
    this.#rows = emitted ?? this.#sinks.at(-1) ?? listedRows(listing);
    this.columns = this.#rows.columns;
    this.#notes = notes;
    this.replayed = replayed;
    this.jobId = job?.id ?? null;
    this.#job = job;
    this.#cluster = cluster;
  }

  get [Symbol.toStringTag](): string {
    return "SqlResult";
  }

  get table(): ColumnTable {
    return this.#rows.table;
  }

  get changelog(): ColumnTable {
    return this.#rows.changelog;
  }

  get notes(): readonly string[] {
    return [...new Set([...this.#notes, ...(this.#job?.catalog.notes ?? [])])];
  }

  get sinks(): SqlResult["sinks"] {
    return this.#sinks;
  }

  get run(): Run {
    if (!this.#job)
      throw new Error(
        `This statement started no job, so it has no run. Only SELECT and INSERT do: ${this.statement.slice(0, 60)}`,
      );
    const { version } = this.#cluster;
    if (this.#snapshot?.version !== version) this.#snapshot = { version, run: this.#job.snapshot() };
    return this.#snapshot.run;
  }

  get waiting(): string | null {
    if (this.#job?.status !== "RUNNING" || !this.#job.isSilent) return null;
    const longer = (duration: string) => `a replay that runs on for ${duration} more, with --advance (advance in code)`;
    return whyNoResult(this.run, this.replayed ? longer : undefined);
  }

  stop(): void {
    if (this.#job?.status === "RUNNING") this.#job.status = "CANCELED";
  }
}

function listedRows({ columns, rows }: Listing = { columns: [], rows: [] }): SqlRows {
  const table = tableOf(columns.map((name, i) => [name, rows.map((row) => row[i])]));
  const typed = columns.map((name, i) => ({ name, type: typeof rows[0]?.[i] === "boolean" ? "BOOLEAN" : "STRING" }));
  return { columns: typed, table, changelog: table };
}
