import { columnarPayload } from "../../engine/log/payload.js";
import { deriveSeed } from "../../engine/log/random.js";
import { recordedProducer } from "../../engine/log/recorded.js";
import type { Row } from "../../plan/element.js";
import { CONFLUENT, sourceWatermarkAt } from "../../plan/platform.js";
import type { Producer, SourceNode } from "../../plan/source.js";
import {
  DEFAULT_INTERVAL_MS,
  DEFAULT_UPDATE_INTERVAL_MS,
  fixedIdleness,
  periodicStrategy,
  type GeneratorKind,
  type StrategySpec,
} from "../../plan/strategy.js";
import type { Database } from "../catalog/namespace.js";
import { toOptions } from "../catalog/options.js";
import { resolveSchema, type Column, type Schema } from "../catalog/schema.js";
import { checkTableOptions, type ScanSettings } from "../catalog/settings.js";
import { changelogMode, connectorOf, keyColumns, type Table } from "../catalog/table.js";
import { GeneratedTopic } from "../connectors/generated.js";
import { generatorOf } from "../connectors/generator.js";
import type { Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Catalog, Field, Relation } from "../planner/relation.js";
import type { Option } from "../syntax/ast.js";
import { LateHandling } from "./late-handling.js";
import { LookupRows, type LookupTable, type LookUpRows } from "./scan-lookup.js";
import { payloadOf } from "./scan-payload.js";
import { ScanFeed, type Scan } from "./scan-feed.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

const NO_WATERMARKS: StrategySpec = { ...periodicStrategy({ kind: "none" }), idleness: null, alignment: null };
const AT_ONCE = { throughput: Infinity, fetchSize: Infinity };

/** Looks tables up for one job, and remembers what that job reads. */
export class JobCatalog {
  readonly scans: Scan[] = [];
  /** The topics that it looks rows up in. */
  readonly lookups: Topic[] = [];
  /** One for each INSERT. */
  readonly writers: TableWriter[] = [];
  readonly notes = new Set<string>();
  private readonly late = new LateHandling((text) => void this.notes.add(text));
  private readonly relations = new Map<Table, Map<string, Relation>>();

  constructor(private readonly state: SessionState) {}

  /** The catalog as seen from a database. */
  from(home: Database = this.state.namespace.current): Catalog & { lookUpRows: LookUpRows } {
    const { namespace, settings, options, cluster } = this.state;
    return {
      zone: settings.zone,
      flinkVersion: options.flinkVersion,
      seed: deriveSeed(options.seed, `job ${cluster.nextId()}`),
      lookUp: (path, hints) => {
        const entry = namespace.find(path, home, (text) => this.notes.add(text));
        if (entry.kind === "table") return this.late.read(entry, hints, (table) => this.scanOnce(table, hints));
        if (hints.length > 0)
          throw new SqlError(`\`${entry.name}\` is a view, and OPTIONS apply to tables.`, hints[0].span);
        return { query: entry.query, columns: entry.columns, catalog: this.from(entry.home) };
      },
      lookUpRows: (path, hints) => {
        const entry = namespace.find(path, home, (text) => this.notes.add(text));
        return entry.kind === "table" ? this.lookupTable(entry, hints) : undefined;
      },
      setting: (key) => settings.get(key),
      note: (text) => void this.notes.add(text),
      values: (rows) => valuesSource(rows, cluster.nowMs),
    };
  }

  private lookupTable(table: Table, hints: readonly Option[]): LookupTable {
    checkTableOptions(toOptions(hints));
    const { settings, cluster, options } = this.state;
    const schema = resolveSchema(table, settings.zone);
    const read = { table, options: toOptions(table.options.values(), hints), bounded: true, skipsBacklog: false };
    const topic = this.state.data?.topicOf(read) ?? table.topic ?? this.generate(table, hints, 1);
    this.lookups.push(topic);
    const connector = connectorOf(table) ?? "confluent";
    const primaryKey = table.primaryKey.map(({ value }) => value);
    const source = { name: table.name, schema, topic, updating: true };
    return {
      connector,
      canLookUp: !["kafka", "upsert-kafka", "datagen", "filesystem", "confluent"].includes(connector),
      fields: schema.columns.map((column) => ({ ...fieldOf(column, schema, table), time: undefined })),
      primaryKey: primaryKey.length > 0 ? primaryKey : undefined,
      open: (keys) => {
        const rows = new LookupRows(topic, payloadOf(source, options.seed), primaryKey, keys);
        return (values, timeMs) => rows.find(values, timeMs, cluster.nowMs);
      },
    };
  }

  private scanOnce(table: Table, hints: readonly Option[]): Relation {
    const byHints = this.relations.get(table) ?? new Map<string, Relation>();
    const id = JSON.stringify(hints.map(({ key, value }) => [key, value]));
    const relation = byHints.get(id) ?? this.scan(table, hints);
    this.relations.set(table, byHints.set(id, relation));
    return relation;
  }

  private scan(table: Table, hints: readonly Option[]): Relation {
    const { settings: session, cluster } = this.state;
    if (["print", "blackhole"].includes(connectorOf(table) ?? "")) {
      this.notes.add(`Flink cannot read a ${connectorOf(table)} table. Tidemark shows what was written to it.`);
    }
    checkTableOptions(toOptions(hints));
    const settings = session.forScan(table.options, hints);
    const schema = resolveSchema(table, session.zone);
    const read = {
      table,
      options: toOptions(table.options.values(), hints),
      bounded: settings.bounded,
      skipsBacklog: settings.startup === "latest",
    };
    const topic = this.state.data?.topicOf(read) ?? table.topic ?? this.generate(table, hints, settings.parallelism);
    const mode = table.example ? "append" : changelogMode(table);
    const scan: Scan = {
      name: table.name,
      schema,
      topic,
      settings: table.topic ? settings : { startup: "earliest", bounded: false },
      updating: mode !== "append",
      keyed: table.topic !== undefined && keyColumns(table).length > 0,
      startMs: cluster.nowMs,
      lengthAtStart: topic.lengthAt(cluster.nowMs),
      nowMs: () => cluster.nowMs,
    };
    this.scans.push(scan);
    const plan: SourceNode = {
      kind: "source",
      name: table.name,
      producer: producerOf(scan),
      // A platform's pace was calibrated on topics that a statement keeps filling. A few inserted rows take no time.
      read: { parallelism: settings.parallelism, ...(!topic.continuous && AT_ONCE) },
      strategy: schema.watermark ? this.strategy(schema.watermark.generator, settings) : NO_WATERMARKS,
    };
    const primaryKey = table.primaryKey.length > 0 ? table.primaryKey.map(({ value }) => value) : undefined;
    const fields = schema.columns.map((column) => fieldOf(column, schema, table));
    return { plan, fields, updating: scan.updating, upsert: mode === "upsert", primaryKey };
  }

  private generate(table: Table, hints: readonly Option[], parallelism: number): Topic {
    const { settings, options, cluster } = this.state;
    const generator = generatorOf(table, toOptions(table.options.values(), hints), settings.zone);
    for (const note of generator.notes) this.notes.add(note);
    // The clicks are the very rows of stream.generate(examples.clicks) with the same seed.
    const seed = table.example && table.name === "clicks" ? options.seed : deriveSeed(options.seed, table.name);
    return new GeneratedTopic(generator, parallelism, cluster.nowMs, seed);
  }

  private strategy(generator: GeneratorKind, settings: ScanSettings): StrategySpec {
    const { idleTimeoutMs, maxDriftMs, bufferSize, group = CONFLUENT.alignment.group } = settings;
    const updateIntervalMs = settings.updateIntervalMs ?? DEFAULT_UPDATE_INTERVAL_MS;
    const { platform } = this.state.options;
    if (platform === "flink") {
      if (generator.kind === "source")
        this.notes.add("SOURCE_WATERMARK() is Confluent's here. Apache Flink's Kafka connector has none.");
      if (maxDriftMs && !settings.group)
        this.notes.add("Apache Flink also needs 'scan.watermark.alignment.group' for a max-drift.");
    }
    return {
      generator: generator.kind === "source" ? sourceWatermarkAt(platform, this.state.cluster.nowMs) : generator,
      emission: { kind: settings.onEvent ? "on-event" : "periodic" },
      intervalMs: settings.intervalMs ?? DEFAULT_INTERVAL_MS,
      idleness: idleTimeoutMs === undefined ? undefined : idleTimeoutMs === 0 ? null : fixedIdleness(idleTimeoutMs),
      alignment:
        maxDriftMs === undefined
          ? undefined
          : maxDriftMs === 0
            ? null
            : { maxDriftMs, group, updateIntervalMs, bufferSize },
    };
  }
}

function producerOf(scan: Scan): Producer {
  return {
    continuous: false,
    columns: scan.schema.columns.map(({ name }) => name),
    eventTimeColumn: scan.schema.watermark?.column,
    fromEarliest: () => producerOf({ ...scan, settings: { ...scan.settings, startup: "earliest" } }),
    open: ({ seed }) => new ScanFeed(scan, seed),
  };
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

function valuesSource(rows: readonly Row[], nowMs: number): SourceNode {
  const names = Object.keys(rows.at(0) ?? {});
  const times = new Float64Array(rows.length).fill(nowMs);
  const payload = {
    ...columnarPayload(names, (name) => (index) => rows[index][name]),
    row: (index: number) => rows[index],
  };
  const recorded = recordedProducer(
    { eventTime: times, arrivalTime: times, partitions: 1, key: null, payload, assumptions: [] },
    names,
  );
  const producer = {
    ...recorded,
    open: (settings: Parameters<typeof recorded.open>[0]) => ({ ...recorded.open(settings), ended: true }),
  };
  return { kind: "source", name: "VALUES", producer, read: AT_ONCE, strategy: NO_WATERMARKS };
}
