import { CONFLUENT, describeRulesAt, sourceWatermarkAt } from "../../plan/confluent.js";
import type { Plan } from "../../plan/plan.js";
import type { SourceNode } from "../../plan/source.js";
import {
  DEFAULT_INTERVAL_MS,
  DEFAULT_UPDATE_INTERVAL_MS,
  fixedIdleness,
  periodicStrategy,
  type GeneratorKind,
  type StrategySpec,
} from "../../plan/strategy.js";
import { listed } from "../../text/words.js";
import type { Options } from "../catalog/options.js";
import { readScanSettings, type ScanSettings } from "../catalog/scan-settings.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import type { Scan } from "./scan-feed.js";
import type { SessionState } from "./state.js";

export const NO_WATERMARKS: StrategySpec = { ...periodicStrategy({ kind: "none" }), idleness: null, alignment: null };

/** The source with its watermarks: made in it for each split, or by an assigner after it. */
export function withWatermarks(
  source: SourceNode,
  scan: Scan,
  options: Options,
  state: SessionState,
  note: Note,
): Plan {
  const { watermark } = scan.schema;
  if (!watermark || state.settings.batch) return source;
  const generator = generatorOf(watermark.generator, scan, state, note);
  if (!scan.assigned) return { ...source, strategy: inSource(generator, scan, options, state, note) };

  const unused = [...options.values()].filter(({ key }) => key.startsWith("scan.watermark."));
  if (unused.length > 0) {
    note(
      `The ${scan.connector.name} table \`${scan.name}\` has its watermarks made after the source, so Flink does not ` +
        `use its ${listed(unused.map(({ key }) => `'${key}'`))}. Only SET 'table.exec.source.idle-timeout' applies there.`,
    );
  }
  const { intervalMs = DEFAULT_INTERVAL_MS, idleTimeoutMs } = readScanSettings(
    state.settings.forScan(new Map(), new Map()),
  );
  const idleness = idleTimeoutMs ? fixedIdleness(idleTimeoutMs) : undefined;
  const strategy = { ...periodicStrategy(generator), intervalMs, idleness };
  return { kind: "assigner", inputs: [source], strategy, connector: scan.connector.name };
}

function generatorOf(
  written: GeneratorKind,
  { connector }: Scan,
  { options, cluster }: SessionState,
  note: Note,
): GeneratorKind {
  if (written.kind !== "source") return written;
  if (options.platform === "flink") {
    const name = connector.name === "confluent" || connector.name === "kafka" ? "Kafka" : connector.name;
    const real = name === "iceberg" ? "Iceberg's own is left out" : `Apache Flink's ${name} connector has none`;
    note(`SOURCE_WATERMARK() is Confluent's here. ${real}.`);
  }
  describeRulesAt(options.platform, cluster.nowMs).forEach(note);
  return sourceWatermarkAt(options.platform, cluster.nowMs);
}

function inSource(
  generator: GeneratorKind,
  { name }: Scan,
  options: Options,
  state: SessionState,
  note: Note,
): StrategySpec {
  const settings = readScanSettings(options);
  const { onEvent, intervalMs = DEFAULT_INTERVAL_MS, idleTimeoutMs, maxDriftMs } = settings;
  const group = options.get("scan.watermark.alignment.group");
  if (group && maxDriftMs === undefined)
    throw new SqlError("An alignment group needs 'scan.watermark.alignment.max-drift' too.", group.span);
  if (maxDriftMs && !group && state.options.platform === "flink")
    note("Apache Flink also needs 'scan.watermark.alignment.group' for a max-drift.");
  if (intervalMs === 0) {
    const lost = onEvent ? "none of its partitions goes idle" : "it emits no watermark unless it ends";
    note(`'pipeline.auto-watermark-interval' is 0, so \`${name}\` has no periodic timer, and ${lost}.`);
  }
  return {
    generator,
    emission: { kind: onEvent ? "on-event" : "periodic" },
    intervalMs,
    idleness: idleTimeoutMs === undefined ? undefined : idleTimeoutMs === 0 ? null : fixedIdleness(idleTimeoutMs),
    alignment: alignmentOf(settings),
  };
}

function alignmentOf(settings: ScanSettings): StrategySpec["alignment"] {
  const { maxDriftMs, bufferSize } = settings;
  const { group = CONFLUENT.alignment.group, updateIntervalMs = DEFAULT_UPDATE_INTERVAL_MS } = settings;
  if (maxDriftMs === undefined) return undefined;
  return maxDriftMs === 0 ? null : { maxDriftMs, group, updateIntervalMs, bufferSize };
}
