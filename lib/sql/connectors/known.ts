// What each connector does, from the classes named. docs/connectors.md has their versions.
import { isOn } from "../catalog/options.js";
import type { ChangelogMode, Connector, TableFacts } from "./connector.js";
import { fromEarliest, kafka, upsertKafka } from "./kafka-ranges.js";
import {
  CDC_METADATA,
  CONFLUENT_METADATA,
  FILE_METADATA,
  KAFKA_METADATA,
  KINESIS_METADATA,
  PULSAR_METADATA,
} from "./metadata.js";
import * as ranges from "./ranges.js";

type Mode = (facts: TableFacts) => ChangelogMode;

const append: Mode = () => "append";
const upsert: Mode = () => "upsert";
const retract: Mode = () => "retract";
const asFormat: Mode = ({ changeFormat }) => (changeFormat ? "retract" : "append");
const upsertIfKeyed: Mode = ({ keyed }) => (keyed ? "upsert" : "append");
const anyChange: Mode = ({ keyed }) => (keyed ? "upsert" : "retract");
const asFormatOrKey: Mode = (facts) => (facts.changeFormat ? "retract" : upsertIfKeyed(facts));

const value = ({ options }: TableFacts, key: string) => options.get(key)?.value.toLowerCase();

/** A connector that implements none of Flink's optional abilities. */
const PLAIN = { pushdown: false, range: ranges.whole, source: append, sink: append, lookup: false };
const KAFKA = { ...PLAIN, pushdown: true, metadata: KAFKA_METADATA, commits: "transaction", closed: true } as const;
const GENERATOR = { ...PLAIN, generates: true, only: "source", range: ranges.endless, closed: true } as const;
const DATABASE = { ...PLAIN, storesByKey: true, lookup: true, sink: anyChange };
const LAKE = { ...PLAIN, storesByKey: true, sink: anyChange, commits: "checkpoint" } as const;
const CDC = {
  ...PLAIN,
  only: "source",
  range: ranges.cdc,
  source: retract,
  sink: anyChange,
  metadata: CDC_METADATA,
} as const;
const SINK = { ...PLAIN, only: "sink", range: ranges.endless, source: upsertIfKeyed, sink: anyChange } as const;

/** Without an incremental snapshot, which is their default, these run as one DebeziumSourceFunction. */
const unlessIncremental = ({ options }: TableFacts) => !isOn(options.get("scan.incremental.snapshot.enabled"));

export const CONNECTORS: readonly Connector[] = [
  // KafkaDynamicSource and KafkaDynamicSink.
  { ...KAFKA, name: "kafka", kafkaSource: true, range: kafka, source: asFormat, sink: asFormat },
  // The same, as UpsertKafkaDynamicTableFactory makes them.
  { ...KAFKA, name: "upsert-kafka", kafkaSource: true, range: upsertKafka, source: upsert, sink: upsert },
  // Confluent Cloud is closed, so this follows its documentation.
  {
    ...KAFKA,
    name: "confluent",
    range: fromEarliest,
    source: confluentMode,
    sink: confluentMode,
    metadata: CONFLUENT_METADATA,
  },
  // KinesisDynamicSource and KinesisDynamicSink.
  { ...PLAIN, name: "kinesis", range: ranges.kinesis, source: asFormat, sink: asFormat, metadata: KINESIS_METADATA },
  // PulsarTableSource and PulsarTableSink, and the same as UpsertPulsarTableFactory makes them.
  { ...PLAIN, name: "pulsar", range: ranges.pulsar, source: asFormat, sink: asFormat, metadata: PULSAR_METADATA },
  {
    ...PLAIN,
    name: "upsert-pulsar",
    range: ranges.pulsar,
    source: upsertIfKeyed,
    sink: upsertIfKeyed,
    metadata: PULSAR_METADATA,
  },
  // FileSystemTableSource and FileSystemTableSink.
  {
    ...PLAIN,
    name: "filesystem",
    range: ranges.filesystem,
    source: asFormat,
    sink: asFormat,
    commits: "checkpoint",
    metadata: FILE_METADATA,
    closed: true,
  },
  // DataGenTableSource.
  { ...GENERATOR, name: "datagen" },
  // FlinkFakerTableSource.
  { ...GENERATOR, name: "faker", lookup: true },
  // JdbcDynamicTableSource and JdbcDynamicTableSink.
  { ...DATABASE, name: "jdbc", sink: upsertIfKeyed },
  // MySqlTableSource, PostgreSQLTableSource, OracleTableSource, SqlServerTableSource and MongoDBTableSource.
  { ...CDC, name: "mysql-cdc" },
  { ...CDC, name: "postgres-cdc", source: postgresMode, serial: unlessIncremental },
  { ...CDC, name: "oracle-cdc" },
  { ...CDC, name: "sqlserver-cdc" },
  { ...CDC, name: "mongodb-cdc", source: mongoMode, serial: unlessIncremental },
  // RichTableSource, DataTableSource and FlinkTableSinkBase.
  { ...LAKE, name: "paimon", pushdown: true, range: ranges.paimon, source: paimonMode, lookup: true },
  // IcebergTableSource and IcebergTableSink.
  { ...LAKE, name: "iceberg", range: ranges.iceberg },
  // HoodieTableSource and HoodieTableSink.
  { ...LAKE, name: "hudi", range: ranges.hudi, source: hudiMode },
  // HiveLookupTableSource and HiveTableSink.
  { ...PLAIN, name: "hive", range: ranges.hive, commits: "checkpoint", lookup: true },
  // AbstractHBaseDynamicTableSource and HBaseDynamicTableSink.
  { ...DATABASE, name: "hbase" },
  // MongoDynamicTableSource and MongoDynamicTableSink.
  { ...DATABASE, name: "mongodb", sink: upsertIfKeyed },
  // DorisDynamicTableSource and DorisDynamicTableSink.
  { ...DATABASE, name: "doris" },
  // StarRocksDynamicTableSource and StarRocksDynamicTableSink.
  { ...DATABASE, name: "starrocks" },
  // ElasticsearchDynamicSink. It has no source in 3.0, but may have one in the version that a job uses.
  { ...DATABASE, name: "elasticsearch" },
  // PrintTableSinkFactory and BlackHoleTableSinkFactory.
  { ...SINK, name: "print" },
  { ...SINK, name: "blackhole" },
];

/** The connector of this identifier, which may end in a version, as `elasticsearch-7` does. */
export function connectorNamed(identifier: string): Connector {
  const name = identifier.toLowerCase().replace(/-[\d.]+$/, "");
  const known = CONNECTORS.find((connector) => connector.name === name);
  if (known) return known;
  const unknown = { name: identifier, assumed: true };
  if (name.endsWith("-cdc")) return { ...CDC, ...unknown };
  return { ...unknown, pushdown: true, range: ranges.assumed, source: asFormatOrKey, sink: anyChange, lookup: true };
}

/** A table of changes that has a primary key is read as upserts there. */
function confluentMode({ keyed, changeFormat }: TableFacts): ChangelogMode {
  if (keyed) return "upsert";
  return changeFormat ? "retract" : "append";
}

function postgresMode(facts: TableFacts): ChangelogMode {
  return value(facts, "changelog-mode") === "upsert" && facts.keyed ? "upsert" : "retract";
}

function mongoMode({ options, keyed }: TableFacts): ChangelogMode {
  return keyed && !isOn(options.get("scan.full-changelog")) ? "upsert" : "retract";
}

function paimonMode(facts: TableFacts): ChangelogMode {
  if (facts.batch || !facts.keyed || value(facts, "merge-engine") === "first-row") return "append";
  const hasChangelog = (value(facts, "changelog-producer") ?? "none") !== "none";
  return hasChangelog || isOn(facts.options.get("scan.remove-normalize")) ? "retract" : "upsert";
}

function hudiMode({ options }: TableFacts): ChangelogMode {
  const hasChangelog = isOn(options.get("changelog.enabled")) || isOn(options.get("cdc.enabled"));
  return hasChangelog && isOn(options.get("read.streaming.enabled")) ? "retract" : "append";
}
