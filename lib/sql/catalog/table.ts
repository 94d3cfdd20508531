import type { ChangelogMode, Connector, TableFacts } from "../connectors/connector.js";
import type { RowGenerator } from "../connectors/generated.js";
import { connectorNamed } from "../connectors/known.js";
import { FORMAT_METADATA, KAFKA_METADATA, type MetadataField } from "../connectors/metadata.js";
import type { StoredTopic } from "../connectors/topic.js";
import { unknownName } from "../error.js";
import type { Name, Option, Span } from "../syntax/ast.js";
import type { ColumnDefinition, WatermarkDefinition } from "../syntax/statements.js";
import { choiceOption, toOptions, type Options } from "./options.js";

/** A table as its DDL describes it. ALTER TABLE makes a new one, so a running query keeps the one it started with. */
export interface Table {
  readonly kind: "table";
  readonly name: string;
  readonly span: Span;
  readonly columns: readonly ColumnDefinition[];
  readonly watermark?: WatermarkDefinition;
  readonly primaryKey: readonly Name[];
  readonly distribution?: { readonly span?: Span; readonly columns: readonly Name[]; readonly buckets?: number };
  readonly options: Options;
  /** The 'type' of its catalog, which may stand in for a 'connector'. */
  readonly catalogType?: string;
  /** A table in Confluent's manner has `$rowtime`, and SOURCE_WATERMARK() on it unless it says otherwise. */
  readonly confluent: boolean;
  /** Where its rows are, unless a connector makes them up. */
  readonly topic?: StoredTopic;
  /** Set on a read-only `$late` table: the table whose late rows it shows. */
  readonly lateRowsOf?: Table;
  /** Set for the read-only examples. */
  readonly example?: RowGenerator;
}

/** As much of a table as says which connector it has. */
type Described = Pick<Table, "options" | "catalogType">;

export type MetadataColumn = ColumnDefinition & { readonly kind: "metadata" };

const CHANGE_FORMAT = /debezium|^(canal|maxwell|ogg|changelog)-/;

/** Options as they were spelled until Flink 1.11. The others only had `connector.` before them. */
const LEGACY_KEYS = new Map([
  ["connector.type", "connector"],
  ["format.type", "format"],
  ["connector.startup-mode", "scan.startup.mode"],
  ["connector.specific-offsets", "scan.startup.specific-offsets"],
  ["connector.startup-timestamp-millis", "scan.startup.timestamp-millis"],
]);

/** A table's options under the keys of today, with any hints on top. Each keeps its own spelling, for errors. */
export function optionsOf({ options }: Pick<Table, "options">, hints: readonly Option[] = []): Options {
  const written = toOptions(options.values(), hints);
  if (!isLegacy({ options })) return written;
  const modernKey = (key: string): string => {
    // A client's properties could be a list, each with a `.key` and a `.value`.
    const listed = /^connector\.properties\.\d+\.value$/.test(key) && written.get(key.replace(/value$/, "key"));
    return listed ? `properties.${listed.value}` : (LEGACY_KEYS.get(key) ?? key.replace(/^connector\./, ""));
  };
  return new Map([...written].map(([key, option]) => [modernKey(key), option]));
}

function isLegacy({ options }: Pick<Table, "options">): boolean {
  return options.has("connector.type") && !options.has("connector");
}

/** The connector's identifier, if the table or its catalog names one. */
export function connectorOf(table: Described): string | undefined {
  const ofCatalog = table.catalogType?.toLowerCase().replace(/-generic$/, "");
  return optionsOf(table).get("connector")?.value ?? (ofCatalog === "generic_in_memory" ? undefined : ofCatalog);
}

/** What the table's connector does. One with no connector is Confluent's. */
export function connectorFor(table: Described): Connector {
  const connector = connectorNamed(connectorOf(table) ?? "confluent");
  if (!isLegacy(table)) return connector;
  // Those sources had no watermark pushdown, CsvTableSource could be looked up, and a database took the query's key.
  return {
    ...connector,
    pushdown: false,
    closed: false,
    lookup: connector.lookup || connector.name === "filesystem",
    sink: connector.storesByKey ? ({ keyed }) => (keyed ? "upsert" : "retract") : connector.sink,
  };
}

export function isGenerated(table: Described): boolean {
  return connectorFor(table).generates === true;
}

function formatOf(options: Options): string {
  return (options.get("format") ?? options.get("value.format"))?.value ?? "";
}

export function factsOf(table: Table, hints: readonly Option[] = [], batch = false): TableFacts {
  const options = optionsOf(table, hints);
  return { options, keyed: table.primaryKey.length > 0, changeFormat: CHANGE_FORMAT.test(formatOf(options)), batch };
}

/** The changes that it gives as a source. */
export function changelogMode(table: Table, facts = factsOf(table)): ChangelogMode {
  return declaredMode(facts) ?? connectorFor(table).source(facts);
}

/** The changes that it takes as a sink. */
export function sinkMode(table: Table): ChangelogMode {
  const facts = factsOf(table);
  return declaredMode(facts) ?? connectorFor(table).sink(facts);
}

function declaredMode({ options }: TableFacts): ChangelogMode | undefined {
  return choiceOption(options.get("changelog.mode"), ["append", "upsert", "retract"]);
}

/** The partitions that a table keeps when data brings its own. A count that nobody chose or relies on gives way. */
export function keptPartitions({ distribution }: Table, topic: StoredTopic): number {
  return distribution?.buckets || topic.size > 0 || topic.read ? topic.partitions : 1;
}

/** The columns whose hash places a row. */
export function keyColumns(table: Table): string[] {
  const declared = table.distribution?.columns.map(({ value }) => value) ?? [];
  const listed = table.options
    .get("key.fields")
    ?.value.split(";")
    .map((name) => name.trim());
  return declared.length > 0 ? declared : (listed ?? table.primaryKey.map(({ value }) => value));
}

/** What a METADATA column reads. Every stored record has Kafka's metadata here, whatever its connector. */
export function metadataField(table: Table, { key, type, span }: MetadataColumn): MetadataField {
  const { metadata = {}, closed } = connectorFor(table);
  const ofFormat = Object.entries(FORMAT_METADATA.get(formatOf(optionsOf(table))) ?? {});
  const prefixed = ofFormat.map(([name, field]) => [`value.${name}`, field] as const);
  const fields = new Map([...Object.entries(KAFKA_METADATA), ...ofFormat, ...prefixed, ...Object.entries(metadata)]);
  const field = fields.get(key);
  // Headers are kept as they were written, whether as bytes or as text.
  if (field) return field.from === "headers" && type.name === "MAP" ? { ...field, type } : field;
  if (closed) throw unknownName("metadata key", key, [...fields.keys()], span);
  return { type: { ...type, nullable: true }, writable: true };
}
