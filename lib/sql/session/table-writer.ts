import { createPartitioner } from "../../engine/log/partitioner.js";
import { isRetraction, RowElement, type Row } from "../../plan/element.js";
import { CONFLUENT } from "../../plan/confluent.js";
import type { Partitioner } from "../../plan/source.js";
import { formatCount } from "../../text/words.js";
import { resolveSchema, type Column } from "../catalog/schema.js";
import { changelogMode, connectorOf, keyColumns, metadataField, sinkMode, type Table } from "../catalog/table.js";
import { INSTANT } from "../connectors/metadata.js";
import { isAborted, type Message, type StoredTopic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import { cast } from "../expressions/cast.js";
import { NO_RUNTIME, type Compiled } from "../expressions/compiled.js";
import { keyOf } from "../expressions/values.js";
import type { Span } from "../syntax/ast.js";
import { MAX_TABLE_ROWS } from "./cluster.js";
import type { SessionState } from "./state.js";

/** Turns a table's rows into the messages of its topic. */
export class TableWriter {
  readonly topic: StoredTopic;
  /** The columns that a row gives values for. */
  readonly columns: readonly Column[];
  /** Set if a column that is not VIRTUAL names metadata that cannot be written. Only an INSERT minds. */
  readonly readOnly?: SqlError;
  /** All that has been written through it, and not aborted. */
  written: Message[] = [];
  /** For the keys of `rowsByKey` that it has changed since its last commit, the rows that they had. */
  private readonly replaced = new Map<unknown, Row | undefined>();
  private readonly keys: string[];
  private readonly partitionOf: Partitioner;
  private readonly timestampOf?: Compiled;
  private readonly headers?: string;
  /** The columns whose values a record keeps under their metadata keys. */
  private readonly otherMetadata: [key: string, column: string][] = [];
  /** Whether the table is read as a full changelog by primary key, and whether it is written upserts all the same. */
  private readonly logsChanges: boolean;
  private readonly takesUpserts: boolean;
  /** Whether the broker stamps each record, whatever timestamp it came with. */
  private readonly logAppendTime: boolean;

  constructor(
    readonly table: Table,
    state: SessionState,
    private readonly span: Span,
  ) {
    if (!table.topic)
      throw new SqlError(`A ${connectorOf(table)} table makes up its rows, and cannot be given any.`, span);
    const { zone } = state.settings;
    this.topic = table.topic;
    this.columns = resolveSchema(table, zone).columns.filter(
      ({ definition }) => definition.kind === "physical" || (definition.kind === "metadata" && !definition.virtual),
    );
    for (const { name, type, definition } of this.columns) {
      if (definition.kind !== "metadata") continue;
      const field = metadataField(table, definition);
      if (!field.writable)
        this.readOnly ??= new SqlError(`'${definition.key}' can only be read. Declare \`${name}\` VIRTUAL.`, span);
      else if (field.from === "headers") this.headers = name;
      else if (field.from === "timestamp")
        this.timestampOf = cast(
          { type, evaluate: (element) => element.get(name) },
          { ...INSTANT, nullable: true },
          zone,
          span,
        );
      else this.otherMetadata.push([definition.key, name]);
    }
    this.keys = keyColumns(table);
    this.logsChanges = table.primaryKey.length > 0 && changelogMode(table) === "retract";
    this.logAppendTime = table.options.get("kafka.message-timestamp-type")?.value.toLowerCase() === "logappendtime";
    this.takesUpserts = sinkMode(table) === "upsert";
    const wireFormat = table.confluent && (connectorOf(table) ?? "confluent") === "confluent";
    const place = createPartitioner(this.topic.partitions, wireFormat ? CONFLUENT.schemaId : null);
    const asJson = (table.options.get("key.format")?.value ?? "") === "json";
    this.partitionOf = (key) =>
      place(asJson && key !== null ? Object.fromEntries(this.keys.map((name, i) => [name, [key].flat()[i]])) : key);
  }

  /** `overrides` are for a bound stream or a dump, which knows its own partitions, timestamps and the like. */
  message(values: Row, arrivalMs: number, visibleMs: number, overrides: Partial<Message> = {}): Message {
    for (const { name, type, definition } of this.columns) {
      // A tombstone has only its key.
      if (overrides.kind === "-D" || definition.kind === "metadata" || values[name] !== null || type.nullable) continue;
      throw notNullError(name, this.table.name, this.span);
    }
    return this.checked(values, arrivalMs, visibleMs, overrides);
  }

  /** The same, for values that have been held to the table's constraints. */
  checked(values: Row, arrivalMs: number, visibleMs: number, overrides: Partial<Message>): Message {
    const key =
      this.keys.length > 1
        ? this.keys.map((name) => values[name])
        : this.keys.length === 1
          ? values[this.keys[0]]
          : null;
    const written = this.timestampOf?.evaluate(new RowElement(values, NaN), NO_RUNTIME) as number | null | undefined;
    return {
      values,
      key,
      arrivalMs,
      visibleMs,
      partition: overrides.partition ?? this.partitionOf(key),
      timestamp: this.logAppendTime ? arrivalMs : (written ?? overrides.timestamp ?? arrivalMs),
      headers: overrides.headers ?? (this.headers === undefined ? undefined : values[this.headers]),
      kind: overrides.kind,
      transaction: overrides.transaction,
      offset: overrides.offset,
      metadata: overrides.metadata ?? this.metadataOf(values),
    };
  }

  /** All of them or, if the table would pass its limit, none. */
  write(messages: readonly Message[]): void {
    if (this.topic.size + messages.length > MAX_TABLE_ROWS) {
      throw new SqlError(
        `\`${this.table.name}\` would pass the limit of ${formatCount(MAX_TABLE_ROWS)} rows. Use the fluent API for more.`,
        this.span,
      );
    }
    for (const message of messages) {
      for (const stored of this.logsChanges ? this.asChanges(message) : [message]) this.topic.write(stored);
      this.written.push(message);
    }
  }

  commit(): void {
    this.replaced.clear();
  }

  /** Forgets what it wrote since its last commit, in the transactions that the topic has aborted. */
  abort(): void {
    const { rowsByKey } = this.topic;
    for (const [key, row] of this.replaced) {
      if (row) rowsByKey.set(key, row);
      else rowsByKey.delete(key);
    }
    this.replaced.clear();
    this.written = this.written.filter((message) => !isAborted(message));
  }

  private metadataOf(values: Row): Row | undefined {
    const given = this.otherMetadata.filter(([, column]) => values[column] !== null);
    return given.length > 0 ? Object.fromEntries(given.map(([key, column]) => [key, values[column]])) : undefined;
  }

  /** A row that does not say what kind of change it is, or an upsert, replaces its key's row as in a database. */
  private asChanges(message: Message): Message[] {
    const { rowsByKey } = this.topic;
    const key = keyOf(this.table.primaryKey.map(({ value }) => message.values[value]));
    const old = rowsByKey.get(key);
    if (message.transaction && !this.replaced.has(key)) this.replaced.set(key, old);
    if (isRetraction(message)) rowsByKey.delete(key);
    else rowsByKey.set(key, message.values);
    if (!old || (message.kind && !this.takesUpserts)) return [message];
    if (isRetraction(message)) return [{ ...message, values: old }];
    return [
      { ...message, values: old, kind: "-U" },
      { ...message, kind: "+U" },
    ];
  }
}

export function notNullError(column: string, table: string, span: Span): SqlError {
  return new SqlError(
    `\`${column}\` of \`${table}\` is NOT NULL, and a row has NULL for it. Filter such rows out.`,
    span,
  );
}
