import type { ReadSettings } from "../../plan/source.js";
import { about, instant } from "../../text/words.js";
import { keptPartitions, type Table } from "../catalog/table.js";
import { StoredTopic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { SessionState, TableRead } from "../session/state.js";
import { TableWriter } from "../session/table-writer.js";
import { allot } from "./allotment.js";
import { arrivalsOf, type Arrivals } from "./arrivals.js";
import type { Input } from "./given-data.js";
import { identityOf, type Survey } from "./survey.js";
import { decodeTable, unreadable, type TableData } from "./table-data.js";
import { endsAtStart, type Reading } from "./table-formats.js";

interface Feed {
  readonly data: TableData;
  readonly arrivals: Arrivals;
}

/** A dump that begins or ends this far from the others is worth a note. */
const NOTABLE_GAP_MS = 10_000;

/** The data of a replay, decoded for the tables that read it, on one clock. */
export class Feeds {
  /** Just before the first record arrives, if any data tells. */
  readonly firstMs?: number;
  /** When the last record arrives, or -Infinity if all are there from the start. */
  readonly lastMs: number;
  /** The same, with the data of the tables that end. */
  private readonly pastMs: number;
  readonly notes: ReadonlySet<string>;
  /** By the identity of a reading. Once a feed is in its topic, its own records are let go. */
  private readonly feeds = new Map<string, Feed | StoredTopic>();

  constructor(
    inputs: readonly Input[],
    survey: Survey,
    private readonly read: Partial<ReadSettings>,
  ) {
    const { shares, notes } = allot(inputs, survey);
    const all = Array.from(shares, ([identity, own]): Feed => {
      const data = decodeTable(survey.readings.get(identity) as Reading, own);
      const feed = { data, arrivals: arrivalsOf(data) };
      this.feeds.set(identity, feed);
      return feed;
    });
    const paced = all.filter(({ data }) => !endsAtStart(data.reading)).map(({ arrivals }) => arrivals);
    const firstOf = (known: Arrivals["known"]) =>
      Math.min(...paced.map((one) => (one.known === known ? one.firstMs : Infinity)));
    // A file's event times may go years back, so they set the start only if nothing better does.
    this.pastMs = Math.max(...all.map(({ arrivals }) => arrivals.lastMs));
    this.firstMs = [firstOf("recorded") - 1, firstOf("inferred") - 1, this.pastMs].find(Number.isFinite);
    this.lastMs = Math.max(...paced.map(({ lastMs }) => lastMs));
    this.notes = new Set([...notes, ...all.flatMap((feed) => this.describe(feed))]);
  }

  /** When a job starts that is not told when: before the first record, or as far behind as its backlog says. */
  get startMs(): number | undefined {
    const { backlogMs = 0 } = this.read;
    if (this.firstMs === undefined) return undefined;
    return backlogMs === Infinity ? this.pastMs + 1 : this.firstMs + backlogMs;
  }

  /** Fills a table's topic when a job first reads it. */
  topicOf(read: TableRead, state: SessionState, startMs: number): StoredTopic | undefined {
    const identity = identityOf(read, state.settings.zone);
    const feed = this.feeds.get(identity);
    if (!feed || feed instanceof StoredTopic) return feed;
    const own = read.table.topic as StoredTopic;
    // The table's own topic also has what the script inserts. Another format or hint needs the data decoded apart.
    const topic = [...this.feeds.values()].includes(own) ? new StoredTopic(own.name, own.partitions) : own;
    const { reading, facts } = feed.data;
    const liveMs = reading.skipsBacklog ? state.cluster.nowMs + 1 : startMs;
    const earliestMs = this.read.backlogMs ? (this.firstMs ?? startMs) : liveMs;
    fill({ ...read.table, topic }, feed, state, earliestMs, endsAtStart(reading) ? startMs : Infinity);
    const replayed = feed.arrivals.known !== "no" && !endsAtStart(reading);
    topic.recording = { ...facts, replayed, read: this.read };
    this.feeds.set(identity, topic);
    return topic;
  }

  private describe({ data, arrivals }: Feed): string[] {
    const { reading, rows, contents } = data;
    const notes = [...data.notes, ...arrivals.notes];
    const column = contents.find(({ timestampColumn }) => timestampColumn !== undefined)?.timestampColumn;
    if (column !== undefined && [...reading.schema.metadata.values()].some(({ from }) => from === "timestamp"))
      notes.push(`Its data has no Kafka timestamps, so "${column}" stands for them.`);
    if (rows.length > 0 && arrivals.known === "no") {
      const when =
        reading.skipsBacklog && !this.read.backlogMs
          ? "arrives just after the start, as the table skips what is there"
          : "is there from the start";
      notes.push(`Its data has no arrival times, so all of it ${when}.`);
    } else if (rows.length > 0 && endsAtStart(reading)) {
      notes.push("It is read up to the offsets that it has at the start, so all its data is there by then.");
    } else if (arrivals.known === "recorded" && !reading.bounded) notes.push(...this.gapsOf(arrivals));
    return notes.map((note) => `\`${reading.table.name}\`: ${note}`);
  }

  private gapsOf({ firstMs, lastMs }: Arrivals): string[] {
    const afterMs = firstMs - 1 - (this.firstMs ?? 0);
    const beforeMs = this.lastMs - lastMs;
    const gaps = [];
    if (afterMs > NOTABLE_GAP_MS) gaps.push(`begins at ${instant(firstMs)}, ${about(afterMs)} after the first record`);
    if (beforeMs > NOTABLE_GAP_MS) gaps.push(`ends at ${instant(lastMs)}, ${about(beforeMs)} before the last record`);
    const doubt = "The topic is taken to be silent meanwhile, though the dump may only lack that stretch.";
    return gaps.length > 0 ? [`Its data ${gaps.join(", and ")}. ${doubt}`] : [];
  }
}

/** A record with no recorded time arrives no sooner than `earliestMs`, and none arrives after `latestMs`. */
function fill(
  table: Table & { topic: StoredTopic },
  { data, arrivals }: Feed,
  state: SessionState,
  earliestMs: number,
  latestMs: number,
): void {
  const { reading, rows } = data;
  const { topic } = table;
  if (data.partitions > 0) topic.partitions = Math.max(keptPartitions(table, topic), data.partitions);
  const writer = new TableWriter(table, state, table.span);
  const arrivalAt = (row: number): number => {
    if (arrivals.known === "no") return earliestMs;
    const timeMs = Math.min(arrivals.times[row], latestMs);
    return arrivals.known === "recorded" ? timeMs : Math.max(timeMs, earliestMs);
  };
  const messages = rows.map(({ values, found, kind, partition, headers, metadata }, row) => {
    const { offset, timestamp } = found.record;
    const arrivalMs = arrivalAt(row);
    try {
      return writer.message(values, arrivalMs, arrivalMs, { kind, partition, headers, metadata, offset, timestamp });
    } catch (error) {
      throw error instanceof SqlError ? unreadable(reading, found, error.reason) : error;
    }
  });
  writer.write(messages);
}
