import { MAX_PARTITIONS } from "../plan/limits.js";
import type { Contents, DumpRecord } from "../sql/replay/dump.js";
import { Collector } from "./collector.js";
import { withRoles } from "./dump-roles.js";
import { withTopicFacts } from "./dump-topics.js";
import type { CellSink, Facts, RowSink } from "./format.js";
import { checkDumpSize, type DumpLimits } from "./limits.js";
import type { CaptureOptions } from "./options.js";
import { TopicSizes } from "./topic/sizes.js";

type Values = Readonly<Record<string, unknown>>;

const numberIn = (value: unknown) => (typeof value === "number" ? value : undefined);

/** Takes a file's rows whole, for a table's format to decode. */
export class DumpSink implements RowSink, CellSink {
  private readonly records: DumpRecord[] = [];
  private readonly partitions = new Map<string | undefined, number>();
  /** It holds the columns too where one of them has to be found, or is named by an option. */
  private readonly collector: Collector;
  private readonly hasColumns: boolean;
  private readonly told = new Map<string | undefined, { sizes: TopicSizes; added: Map<number, number> }>();
  private topic?: string;

  constructor(
    private readonly kind: Contents["kind"],
    options: CaptureOptions,
    private readonly limits: DumpLimits,
  ) {
    this.collector = new Collector(options, "any");
    const { eventTime, arrivalTime, partition, offset } = options;
    this.hasColumns = kind !== "kafka" || [eventTime, arrivalTime, partition, offset].some((one) => one !== undefined);
  }

  get sizes(): TopicSizes {
    return this.current.sizes;
  }

  get added(): Map<number, number> {
    return this.current.added;
  }

  onTopic(name: string): void {
    this.topic = name;
    this.count(name, 1);
  }

  declare(facts: Facts): void {
    this.collector.declare(facts);
    if (facts.partitions !== undefined) this.count(this.topic, facts.partitions);
  }

  row(values: Values, line: number, text?: string): void {
    if (this.hasColumns) this.collector.row(values, line);
    if (this.kind === "kafka") return this.add(this.kafkaRecord(values, line));
    this.add(text === "null" ? { value: null, line } : { value: values, text, line });
  }

  cells(names: readonly string[], text: string, bounds: Int32Array, line: number): void {
    this.collector.cells(names, text, bounds, line);
    const cells = names.map((name, i) => [name, text.slice(bounds[2 * i], bounds[2 * i + 1])] as const);
    this.add({ value: Object.fromEntries(cells), line });
  }

  /** A line that is not JSON is a record all the same. The table says what becomes of it. */
  bad(reason: string, line: number, text?: string): void {
    if (text === undefined || this.collector.options.skipBadRows) return this.collector.bad(reason, line);
    this.collector.row({}, line);
    this.add({ value: text, text, line });
  }

  contents(): Contents {
    const { kind, records, partitions, collector } = this;
    for (const { topic, partition } of records) if (partition !== undefined) this.count(topic, partition + 1);
    const { partitions: given } = collector.options;
    if (given !== undefined)
      for (const topic of partitions.size > 0 ? partitions.keys() : [undefined]) this.count(topic, given);
    const contents = {
      kind,
      records,
      partitions,
      textual: collector.facts.untyped,
      notes: [...collector.notes, ...collector.skippedNotes],
    };
    const placed = this.hasColumns && records.length > 0 ? withRoles(contents, collector) : contents;
    const { partition = collector.facts.partition } = collector.options;
    return withTopicFacts(placed, this.told, partition === collector.facts.partition);
  }

  private get current() {
    const told = this.told.get(this.topic) ?? { sizes: new TopicSizes(), added: new Map<number, number>() };
    this.told.set(this.topic, told);
    return told;
  }

  private kafkaRecord(values: Values, line: number): DumpRecord {
    const timestamp = numberIn(values.timestamp);
    const partition = numberIn(values.partition);
    if (partition !== undefined && !(Number.isInteger(partition) && partition >= 0 && partition < MAX_PARTITIONS))
      throw new RangeError(`Line ${line}: ${partition} is not a partition from 0 and below ${MAX_PARTITIONS}.`);
    return {
      topic: this.topic,
      partition,
      offset: numberIn(values.offset),
      timestamp,
      appendTime: values.timestampType === "LogAppendTime" || this.collector.facts.appendTime,
      arrivalMs: numberIn(values.arrival) ?? timestamp,
      key: values.key,
      value: values.value,
      headers: values.headers as DumpRecord["headers"],
      line,
    };
  }

  private add(record: DumpRecord): void {
    checkDumpSize("records", this.records.length + 1, this.limits);
    this.records.push(record);
  }

  private count(topic: string | undefined, partitions: number): void {
    this.partitions.set(topic, Math.max(partitions, this.partitions.get(topic) ?? 0));
  }
}
