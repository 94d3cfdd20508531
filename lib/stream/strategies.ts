import { checkFunction, checkInteger, checkNumber, checkOptions } from "../text/checks.js";
import { describeStrategy } from "../plan/describe.js";
import {
  DATED_SOURCE_WATERMARK,
  DEFAULT_UPDATE_INTERVAL_MS,
  fixedIdleness,
  periodicStrategy,
  SOURCE_WATERMARK,
  type GeneratorContext,
  type StrategySpec,
  type WatermarkOutput,
} from "../plan/strategy.js";
import { parseDuration, parsePositiveDuration, type Duration } from "../time/duration.js";
import { parseInstant } from "../time/instant.js";

export interface AlignmentOptions {
  /** How far a partition's watermark may run ahead of the group's lowest before it is paused. */
  maxDrift: Duration;
  /** Sources in one group are aligned with each other. */
  group?: string;
  /** How often subtasks report and the coordinator answers. Default 1 s. */
  updateInterval?: Duration;
  /** Flink's `pipeline.watermark-alignment.buffer-size`: pausing lags by this many update intervals. Default 3. */
  bufferSize?: number;
}

export interface SourceWatermarkOptions {
  /** Default 0.95. */
  quantile?: number;
  /** How many of a partition's latest records the quantile is taken over. Default 5,000. */
  sampleSize?: number;
  /** Default 50 ms. */
  min?: Duration;
  /** Default 7 days. */
  max?: Duration;
  /** `false` leaves out the safety margins of a partition's first 1,000 records. */
  warmUp?: boolean;
  /**
   * `true` gives what SOURCE_WATERMARK() means in SQL: the adaptive strategy under Confluent's rules of 2024, and a
   * fixed 180 ms under those of 2026. It goes with no other option.
   */
  dated?: boolean;
}

/** Flink's WatermarkGenerator. */
export interface WatermarkGenerator<Row = unknown> {
  onEvent?(row: Row, eventTime: number, output: WatermarkOutput): void;
  onPeriodicEmit?(output: WatermarkOutput): void;
}

/** How watermarks are made and when they are sent. Each method returns a new strategy. */
export class WatermarkStrategy<Row = unknown> {
  /** Ties a custom generator to the rows it can read. It has no value at run time. */
  declare protected readonly reads?: (row: Row) => void;

  /** @internal */
  readonly spec: StrategySpec;

  /** @internal */
  constructor(spec: StrategySpec) {
    this.spec = spec;
  }

  /** Leaves a partition out of the minimum once it has had no record for this long. `null` switches idleness off. */
  withIdleness(timeout: Duration | null): WatermarkStrategy<Row> {
    return this.with({
      idleness: timeout === null ? null : fixedIdleness(parsePositiveDuration(timeout, "withIdleness")),
    });
  }

  /** Pauses partitions that run ahead of the others. `null` switches alignment off. */
  withAlignment(options: AlignmentOptions | null): WatermarkStrategy<Row> {
    if (options === null) return this.with({ alignment: null });
    checkOptions("withAlignment", options, ["maxDrift", "group", "updateInterval", "bufferSize"]);
    const { maxDrift, group = "default", updateInterval = DEFAULT_UPDATE_INTERVAL_MS, bufferSize } = options;
    return this.with({
      alignment: {
        maxDriftMs: parseDuration(maxDrift, "withAlignment maxDrift"),
        group,
        updateIntervalMs: parsePositiveDuration(updateInterval, "withAlignment updateInterval"),
        bufferSize:
          bufferSize === undefined ? undefined : checkInteger("withAlignment bufferSize", bufferSize, 0, 1000),
      },
    });
  }

  /** Emits on this interval of processing time: Flink's `pipeline.auto-watermark-interval`. Default 200 ms. */
  emitEvery(interval: Duration): WatermarkStrategy<Row> {
    return this.with({ emission: { kind: "periodic" }, intervalMs: parsePositiveDuration(interval, "emitEvery") });
  }

  /** Emits after every record that raises the watermark. */
  emitOnEvent(): WatermarkStrategy<Row> {
    return this.with({ emission: { kind: "on-event" } });
  }

  /** Emits each time a partition's highest event time has advanced by this much. Flink has no such setting. */
  emitEveryEventTime(step: Duration): WatermarkStrategy<Row> {
    return this.with({ emission: { kind: "event-time", everyMs: parsePositiveDuration(step, "emitEveryEventTime") } });
  }

  toString(): string {
    return describeStrategy(this.spec);
  }

  private with(change: Partial<StrategySpec>): WatermarkStrategy<Row> {
    return new WatermarkStrategy({ ...this.spec, ...change });
  }
}

/** The watermark is the highest event time, minus the bound, minus 1 ms. */
export function boundedOutOfOrderness(bound: Duration): WatermarkStrategy {
  const boundMs = parseDuration(bound, "boundedOutOfOrderness");
  return new WatermarkStrategy(periodicStrategy({ kind: "bounded", boundMs, dialect: "datastream" }));
}

/** For event times that never go back within a partition: a bound of zero. */
export function monotonous(): WatermarkStrategy {
  return boundedOutOfOrderness(0);
}

/** Confluent's SOURCE_WATERMARK() of 2024: the bound follows the out-of-orderness each partition has lately shown. */
export function sourceWatermark(options: SourceWatermarkOptions = {}): WatermarkStrategy {
  checkOptions("sourceWatermark", options, ["quantile", "sampleSize", "min", "max", "warmUp", "dated"]);
  if (options.dated) return datedSourceWatermark(options);
  const defaults = SOURCE_WATERMARK;
  const { quantile = defaults.quantile, sampleSize = defaults.sampleSize, warmUp = true } = options;
  const minMs = parseDuration(options.min ?? defaults.minMs, "sourceWatermark min");
  const maxMs = parseDuration(options.max ?? defaults.maxMs, "sourceWatermark max");
  if (minMs > maxMs) throw new RangeError(`sourceWatermark: min (${minMs} ms) is above max (${maxMs} ms). Lower min.`);
  return new WatermarkStrategy(
    periodicStrategy({
      kind: "source",
      quantile: checkNumber(
        "sourceWatermark quantile",
        quantile,
        "a share above 0 and up to 1",
        (q) => q > 0 && q <= 1,
      ),
      sampleSize: checkInteger("sourceWatermark sampleSize", sampleSize, 1, 1_000_000),
      minMs,
      maxMs,
      warmUp: warmUp ? defaults.warmUp : [],
    }),
  );
}

function datedSourceWatermark(options: SourceWatermarkOptions): WatermarkStrategy {
  const other = Object.entries(options).find(([name, value]) => name !== "dated" && value !== undefined);
  if (other) throw new RangeError(`sourceWatermark: dated leaves ${other[0]} to Confluent. Give only one of the two.`);
  return new WatermarkStrategy(periodicStrategy(DATED_SOURCE_WATERMARK));
}

/** Your own generator. As in Flink, `create` is called for each partition, and once more for each subtask. */
export function custom<Row = unknown>(
  create: (context: GeneratorContext) => WatermarkGenerator<Row>,
): WatermarkStrategy<Row> {
  const example = "custom(() => ({ onEvent(row, eventTime, output) { ... }, onPeriodicEmit(output) { ... } }))";
  checkFunction("custom", create, example);
  return new WatermarkStrategy(
    periodicStrategy({
      kind: "custom",
      create(context) {
        const generator = create(context) as WatermarkGenerator<Row> | undefined;
        if (typeof generator?.onEvent !== "function" && typeof generator?.onPeriodicEmit !== "function") {
          throw new TypeError(`custom: the generator has neither onEvent nor onPeriodicEmit. Write ${example}.`);
        }
        return {
          onEvent: (element, output) => generator.onEvent?.(element.row() as Row, element.timestamp, checked(output)),
          onPeriodicEmit: (output) => generator.onPeriodicEmit?.(checked(output)),
        };
      },
    }),
  );
}

/** Values past the range of exact numbers stand for Flink's Long.MIN_VALUE and Long.MAX_VALUE. */
function checked(output: WatermarkOutput): WatermarkOutput {
  return {
    markIdle: () => output.markIdle(),
    markActive: () => output.markActive(),
    emitWatermark(watermark) {
      const extreme = typeof watermark === "number" && Math.abs(watermark) >= Number.MAX_SAFE_INTEGER;
      output.emitWatermark(extreme ? watermark * Infinity : parseInstant(watermark, "custom emitWatermark"));
    },
  };
}
