import { grow } from "../../engine/log/grow.js";
import { Log } from "../../engine/log/log.js";
import { reindex } from "../../engine/log/payload.js";
import type { Feed, Payload } from "../../plan/source.js";
import { type Schema } from "../catalog/schema.js";
import type { ScanSettings } from "../catalog/settings.js";
import { StoredTopic, type Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import { KEY, payloadOf } from "./scan-payload.js";

export interface Scan {
  readonly name: string;
  readonly schema: Schema;
  readonly topic: Topic;
  readonly settings: Pick<ScanSettings, "startup" | "bounded">;
  readonly updating: boolean;
  /** Whether rows are placed by a key. */
  readonly keyed: boolean;
  readonly startMs: number;
  /** How many records were visible then. */
  readonly lengthAtStart: number;
  /** The session's clock. A job that is run again must not pull a topic past it. */
  nowMs(): number;
}

/** One query's view of a table: the records it is to read, with the rowtime column as their event time. */
export class ScanFeed implements Feed {
  readonly log = Object.assign(new Log(true), { offset: new Float64Array(0) });
  readonly partitions: number;
  readonly startMs: number;
  readonly payload: Payload;
  readonly key: string | null;
  private readonly eventTimeOf: (position: number) => unknown;
  private readonly end: number;
  /** The partitions whose startup timestamp has been reached. */
  private readonly started = new Set<number>();
  private next: number;

  constructor(
    private readonly scan: Scan,
    seed: number,
  ) {
    const { topic, schema, settings, startMs } = scan;
    const byPosition = payloadOf(scan, seed);
    this.partitions = topic.partitions;
    this.startMs = startMs;
    this.key = scan.keyed ? KEY : null;
    this.payload = reindex(byPosition, (index) => this.log.id[index]);
    this.eventTimeOf = schema.watermark
      ? byPosition.column(schema.watermark.column)
      : (position) => topic.envelope(position).timestamp;
    this.next = settings.startup === "latest" ? scan.lengthAtStart : 0;
    this.end = settings.bounded ? scan.lengthAtStart : topic.total;
  }

  get finite(): boolean {
    const { topic } = this.scan;
    return topic instanceof StoredTopic && !topic.continuous && topic.nextVisibleMs === Infinity;
  }

  get skipped(): number {
    return this.next - this.log.length;
  }

  get nextVisibleMs(): number {
    const { topic } = this.scan;
    return topic instanceof StoredTopic ? topic.nextVisibleMs : Infinity;
  }

  get ended(): boolean {
    return this.next >= this.end;
  }

  fill(timeMs: number): void {
    const { log } = this;
    const { topic, settings } = this.scan;
    for (
      const end = Math.min(this.end, topic.lengthAt(Math.min(timeMs, this.scan.nowMs())));
      this.next < end;
      this.next++
    ) {
      const { partition, offset, timestamp, arrivalMs, visibleMs } = topic.envelope(this.next);
      if (typeof settings.startup === "number") {
        if (timestamp >= settings.startup) this.started.add(partition);
        if (!this.started.has(partition)) continue;
      }
      const eventTime = this.eventTimeOf(this.next);
      if (typeof eventTime !== "number") throw this.nullRowtime(partition, offset);
      log.offset = grow(log.offset, log.length + 1);
      log.offset[log.length] = offset;
      log.append(this.next, partition, eventTime, arrivalMs, visibleMs);
    }
  }

  private nullRowtime(partition: number, offset: number): SqlError {
    const { name, schema } = this.scan;
    const column = schema.columns.find((one) => one.name === schema.watermark?.column) ?? schema.columns[0];
    return new SqlError(
      `The rowtime \`${column.name}\` is NULL in \`${name}\` at partition ${partition}, offset ${offset}, which fails the job, ` +
        "as on Flink. Put the watermark on a computed column that uses COALESCE.",
      column.definition.span,
    );
  }
}
