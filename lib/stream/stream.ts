import { checkFunction, checkInteger, checkOptions } from "../text/checks.js";
import { toRow, type Selector } from "../plan/element.js";
import { MAX_PARALLELISM, MAX_PARTITIONS } from "../plan/limits.js";
import { rewrite, type Plan, type ProcessNode } from "../plan/plan.js";
import type { ProcessFunction } from "../plan/process-function.js";
import type { SourceNode } from "../plan/source.js";
import type { Run } from "../tables/run.js";
import { parseDuration, parseSignedDuration, type Duration } from "../time/duration.js";
import { show } from "../time/show.js";
import { DEFAULT_ENVIRONMENT, type Environment } from "./environment.js";
import { toReadSettings, type ReadOptions } from "./read.js";
import { runIn, type RunOptions } from "./run.js";
import { toSelector, type Field } from "./selectors.js";
import { WatermarkStrategy } from "./strategies.js";
import { toAggregators, WindowAssigner, type Aggregate, type WindowOptions, type WindowRow } from "./windows.js";

export interface PartitionOptions {
  /** Hashes the key in Confluent's wire format, under this Schema Registry id. */
  schemaId?: number;
}

export interface WatermarkOptions {
  /** Assigns watermarks in an operator of their own, instead of per partition. */
  afterSource?: boolean;
  /** That operator's subtasks. If it differs from the input's, records are dealt to them in turn. */
  parallelism?: number;
}

export interface IntervalJoinOptions {
  /** The earliest a match may be, relative to the left row. Negative is before it. Included. */
  lower: Duration;
  /** The latest. Included. */
  upper: Duration;
}

/** The row a join emits. */
export interface Joined<Key, Left, Right> {
  key: Key;
  left: Left;
  right: Right;
}

const JOINED = ["key", "left", "right"];

/** A description of a stream. It is immutable: each method returns a new one, and nothing happens until `run`. */
export class Stream<Row, Key = null> {
  /** @internal */
  readonly plan: Plan;
  /** @internal */
  readonly environment: Environment;
  /** The rows' column names, where they are known. */
  private readonly columns: readonly string[] | null;
  private readonly key: Selector | null;

  /** @internal */
  constructor(
    plan: Plan,
    columns: readonly string[] | null,
    key: Selector | null = null,
    environment = DEFAULT_ENVIRONMENT,
  ) {
    this.plan = plan;
    this.environment = environment;
    this.columns = columns;
    this.key = key;
  }

  /** Spreads the records over `partitions` as Kafka's producer does: by the murmur2 hash of the key. */
  partitionBy(key: Field<Row>, partitions: number, options: PartitionOptions = {}): Stream<Row, Key> {
    checkOptions("partitionBy", options, ["schemaId"]);
    const { schemaId } = options;
    return this.onSource("partitionBy", {
      partitioning: {
        key: toSelector("partitionBy", key, this.columns),
        partitions: checkInteger("partitionBy partitions", partitions, 1, MAX_PARTITIONS),
        schemaId: schemaId === undefined ? undefined : checkInteger("partitionBy schemaId", schemaId, 0, 2 ** 31 - 1),
      },
    });
  }

  /** A transactional producer: records become visible only at each commit. `0` makes them visible at once. */
  commitEvery(interval: Duration): Stream<Row, Key> {
    const commitIntervalMs = parseDuration(interval, "commitEvery");
    return this.onSources(() => ({ commitIntervalMs }));
  }

  /** How the topic is read. By default the reader sees each record the moment it arrives. */
  read(options: ReadOptions): Stream<Row, Key> {
    const read = toReadSettings(options);
    return this.onSources((source) => ({ read: { ...source.read, ...read } }));
  }

  /**
   * The watermark strategy. On a source, each partition gets a generator of its own. After an operator, or with
   * `afterSource`, each subtask has one for all its partitions, as with Flink's `assignTimestampsAndWatermarks`.
   */
  watermark(strategy: WatermarkStrategy<Row>, options: WatermarkOptions = {}): Stream<Row, Key> {
    if (!(strategy instanceof WatermarkStrategy)) {
      throw new TypeError(`watermark: ${show(strategy)} is not a strategy. Write boundedOutOfOrderness("10s").`);
    }
    checkOptions("watermark", options, ["afterSource", "parallelism"]);
    const { parallelism, afterSource = this.plan.kind !== "source" || parallelism !== undefined } = options;
    if (!afterSource && parallelism === undefined) return this.onSource("watermark", { strategy: strategy.spec });
    if (!afterSource)
      throw new RangeError("watermark: parallelism needs afterSource. A source's own is set by .read().");
    if (strategy.spec.alignment) {
      throw new RangeError(
        "watermark: alignment pauses partitions, which only a source can do. Assign this strategy on the source.",
      );
    }
    const { generator } = strategy.spec;
    if (generator.kind === "source" && generator.dated) {
      throw new RangeError("watermark: Confluent's dated strategy works on partitions. Assign it on the source.");
    }
    if (parallelism !== undefined) checkInteger("watermark parallelism", parallelism, 1, MAX_PARALLELISM);
    return this.derive(
      { kind: "assigner", inputs: [this.plan], strategy: strategy.spec, parallelism },
      this.columns,
      this.key,
    );
  }

  /** Keeps the rows that pass. The others have still moved the source's watermark. */
  filter(keep: (row: Row) => unknown): Stream<Row, Key> {
    checkFunction("filter", keep, "(row) => row.amount > 0");
    const plan: Plan = { kind: "filter", inputs: [this.plan], keep: (element) => Boolean(keep(element.row() as Row)) };
    return this.derive(plan, this.columns, this.key);
  }

  /** Makes a new row of each, with the same event time. As in Flink, the result is no longer keyed. */
  map<Result extends object>(transform: (row: Row) => Result): Stream<Result> {
    checkFunction("map", transform, "(row) => ({ ...row, total: row.price * row.quantity })");
    return this.derive(
      { kind: "map", inputs: [this.plan], transform: (element) => toRow("map", transform(element.row() as Row)) },
      null,
    );
  }

  /** The rows of all the streams, under the lowest of their watermarks. */
  union<Other = Row>(...others: Stream<Other, unknown>[]): Stream<Row | Other> {
    const all = [this, ...others.map((other) => Stream.checked("union", other))];
    const columns = all.every((one) => one.columns) ? [...new Set(all.flatMap((one) => one.columns ?? []))] : null;
    return this.derive({ kind: "union", inputs: all.map((one) => one.plan) }, columns);
  }

  /** The key of the operator that follows. */
  keyBy<Name extends keyof Row & string>(key: Name): Stream<Row, Row[Name]>;
  keyBy<Value>(key: (row: Row) => Value): Stream<Row, Value>;
  keyBy(key: Field<Row>): Stream<Row, unknown> {
    return this.derive(this.plan, this.columns, toSelector("keyBy", key, this.columns));
  }

  /** Counts each key's records by window. A window fires when the watermark reaches its last millisecond. */
  window<Aggregates extends Record<string, Aggregate<Row>> = Record<never, never>>(
    assigner: WindowAssigner,
    options: WindowOptions<Aggregates & Record<string, Aggregate<Row>>> = {},
  ): Stream<WindowRow<Key, Aggregates>> {
    if (!(assigner instanceof WindowAssigner)) {
      throw new TypeError(`window: ${show(assigner)} is not a window. Write tumble("1m").`);
    }
    checkOptions("window", options, ["allowedLateness", "aggregate"]);
    const aggregates = toAggregators(options.aggregate ?? {}, this.columns);
    const allowedLatenessMs = parseDuration(options.allowedLateness ?? 0, "window allowedLateness");
    return this.derive(
      { kind: "window", inputs: [this.plan], key: this.key, window: assigner.spec, allowedLatenessMs, aggregates },
      ["key", "start", "end", "count", ...Object.keys(aggregates)],
    );
  }

  /** Holds rows back until the watermark passes them, and emits them in event-time order: `ORDER BY` a time attribute. */
  sort(): Stream<Row, Key> {
    return this.derive({ kind: "sort", inputs: [this.plan], key: this.key }, this.columns, this.key);
  }

  /** Flink's KeyedProcessFunction: your own logic, with state and timers for each key. */
  process<Result extends object = Record<string, unknown>, State = unknown>(
    processFunction: ProcessFunction<Row, Result, Key, State>,
  ): Stream<Result> {
    const example = "process({ processElement(row, context) { ... }, onTimer(timestamp, context) { ... } })";
    checkFunction(
      "process processElement",
      (processFunction as Partial<typeof processFunction> | undefined)?.processElement,
      example,
    );
    const erased = processFunction as unknown as ProcessNode["function"];
    return this.derive({ kind: "process", inputs: [this.plan], key: this.key, function: erased }, null);
  }

  /** Pairs each row with the other stream's rows of the same key, from `lower` to `upper` after it in event time. */
  intervalJoin<Other>(other: Stream<Other, unknown>, options: IntervalJoinOptions): Stream<Joined<Key, Row, Other>> {
    checkOptions("intervalJoin", options, ["lower", "upper"]);
    const lowerMs = parseSignedDuration(options.lower, "intervalJoin lower");
    const upperMs = parseSignedDuration(options.upper, "intervalJoin upper");
    if (lowerMs > upperMs) {
      throw new RangeError(
        `intervalJoin: lower (${lowerMs} ms) is above upper (${upperMs} ms). Write { lower: "-5s", upper: "10s" }.`,
      );
    }
    return this.derive({ kind: "interval-join", ...this.joinedTo("intervalJoin", other), lowerMs, upperMs }, JOINED);
  }

  /** Pairs each row with the other stream's latest row of the same key as of its event time, once both watermarks pass it. */
  temporalJoin<Other>(other: Stream<Other, unknown>, options?: { outer?: false }): Stream<Joined<Key, Row, Other>>;
  temporalJoin<Other>(
    other: Stream<Other, unknown>,
    options: { outer: boolean },
  ): Stream<Joined<Key, Row, Other | null>>;
  temporalJoin<Other>(
    other: Stream<Other, unknown>,
    options: { outer?: boolean } = {},
  ): Stream<Joined<Key, Row, Other | null>> {
    checkOptions("temporalJoin", options, ["outer"]);
    return this.derive(
      { kind: "temporal-join", ...this.joinedTo("temporalJoin", other), outer: options.outer ?? false },
      JOINED,
    );
  }

  /** Replays the stream as Flink would. */
  run(options: RunOptions = {}): Run {
    return runIn(this.environment, this.plan, options);
  }

  /** @internal */
  withEnvironment(environment: Environment): Stream<Row, Key> {
    return new Stream(this.plan, this.columns, this.key, environment);
  }

  private derive<NewRow, NewKey = null>(
    plan: Plan,
    columns: readonly string[] | null,
    key: Selector | null = null,
  ): Stream<NewRow, NewKey> {
    return new Stream(plan, columns, key, this.environment);
  }

  private static checked<Other>(method: string, other: Stream<Other, unknown>): Stream<Other, unknown> {
    if (other instanceof Stream) return other;
    throw new TypeError(
      `${method}: ${show(other)} is not a stream. Pass one from stream.from or stream.generate, before .run().`,
    );
  }

  private joinedTo<Other>(method: string, other: Stream<Other, unknown>) {
    const { plan, key } = Stream.checked(method, other);
    if ((key === null) !== (this.key === null)) {
      throw new RangeError(
        `${method}: only the ${key === null ? "left" : "right"} side has a key. Call .keyBy() on both.`,
      );
    }
    return { inputs: [this.plan, plan], keys: [this.key, key] } as const;
  }

  private onSource(method: string, change: Partial<SourceNode>): Stream<Row, Key> {
    if (this.plan.kind === "source") return this.onSources(() => change);
    throw new Error(
      `${method}: this describes the source, but follows a ${this.plan.kind}. Call it before any operator.`,
    );
  }

  private onSources(change: (source: SourceNode) => Partial<SourceNode>): Stream<Row, Key> {
    const plan = rewrite(this.plan, (node) => (node.kind === "source" ? { ...node, ...change(node) } : node));
    return this.derive(plan, this.columns, this.key);
  }
}
