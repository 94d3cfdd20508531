export type Kind = "+I" | "-U" | "+U" | "-D";

export interface TopicRecord {
  partition: number;
  /** The Kafka timestamp. */
  timestamp: number;
  value: Record<string, unknown>;
  /** For an upsert-kafka table, or one whose format is debezium-json. By default an insert, or an upsert. */
  kind?: Kind;
}

/** The job is stopped with a savepoint, and started again from it. */
export interface Restart {
  /** How long it is down. No time by default. */
  downMs?: number;
  parallelism?: number;
  drain?: boolean;
}

/** Rows that one source reads with no periodic watermark among them. */
export interface Step {
  /** It comes before the rows. */
  restart?: Restart;
  table: string;
  rows: TopicRecord[];
  /** How far the clock then moves. A second by default. */
  lastsMs?: number;
}

export interface SqlCase {
  /** Statements to run before the query. */
  setup: string[];
  /** A query, or `INSERT INTO name ...`, whose rows are the changes that the sink receives. */
  query: string;
  /** Of every table. */
  partitions: number;
  steps: Step[];
  /** The input is bounded: it is all there at the start, and the answer has one step. */
  ends: boolean;
  /** The first step's rows are in the topic before the query starts. */
  backlog?: boolean;
  /** The rows of each jdbc table, which a lookup join reads. */
  lookups?: Record<string, Record<string, unknown>[]>;
  /** In TypeScript, the functions that the setup creates from the classes of Functions.java. */
  functions?: Record<string, unknown>;
  /** After each step, Flink's operators empty their buffers as they do for a checkpoint. */
  checkpointed?: boolean;
  /** Only a step's net change counts: a row that it adds and takes back is left out. */
  net?: boolean;
  /** The order of a step's rows counts. Otherwise it does not, as Flink leaves the order among keys open. */
  ordered?: boolean;
  /** Flink refuses the query. */
  invalid?: boolean;
  /** The job starts, and fails on its data. */
  fails?: boolean;
}

/** A row is its kind of change (+I, -U, +U, -D) and then its values. */
export type SqlAnswer =
  { columns: [name: string, type: string][]; steps: unknown[][][] } | { refused: string } | { failed: string };

export type Input = Omit<SqlCase, "query">;

export function on(input: Input, query: string, more: Partial<SqlCase> = {}): SqlCase {
  return { ...input, query, ...more };
}

/** The input, with more statements after its own. */
export function after(input: Input, ...statements: string[]): Input {
  return { ...input, setup: [...input.setup, ...statements] };
}
