import { formatDuration } from "../time/format.js";
import { DEFAULT_INTERVAL_MS, type GeneratorKind, type StrategySpec } from "./strategy.js";

const FIXED_SOURCE_WATERMARK = "SOURCE_WATERMARK() of";
const SQL_BOUND = "rowtime -";

const quoted = (ms: number): string => `"${formatDuration(ms)}"`;

/** The strategy as its author wrote it in the fluent API, or for SQL, its expression and its settings in words. */
export function describeStrategy({ generator, emission, intervalMs, idleness, alignment }: StrategySpec): string {
  let text = describeGenerator(generator);
  if (generator.kind === "none") return text;
  if (generator.kind === "expression" || (generator.kind === "bounded" && generator.dialect === "sql")) {
    if (idleness !== undefined) text += idleness ? `, idle after ${formatDuration(idleness.minMs)}` : ", never idle";
    if (alignment !== undefined)
      text += alignment ? `, max drift ${formatDuration(alignment.maxDriftMs)}` : ", not aligned";
    if (emission.kind === "on-event") return `${text}, emitted on each event`;
    return intervalMs === DEFAULT_INTERVAL_MS ? text : `${text}, emitted every ${formatDuration(intervalMs)}`;
  }
  if (idleness !== undefined) text += `.withIdleness(${idleness && quoted(idleness.minMs)})`;
  if (alignment !== undefined)
    text += `.withAlignment(${alignment && `{ maxDrift: ${quoted(alignment.maxDriftMs)} }`})`;
  if (intervalMs !== DEFAULT_INTERVAL_MS) text += `.emitEvery(${quoted(intervalMs)})`;
  if (emission.kind === "on-event") text += ".emitOnEvent()";
  if (emission.kind === "event-time") text += `.emitEveryEventTime(${quoted(emission.everyMs)})`;
  return text;
}

/** Whether a description is that of the fixed default which Confluent has had since March 2026. */
export function describesFixedDefault(description: string): boolean {
  return description.startsWith(FIXED_SOURCE_WATERMARK);
}

/** Whether a description is that of a bound in SQL, which takes off no further millisecond. */
export function describesSqlBound(description: string): boolean {
  return description.startsWith(SQL_BOUND) || describesFixedDefault(description);
}

export function describeGenerator(generator: GeneratorKind): string {
  switch (generator.kind) {
    case "none":
      return "no watermarks";
    case "bounded":
      if (generator.sourceWatermark) return `${FIXED_SOURCE_WATERMARK} ${formatDuration(generator.boundMs)}`;
      if (generator.dialect === "sql") return `${SQL_BOUND} ${formatDuration(generator.boundMs)}`;
      return generator.boundMs === 0 ? "monotonous()" : `boundedOutOfOrderness(${quoted(generator.boundMs)})`;
    case "expression":
      return generator.text;
    case "source":
      return generator.dated ? "sourceWatermark({ dated: true })" : "sourceWatermark()";
    case "custom":
      return "custom(...)";
  }
}
