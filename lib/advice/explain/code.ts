import { sqlInterval } from "../../text/sql-interval.js";
import { quoteName } from "../../text/sql-quotes.js";
import { formatDuration } from "../../time/format.js";
import type { Candidate, FixCode } from "./finding.js";

const fluent = (ms: number): string => `"${formatDuration(ms)}"`;
const java = (ms: number): string =>
  ms % 1000 === 0 ? `Duration.ofSeconds(${ms / 1000})` : `Duration.ofMillis(${ms})`;
const setting = (ms: number): string => (ms % 1000 === 0 ? `'${ms / 1000} s'` : `'${ms} ms'`);

/** The change as a phrase that can follow "With". */
export function describeChange(change: Candidate): string {
  switch (change.kind) {
    case "bound":
      return `a bound of ${formatDuration(change.boundMs)}`;
    case "idleness":
      return `an idle timeout of ${formatDuration(change.timeoutMs)}`;
    case "interval":
      return `a watermark every ${formatDuration(change.intervalMs)}`;
    case "alignment":
      return `alignment to a drift of ${formatDuration(change.maxDriftMs)}`;
    case "parallelism":
      return `a parallelism of ${change.parallelism}`;
    case "scale":
      return "event times in milliseconds";
    case "ignore-future":
      return `a watermark that ignores times more than ${formatDuration(change.aheadMs)} ahead of the clock`;
    case "earliest":
      return "a start from the earliest offset";
    case "on-event":
      return "a watermark on every event";
    case "in-source":
      return "watermarks assigned in the source";
    case "no-idleness":
      return "no idle timeout";
    case "discovery":
      return `partition discovery every ${formatDuration(change.intervalMs)}`;
    case "lateness":
      return `an allowed lateness of ${formatDuration(change.latenessMs)}`;
    case "no-drain":
      return "a stop that does not drain";
  }
}

/** The change on each platform. `column` is the event-time column, where it is known. */
export function codeFor(change: Candidate, table = "events", column = "event_time"): FixCode {
  const [t, ts] = [table, column].map(quoteName);
  const watermark = (expression: string): string => `ALTER TABLE ${t} MODIFY WATERMARK FOR ${ts} AS ${expression};`;
  switch (change.kind) {
    case "bound": {
      const sql = watermark(`${ts} - ${sqlInterval(change.boundMs)}`);
      return {
        fluent: `.watermark(boundedOutOfOrderness(${fluent(change.boundMs)}))`,
        flinkSql: sql,
        confluentSql: sql,
        java: `WatermarkStrategy.forBoundedOutOfOrderness(${java(change.boundMs)})`,
      };
    }
    case "idleness":
      return {
        fluent: `.withIdleness(${fluent(change.timeoutMs)})`,
        flinkSql: `SET 'table.exec.source.idle-timeout' = ${setting(change.timeoutMs)};`,
        confluentSql: `SET 'sql.tables.scan.idle-timeout' = ${setting(change.timeoutMs)};`,
        java: `.withIdleness(${java(change.timeoutMs)})`,
      };
    case "interval":
      return {
        fluent: `.emitEvery(${fluent(change.intervalMs)})`,
        flinkSql: `SET 'pipeline.auto-watermark-interval' = ${setting(change.intervalMs)};`,
        confluentSql: null,
        java: `env.getConfig().setAutoWatermarkInterval(${change.intervalMs})`,
      };
    case "alignment":
      return {
        fluent: `.withAlignment({ maxDrift: ${fluent(change.maxDriftMs)} })`,
        flinkSql: `ALTER TABLE ${t} SET ('scan.watermark.alignment.group' = 'default', 'scan.watermark.alignment.max-drift' = ${setting(change.maxDriftMs)});`,
        confluentSql: `SET 'sql.tables.scan.watermark-alignment.max-allowed-drift' = ${setting(change.maxDriftMs)};`,
        java: `.withWatermarkAlignment("default", ${java(change.maxDriftMs)})`,
      };
    case "parallelism": {
      const { parallelism } = change;
      return {
        fluent: `.read({ parallelism: ${parallelism} })`,
        flinkSql: `SET 'parallelism.default' = '${parallelism}';`,
        confluentSql: null,
        java: `env.fromSource(...).setParallelism(${parallelism})`,
      };
    }
    case "scale": {
      const scaled = change.factor > 1 ? `* ${change.factor}` : `/ ${Math.round(1 / change.factor)}`;
      const sql = `${ts} AS TO_TIMESTAMP_LTZ(epoch ${scaled}, 3)`;
      return {
        fluent: `eventTime: (row) => row.epoch ${scaled}`,
        flinkSql: sql,
        confluentSql: sql,
        java: `.withTimestampAssigner((event, previous) -> event.epoch ${scaled}L)`,
      };
    }
    case "ignore-future": {
      const { aheadMs, boundMs } = change;
      const sql = watermark(
        `CASE WHEN ${ts} <= CURRENT_TIMESTAMP + ${sqlInterval(aheadMs)} THEN ${ts} - ${sqlInterval(boundMs)} END`,
      );
      return {
        fluent:
          ".watermark(custom(({ now }) => { let highest = -Infinity; return { " +
          `onEvent(_row, time) { if (time <= now() + ${aheadMs}) highest = Math.max(highest, time); }, ` +
          `onPeriodicEmit(output) { output.emitWatermark(highest - ${boundMs + 1}); } }; }))`,
        flinkSql: sql,
        confluentSql: sql,
        java:
          `WatermarkStrategy.forGenerator(context -> new BoundedOutOfOrdernessWatermarks<Event>(${java(boundMs)}) { ` +
          "@Override public void onEvent(Event event, long time, WatermarkOutput output) { " +
          `if (time <= System.currentTimeMillis() + ${aheadMs}L) super.onEvent(event, time, output); } })`,
      };
    }
    case "earliest":
      return {
        fluent: '.read({ startup: "earliest" })',
        flinkSql: `ALTER TABLE ${t} SET ('scan.startup.mode' = 'earliest-offset');`,
        confluentSql: "SET 'sql.tables.scan.startup.mode' = 'earliest-offset';",
        java: ".setStartingOffsets(OffsetsInitializer.earliest())",
      };
    case "on-event":
      return {
        fluent: ".emitOnEvent()",
        flinkSql: `ALTER TABLE ${t} SET ('scan.watermark.emit.strategy' = 'on-event');`,
        confluentSql: null,
        java: null,
      };
    case "in-source":
      return {
        fluent: ".watermark(strategy) // on the source, before any operator",
        flinkSql: null,
        confluentSql: null,
        java: 'env.fromSource(source, strategy, "name")',
      };
    case "no-idleness":
      return {
        fluent: ".withIdleness(null)",
        flinkSql: "SET 'table.exec.source.idle-timeout' = '0 s';",
        confluentSql: "SET 'sql.tables.scan.idle-timeout' = '0 s';",
        java: "// Remove .withIdleness(...) from the WatermarkStrategy",
      };
    case "discovery":
      return {
        fluent: `.read({ discoveryInterval: ${fluent(change.intervalMs)} })`,
        flinkSql: `ALTER TABLE ${t} SET ('scan.topic-partition-discovery.interval' = ${setting(change.intervalMs)});`,
        confluentSql: null,
        java: `.setProperty("partition.discovery.interval.ms", "${change.intervalMs}")`,
      };
    case "lateness":
      return {
        fluent: `.window(assigner, { allowedLateness: ${fluent(change.latenessMs)} })`,
        flinkSql: null,
        confluentSql: null,
        java: `.allowedLateness(${java(change.latenessMs)})`,
      };
    case "no-drain":
      return {
        fluent: 'restarts: [{ at, from: "savepoint", drain: false }]',
        flinkSql: "STOP JOB '<job id>' WITH SAVEPOINT;",
        confluentSql: null,
        java: "jobClient.stopWithSavepoint(false, directory, SavepointFormatType.CANONICAL)",
      };
  }
}
