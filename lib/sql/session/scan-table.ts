import { deriveSeed } from "../../engine/log/random.js";
import { isConfluent } from "../../plan/platform.js";
import type { SourceNode } from "../../plan/source.js";
import { leftOutOptions } from "../catalog/left-out.js";
import { toOptions, wordOf, type Options } from "../catalog/options.js";
import { readScanSettings } from "../catalog/scan-settings.js";
import { resolveSchema, type Column, type Schema } from "../catalog/schema.js";
import { checkTableOptions } from "../catalog/table-options.js";
import { changelogMode, connectorFor, factsOf, keyColumns, optionsOf, type Table } from "../catalog/table.js";
import type { ChangelogMode, Connector, Range, TableFacts } from "../connectors/connector.js";
import { GeneratedTopic } from "../connectors/generated.js";
import { generatorOf } from "../connectors/generator.js";
import { StoredTopic, type Topic } from "../connectors/topic.js";
import type { Note } from "../note.js";
import type { Field, Relation } from "../planner/relation.js";
import type { Option } from "../syntax/ast.js";
import { Horizon } from "./horizon.js";
import type { Restore } from "./restore.js";
import { madeBefore, resumeNotes, resumption } from "./savepoint.js";
import type { Scan } from "./scan-feed.js";
import { scanNotes } from "./scan-notes.js";
import { ScanProducer } from "./scan-producer.js";
import { supersededAmong, type Backlog } from "./scan-range.js";
import { readSettingsOf, feedFactsOf } from "./scan-reading.js";
import { NO_WATERMARKS, withWatermarks } from "./scan-watermarks.js";
import type { SessionState } from "./state.js";

/** One job's reading of a table, as its connector would do it. */
export function scanTable(
  table: Table,
  hints: readonly Option[],
  state: SessionState,
  note: Note,
  restore?: Restore,
): { scan: Scan; relation: Relation } {
  const { settings, cluster } = state;
  const connector = connectorFor(table);
  checkTableOptions(toOptions(hints), connector);
  const facts = factsOf(table, hints, settings.batch);
  const options = settings.forScan(optionsOf(table), toOptions(hints));
  const rangeNotes: string[] = [];
  const range = rangeOf(table, connector, options, state, (text) => rangeNotes.push(text));
  const { parallelism } = readScanSettings(options);

  const dumped = state.data?.topicOf({
    table,
    options: facts.options,
    bounded: range.end !== undefined,
    skipsBacklog: range.start === "latest",
  });
  const stored = dumped ?? table.topic;
  const saved = restore?.claimScan(table.name, stored);
  (saved ? resumeNotes(table.name, range, saved) : rangeNotes).forEach(note);
  const topic = stored ?? generate(table, facts.options, parallelism, state, note, madeBefore(saved));
  const records =
    topic instanceof StoredTopic && readsUncommitted(table, facts.options, note) ? topic.uncommitted : topic;
  const own = modeOf(table, connector, facts, topic);
  // DynamicSourceUtils.isSourceChangeEventsDuplicate: a changelog that may repeat itself is read as upserts.
  const mayRepeat =
    own === "retract" && facts.keyed && settings.choice("table.exec.source.cdc-events-duplicate") === "true";
  const mode = mayRepeat ? "upsert" : own;
  const primaryKey = table.primaryKey.map(({ value }) => value);
  const backlog = backlogOf(topic, records, connector, cluster.nowMs, dumped !== undefined);
  const isSnapshot = connector.storesByKey && facts.keyed && mode === "append";
  const schema = resolveSchema(table, settings.zone);
  const scan: Scan = {
    name: table.name,
    connector,
    schema,
    topic,
    topicName: topic instanceof StoredTopic ? topic.name : table.name,
    records,
    range,
    backlog,
    superseded: isSnapshot ? supersededAmong(records, backlog.length, primaryKey) : new Set(),
    ...(saved && resumption(saved)),
    facts: feedFactsOf(table.name, connector, topic, facts.options, note),
    mode,
    dropsOldRows: mayRepeat,
    keyed: topic instanceof StoredTopic && keyColumns(table).length > 0,
    assigned: schema.watermark !== undefined && !connector.pushdown && !table.confluent && !settings.batch,
    startMs: cluster.nowMs,
    horizon: new Horizon(records, cluster),
    note,
  };
  [...scanNotes(table, scan, facts), ...leftOutOptions(table.name, facts.options, "read")].forEach(note);

  const source: SourceNode = {
    kind: "source",
    name: table.name,
    producer: new ScanProducer(scan),
    read: readSettingsOf(scan, facts, parallelism, state),
    strategy: NO_WATERMARKS,
    batch: settings.batch,
  };
  const relation = {
    plan: withWatermarks(source, scan, options, state, note),
    fields: schema.columns.map((column) => fieldOf(column, schema, table)),
    updating: mode !== "append",
    upsert: mode === "upsert",
    primaryKey: facts.keyed ? primaryKey : undefined,
  };
  return { scan, relation };
}

function rangeOf(table: Table, connector: Connector, options: Options, state: SessionState, note: Note): Range {
  if (!table.topic) return { start: "earliest" };
  // Confluent has no consumer groups, and starts at the earliest offset.
  const isQuiet = isConfluent(state.options.platform) && connector.name === "kafka";
  const range = connector.range(options, (text) => isQuiet || note(`\`${table.name}\` ${text}`));
  if (!state.settings.batch || range.end !== undefined) return range;
  if (!connector.storesByKey && !table.confluent)
    note(
      `\`${table.name}\` never ends, so Flink would refuse it in batch mode. Here it ends after the rows that it has.`,
    );
  return { ...range, end: "latest" };
}

export function generate(
  table: Table,
  options: Options,
  parallelism: number,
  state: SessionState,
  note: Note,
  made = 0,
): Topic {
  const { seed } = state.options;
  const generator = generatorOf(table, options, state.settings.zone);
  generator.notes.forEach(note);
  // The clicks are the very rows of stream.generate(examples.clicks) with the same seed.
  const own = table.example && table.name === "clicks" ? seed : deriveSeed(seed, table.name);
  return new GeneratedTopic(generator, parallelism, state.cluster.nowMs, own, made);
}

/** Kafka's consumer does by default, and Confluent's does not. */
function readsUncommitted(table: Table, options: Options, note: Note): boolean {
  const option = options.get("kafka.consumer.isolation-level") ?? options.get("properties.isolation.level");
  const level = wordOf(option);
  if (level === "read-committed" || level === "read-uncommitted") return level === "read-uncommitted";
  if (option)
    note(`Flink would refuse '${option.key}' = '${option.value}' of \`${table.name}\`. Here the default applies.`);
  return !table.confluent;
}

function modeOf(table: Table, connector: Connector, facts: TableFacts, topic: Topic): ChangelogMode {
  if (table.example) return "append";
  const mode = changelogMode(table, facts);
  if (mode !== "append" || !(topic instanceof StoredTopic && topic.updated)) return mode;
  // It was written updates and does not store them by key, so all that it can show is those updates.
  if (facts.keyed) return connector.storesByKey ? mode : "upsert";
  return "retract";
}

/** A file or a database has the whole of a recorded stream that was bound to it, however far that has been replayed. */
function backlogOf(topic: Topic, records: Topic, { commits }: Connector, nowMs: number, replayed: boolean): Backlog {
  const length = records.lengthAt(nowMs);
  const isWhole = topic instanceof StoredTopic && !topic.continuous && commits !== "transaction";
  return { length, end: isWhole ? topic.size : length, replayed };
}

export function fieldOf({ name, type, definition }: Column, schema: Schema, table: Table): Field {
  const proctime =
    definition.kind === "computed" &&
    definition.expression.kind === "call" &&
    definition.expression.name === "PROCTIME";
  const time = schema.watermark?.column === name ? "rowtime" : proctime ? "proctime" : undefined;
  return {
    name,
    id: name,
    type,
    time,
    hidden: table.confluent && definition.kind === "metadata" && definition.virtual,
  };
}
