// The settings and options that can change a job's results on Flink, and that Tidemark does not model.
import { listed } from "../../text/words.js";
import type { Option } from "../syntax/ast.js";
import type { Options } from "./options.js";

/** The keys, what happens here instead, and any values that ask for nothing else. */
type LeftOut = readonly [key: RegExp, instead: string, harmless?: RegExp];

const ZERO = /^0+\s*[a-z]*$/i;

const SETTINGS: readonly LeftOut[] = [
  [/^execution\.runtime-mode$/, "the job runs as a stream", /^(streaming|batch)$/i],
  [/^table\.exec\.legacy-cast-behaviour$/, "a CAST that cannot convert fails instead of giving NULL", /^disabled$/i],
  [/^table\.exec\.sink\.nested-constraint-enforcer$/, "only a row's own columns are checked", /^ignore$/i],
  [/^table\.exec\.sort\.default-limit$/, "a sort gives all its rows", /^-1$/],
  [/^table\.exec\.async-[a-z-]+\.output-mode$/, "results keep the order of their rows", /^ordered$/i],
  [/^table\.exec\.deduplicate\.insert-(and-)?update-?after/, "a key's first row is an insert", /^true$/i],
  [/^table\.exec\.interval-join\.min-cleanup-interval$/, "an outer row is given once its interval has passed", ZERO],
  [/^table\.exec\.unbounded-over\.version$/, "OVER follows Flink's default", /^2$/],
  [/^table\.dynamic-table-options\.enabled$/, "OPTIONS hints apply", /^true$/i],
  [/^table\.(dml|multi-dml)-sync$/, "the next statement does not wait for an INSERT to end", /^false$/i],
  [/^table\.sql-dialect$/, "statements are read as Flink's own SQL", /^default$/i],
  [/^table\.column-expansion-strategy$/, "SELECT * gives the columns that it gives by default"],
  [/^table\.legacy-/, "Flink's present behaviour applies", /^false$/i],
  [/^table\.optimizer\.(reuse-source|reuse-sub-plan)-enabled$/, "a job reads each table once", /^true$/i],
  [/^sql\.tables\.initial-offset-from$/, "the job starts where its tables say"],
  [/^sql\.tables\.scan\.source-operator-parallelism$/, "a source has the parallelism of 'parallelism.default'"],
  [/^sql\.dry-run$/, "statements run", /^false$/i],
  [/^pipeline\.watermark-alignment\.allow-unaligned-source-splits$/, "every partition can be paused", /^false$/i],
  [/^pipeline\.jobvertex-parallelism-overrides$/, "a source has the parallelism of 'parallelism.default'"],
  [/^(pipeline\.)?job\.autoscaler\.enabled$/, "a job keeps its parallelism", /^false$/i],
  [/^(pipeline\.)?time-characteristic$/, "a table with a watermark has event time", /^eventtime$/i],
];

const WHEN_READ: readonly LeftOut[] = [
  [/(^|\.)(monitor|discovery|check)-interval$/, "a row is read as soon as it is there"],
  [
    /^(source\.path\.regex-pattern|streaming-source\.(consume|partition)|scan\.partition\.\w+-bound|scan\.query$)/,
    "all the table's rows are read",
  ],
  [
    /^(scan\.bounded\.watermark|end-snapshot-|read\.end-commit|incremental-between|as-of-timestamp|snapshot-id$)/,
    "all the table's rows are read",
  ],
  [
    /^(consumer-id|pulsar\.consumer\.subscriptionName|source\.subscription-name)$/,
    "no earlier job has left a position",
  ],
  [/^merge-engine$/, "a key's last row replaces the others", /^(deduplicate|first-row)$/i],
  [/^(sequence\.field|(write\.)?precombine\.field|ignore-delete)$/, "a key's last change counts"],
  [
    /^debezium\.(snapshot\.mode|skipped\.operations)$/,
    "the table is read as 'scan.startup.mode' says",
    /^(initial|none)$/i,
  ],
  [
    /^scan\.(snapshot\.backfill\.skip|incremental\.snapshot\.backfill\.skip|read-changelog-as-append-only)/,
    "each change is read once, as it is",
    /^false$/i,
  ],
  [/^error-handling\.mode$/, "a record that cannot be decoded is treated as its format's options say", /^fail$/i],
  [/^server-time-zone$/, "times are taken as they are given"],
  [/^kafka\.(retention\.(time|size)|compaction\.time)$/, "the topic keeps every record", ZERO],
  [/^kafka\.cleanup-policy$/, "the topic keeps every record", /^delete$/i],
  [
    /^(watermark-column|scan\.watermark\.(sync|lookahead)|scan\.shard\.idle)/,
    "only the WATERMARK clause makes watermarks",
  ],
];

const WHEN_LOOKED_UP: readonly LeftOut[] = [
  [/^lookup\.((partial-|full-|join\.)?cache)/, "a lookup sees the table's current rows", /^(none|-1|0)$/i],
  [/^continuous\.discovery-interval$/, "a lookup sees the table's current rows"],
];

const WHEN_WRITTEN: readonly LeftOut[] = [
  [
    /^(sink\.(buffer-flush|bulk-flush|batch)\.|(write|bulk)\.flush\.)/,
    "each change is written by itself, with no wait for a flush",
    ZERO,
  ],
  [
    /^(sink\.(rolling-policy|partition-commit)\.|auto-compaction$)/,
    "rows are not held until a file rolls or a partition is committed",
  ],
  [/^sink\.partitioner$/, "a row's key decides its partition", /^default$/i],
  [/^sink\.(ignore-delete|ignore-null-value|ignore\.update-before)$/, "every change is applied whole", /^false$/i],
];

const INFRASTRUCTURE = [
  /^(state|taskmanager|jobmanager|rest|web|metrics|security|high-availability|kubernetes|yarn|env|fs|s3|python)\./,
  /^(sql-client|sql-gateway|client|restart-strategy|classloader|heartbeat|pekko|akka|cluster|slot|slotmanager)(\.|$)/,
  /^execution\.(checkpointing\.(?!mode$|min-pause|interval|checkpoints-after)|target$|attached$)/,
  /^pipeline\.(name|jars|classpaths|object-reuse|operator-chaining(\.enabled)?|max-parallelism)$/,
];

/** Whether a setting is about where and how fast a job runs, or about how it stores its state and comes back. */
export function isInfrastructure(key: string): boolean {
  return INFRASTRUCTURE.some((pattern) => pattern.test(key));
}

export function isLeftOut(key: string): boolean {
  return SETTINGS.some(([pattern]) => pattern.test(key));
}

export function leftOutSetting(option: Option): string | undefined {
  const instead = insteadOf(option.key, option, SETTINGS);
  return instead && `Tidemark leaves out '${option.key}' = '${option.value}': ${instead}.`;
}

const BY_USE = { read: WHEN_READ, "looked up": WHEN_LOOKED_UP, written: WHEN_WRITTEN };

/** One note for each thing that is left out of this use of a table. */
export function leftOutOptions(table: string, options: Options, use: keyof typeof BY_USE): string[] {
  const keysBy = new Map<string, string[]>();
  for (const [key, option] of options) {
    const instead = insteadOf(key, option, BY_USE[use]);
    if (instead) keysBy.set(instead, [...(keysBy.get(instead) ?? []), `'${option.key}'`]);
  }
  return [...keysBy].map(([instead, keys]) => `Tidemark leaves out ${listed(keys)} of \`${table}\`: ${instead}.`);
}

function insteadOf(key: string, { value }: Option, known: readonly LeftOut[]): string | undefined {
  const [, instead, harmless] = known.find(([pattern]) => pattern.test(key)) ?? [];
  return harmless?.test(value) ? undefined : instead;
}
