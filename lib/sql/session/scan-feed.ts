import { grow } from "../../engine/log/grow.js";
import { Log } from "../../engine/log/log.js";
import { reindex } from "../../engine/log/payload.js";
import { isRetraction } from "../../plan/element.js";
import type { Feed, Payload, ProducerSettings, RecordBytes } from "../../plan/source.js";
import type { Schema } from "../catalog/schema.js";
import type { ChangelogMode, Connector, Range } from "../connectors/connector.js";
import { StoredTopic, type Envelope, type Topic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { Note } from "../note.js";
import type { Horizon } from "./horizon.js";
import { KEY, payloadOf } from "./scan-payload.js";
import { RangeFilter, type Backlog } from "./scan-range.js";

export interface Scan {
  readonly name: string;
  readonly connector: Connector;
  readonly schema: Schema;
  readonly topic: Topic;
  readonly topicName: string;
  /** The topic as this scan's isolation level sees it. */
  readonly records: Topic;
  readonly range: Range;
  readonly backlog: Backlog;
  /** The positions of rows that a table which stores by key no longer had when the scan started. */
  readonly superseded: ReadonlySet<number>;
  readonly mode: ChangelogMode;
  /** Whether the old row of each update is left out. */
  readonly dropsOldRows: boolean;
  /** Whether rows are placed by a key. */
  readonly keyed: boolean;
  /** Whether a WatermarkAssignerOperator follows it. */
  readonly assigned: boolean;
  /** What is known of its topic besides the records. */
  readonly facts: Pick<Feed, "topic" | "replayed" | "recordBytes" | "createdMs">;
  /** Set if it goes on from a savepoint: its source's id there. Its log then begins as that source's did. */
  readonly resumed?: { readonly id: string };
  readonly startMs: number;
  readonly horizon: Horizon;
  /** Adds to the notes of the statement's result. */
  readonly note: Note;
}

export function isEndless({ records, range }: Scan): boolean {
  return records.total === Infinity && range.end === undefined;
}

/** One query's view of a table: the records it is to read, with the rowtime column as their event time. */
export class ScanFeed implements Feed {
  readonly log = Object.assign(new Log(true), { offset: new Float64Array(0) });
  readonly partitions: number;
  readonly startMs: number;
  readonly payload: Payload;
  readonly key: string | null;
  readonly topic?: string;
  readonly replayed?: boolean;
  readonly recordBytes?: RecordBytes;
  readonly createdMs?: readonly number[];
  lacksEventTimes = false;
  private passedOver: number;
  private readonly eventTimeOf: (position: number) => unknown;
  private readonly filter: RangeFilter;
  private next: number;
  private toldOfNull = false;

  constructor(
    private readonly scan: Scan,
    private readonly settings: ProducerSettings,
  ) {
    const { records, schema, startMs, mode } = scan;
    const stored = payloadOf(
      { name: scan.topicName, schema, topic: records, updating: mode !== "append" },
      settings.seed,
    );
    const upsertKind = (position: number) => (isRetraction(records.envelope(position)) ? "-D" : "+U");
    const byPosition: Payload = mode === "upsert" ? { ...stored, kind: upsertKind } : stored;
    this.partitions = records.partitions;
    this.startMs = startMs;
    Object.assign(this, scan.facts);
    this.key = scan.keyed ? KEY : null;
    this.payload = reindex(byPosition, (index) => this.log.id[index]);
    this.eventTimeOf = schema.watermark
      ? byPosition.column(schema.watermark.column)
      : (position) => records.envelope(position).timestamp;
    this.filter = new RangeFilter(scan.range, scan.backlog, records);
    this.next = this.filter.first;
    this.passedOver = this.next;
  }

  /** Records that are before where it starts reading. After a restore, the startup mode decides nothing. */
  get skipped(): number {
    return this.scan.resumed ? 0 : this.passedOver;
  }

  get finite(): boolean {
    const { topic, records } = this.scan;
    return topic instanceof StoredTopic && !topic.continuous && records.nextVisibleMs === Infinity;
  }

  get nextVisibleMs(): number {
    return this.scan.records.nextVisibleMs;
  }

  get ended(): boolean {
    return this.next >= this.filter.end || this.filter.exhausted;
  }

  isComplete(partition: number): boolean {
    return this.filter.hasStopped(partition);
  }

  fill(timeMs: number): void {
    if (this.ended) return;
    const { records, horizon } = this.scan;
    const end = Math.min(this.filter.end, horizon.lengthAt(timeMs));
    for (; this.next < end; this.next++) {
      const envelope = records.envelope(this.next);
      if (!this.filter.admits(this.next, envelope)) this.passedOver++;
      else if (this.isGiven(envelope)) this.append(envelope);
    }
  }

  private isGiven(envelope: Envelope): boolean {
    const { mode, superseded, dropsOldRows } = this.scan;
    if (mode === "append") return !superseded.has(this.next) && !isRetraction(envelope);
    return !dropsOldRows || envelope.kind !== "-U";
  }

  private append(envelope: Envelope): void {
    const { log } = this;
    const { partition, offset, arrivalMs, visibleMs } = envelope;
    const eventTime = this.eventTimeOf(this.next) ?? this.withoutRowtime(envelope);
    log.offset = grow(log.offset, log.length + 1);
    log.offset[log.length] = offset;
    log.append(this.next, partition, eventTime as number, arrivalMs, visibleMs);
  }

  /** WatermarkAssignerOperator refuses a NULL rowtime. A generator in the source passes over it. */
  private withoutRowtime(envelope: Envelope): number {
    const { name, schema, assigned, connector } = this.scan;
    const column = schema.columns.find((one) => one.name === schema.watermark?.column) ?? schema.columns[0];
    const place = `partition ${envelope.partition}, offset ${envelope.offset}`;
    const fact = `The rowtime \`${column.name}\` is NULL in \`${name}\` at ${place}`;
    if (assigned) {
      throw new SqlError(
        `${fact}, which fails the job, as on Flink with the ${connector.name} connector. Put the watermark on a computed column that uses COALESCE.`,
        column.definition.span,
      );
    }
    // The deletion of an upsert has only its key, and the row that it deletes takes its place.
    if (!this.toldOfNull && envelope.kind !== "-D") {
      const text = `${fact}. As on Flink, such a row moves no watermark, and most operators take its time for 1970.`;
      this.toldOfNull = true;
      this.settings.assume(text);
      this.scan.note(text);
    }
    this.lacksEventTimes = true;
    return NaN;
  }
}
