import { createPartitioner } from "../../engine/log/partitioner.js";
import { RowElement, type Row, type RowKind } from "../../plan/element.js";
import { CONFLUENT } from "../../plan/platform.js";
import type { Partitioner } from "../../plan/source.js";
import { formatCount } from "../../text/words.js";
import { resolveSchema, type Column } from "../catalog/schema.js";
import { changelogMode, connectorOf, keyColumns, metadataField, type Table } from "../catalog/table.js";
import { INSTANT } from "../connectors/metadata.js";
import type { Message, StoredTopic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import { cast } from "../expressions/cast.js";
import { NO_RUNTIME, type Compiled } from "../expressions/compiled.js";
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
  /** All that has been written through it. */
  readonly written: Message[] = [];
  private readonly keys: string[];
  private readonly partitionOf: Partitioner;
  private readonly timestampOf?: Compiled;
  private readonly headers?: string;
  private readonly defaultKind?: RowKind;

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
    }
    this.keys = keyColumns(table);
    this.defaultKind = changelogMode(table) === "upsert" ? "+U" : undefined;
    const wireFormat = table.confluent && (connectorOf(table) ?? "confluent") === "confluent";
    const place = createPartitioner(this.topic.partitions, wireFormat ? CONFLUENT.schemaId : null);
    const asJson = (table.options.get("key.format")?.value ?? "") === "json";
    this.partitionOf = (key) =>
      place(asJson && key !== null ? Object.fromEntries(this.keys.map((name, i) => [name, [key].flat()[i]])) : key);
  }

  /** `overrides` are for a bound stream or a dump, which knows its own partitions, timestamps and the like. */
  message(values: Row, arrivalMs: number, visibleMs: number, overrides: Partial<Message> = {}): Message {
    for (const { name, type, definition } of this.columns) {
      if (definition.kind === "metadata" || values[name] !== null || type.nullable) continue;
      throw new SqlError(
        `\`${name}\` of \`${this.table.name}\` is NOT NULL, and a row has NULL for it. Filter such rows out.`,
        this.span,
      );
    }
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
      timestamp: written ?? overrides.timestamp ?? arrivalMs,
      headers: overrides.headers ?? (this.headers === undefined ? undefined : values[this.headers]),
      kind: overrides.kind ?? this.defaultKind,
      offset: overrides.offset,
      metadata: overrides.metadata,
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
      this.topic.write(message);
      this.written.push(message);
    }
  }
}
