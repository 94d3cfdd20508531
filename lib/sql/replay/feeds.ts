import { nearest } from "../../text/checks.js";
import { about, instant, listed } from "../../text/words.js";
import { connectorOf, type Table } from "../catalog/table.js";
import { StoredTopic } from "../connectors/topic.js";
import { SqlError } from "../error.js";
import type { SessionState, TableRead } from "../session/state.js";
import { TableWriter } from "../session/table-writer.js";
import { arrivalsOf, type Arrivals } from "./arrivals.js";
import type { Input } from "./given-data.js";
import { sharesOf, topicsOf, type Share } from "./routing.js";
import { identityOf, type Survey } from "./survey.js";
import { decodeTable, unreadable, type TableData } from "./table-data.js";
import { endsAtStart, type Reading } from "./table-formats.js";

interface Feed {
  readonly data: TableData;
  readonly arrivals: Arrivals;
  topic?: StoredTopic;
}

/** A dump that ends this long before the replay does is worth a note. */
const NOTABLE_GAP_MS = 10_000;

/** The data of a replay, decoded for the tables that read it, on one clock. */
export class Feeds {
  /** Just before the first record arrives, if any data tells. */
  readonly firstMs?: number;
  readonly notes = new Set<string>();
  private readonly feeds = new Map<string, Feed>();
  private readonly filled = new Set<StoredTopic>();

  constructor(inputs: readonly Input[], survey: Survey) {
    for (const [identity, shares] of this.route(inputs, survey)) {
      const data = decodeTable(survey.readings.get(identity) as Reading, shares);
      this.feeds.set(identity, { data, arrivals: arrivalsOf(data) });
    }
    const recorded = this.paced.filter(({ arrivals }) => arrivals.known === "recorded");
    const leading = recorded.length > 0 ? recorded : this.paced;
    // What is read at once is all there by the start.
    const pastMs = Math.max(...Array.from(this.feeds.values(), ({ arrivals }) => arrivals.lastMs));
    if (leading.length > 0) this.firstMs = Math.min(...leading.map(({ arrivals }) => arrivals.firstMs)) - 1;
    else if (pastMs > -Infinity) this.firstMs = pastMs;
    for (const feed of this.feeds.values()) this.describe(feed);
  }

  /** When the last record arrives, if any does after the start. */
  get lastMs(): number {
    return Math.max(...this.paced.map(({ arrivals }) => arrivals.lastMs));
  }

  /** Fills a table's topic when a job first reads it. */
  topicOf(read: TableRead, state: SessionState, startMs: number): StoredTopic | undefined {
    const feed = this.feeds.get(identityOf(read, state.settings.zone));
    if (feed) feed.topic ??= this.fill(feed, read.table, state, startMs);
    return feed?.topic;
  }

  private get paced(): Feed[] {
    return [...this.feeds.values()].filter(
      ({ data, arrivals }) => arrivals.known !== "no" && !endsAtStart(data.reading),
    );
  }

  private fill({ data, arrivals }: Feed, table: Table, state: SessionState, startMs: number): StoredTopic {
    const { reading, rows } = data;
    const own = table.topic as StoredTopic;
    // The table's own topic also has what the script inserts. Another format or hint needs the data decoded apart.
    const topic = this.filled.has(own) ? new StoredTopic(own.name, own.partitions) : own;
    this.filled.add(topic);
    // A count of partitions that nobody chose or relies on gives way to the data's.
    const kept = table.distribution?.buckets || topic.size > 0 || topic.read ? topic.partitions : 1;
    if (data.partitions > 0) topic.partitions = Math.max(kept, data.partitions);
    const writer = new TableWriter({ ...table, topic }, state, table.span);
    const earliestMs = reading.skipsBacklog ? state.cluster.nowMs + 1 : startMs;
    const arrivalAt = (row: number): number => {
      if (arrivals.known === "no") return earliestMs;
      if (endsAtStart(reading)) return Math.min(arrivals.times[row], startMs);
      return arrivals.known === "recorded" ? arrivals.times[row] : Math.max(arrivals.times[row], earliestMs);
    };
    const messages = rows.map(({ values, found, kind, partition, headers, metadata }, row) => {
      const { offset, timestamp } = found.record;
      const own = { kind, partition, headers, metadata, offset, timestamp };
      try {
        return writer.message(values, arrivalAt(row), arrivalAt(row), own);
      } catch (error) {
        throw error instanceof SqlError ? unreadable(reading, found, error.reason) : error;
      }
    });
    writer.write(messages);
    return topic;
  }

  private route(inputs: readonly Input[], survey: Survey): Map<string, Share[]> {
    const routes = new Map<string, Share[]>();
    const unfed = new Map<string, Table>();
    for (const [identity, { table }] of survey.readings) {
      const shares = sharesOf(table, inputs, survey);
      if (shares.length > 0 && !table.topic)
        throw new SqlError(
          `\`${table.name}\` makes up its rows, and cannot be given ${shares[0].input.label}.`,
          table.span,
        );
      if (shares.length > 0) routes.set(identity, shares);
      else if (table.topic && !survey.isWritten(table)) unfed.set(identity, table);
    }
    const [only] = inputs;
    const starving = new Set(Array.from(unfed.values(), ({ name }) => name));
    if (
      inputs.length === 1 &&
      only.name === undefined &&
      routes.size === 0 &&
      starving.size === 1 &&
      only.source.topics().length <= 1
    ) {
      for (const identity of unfed.keys()) routes.set(identity, [{ input: only }]);
      this.notes.add(`\`${[...starving][0]}\` is the only table that needs data, so it is given ${only.label}.`);
      return routes;
    }
    for (const input of inputs) this.checkTaken(input, [...routes.values()].flat(), survey);
    for (const table of unfed.values()) this.notes.add(noData(table));
    return routes;
  }

  private checkTaken(input: Input, shares: readonly Share[], survey: Survey): void {
    const taken = shares.filter((share) => share.input === input);
    const held = input.source.topics();
    const left = held.filter((topic) => !taken.some(({ topics }) => topics?.includes(topic) ?? true));
    if (taken.length > 0) {
      if (left.length > 0) this.notes.add(`No table takes the records of ${listed(left, 12)} from ${input.label}.`);
      return;
    }
    if (survey.tablesNamedBy(input).length > 0 || survey.created.has(input.name ?? ""))
      return void this.notes.add(`No job reads \`${input.name}\`, so its data is not used.`);
    const tables = [...survey.created];
    const near = nearest(input.name ?? input.stem ?? "", tables);
    const help = near
      ? `Did you mean \`${near}\`?`
      : `Give it under the name of one: ${listed(tables, 12) || "there is none"}.`;
    const byName = input.name === undefined ? "" : ` The script has no table \`${input.name}\`.`;
    const byTopic = held.length > 0 ? ` No job reads the topic ${listed(held, 12)}.` : "";
    throw new RangeError(`No table takes ${input.label}.${byName}${byTopic} ${help}`);
  }

  private describe({ data, arrivals }: Feed): void {
    const { reading, rows, contents } = data;
    const notes = [...data.notes];
    const column = contents.find(({ timestampColumn }) => timestampColumn !== undefined)?.timestampColumn;
    if (column !== undefined && [...reading.schema.metadata.values()].some(({ from }) => from === "timestamp"))
      notes.push(`Its data has no Kafka timestamps, so "${column}" stands for them.`);
    if (rows.length > 0 && arrivals.known === "no") {
      const when = reading.skipsBacklog
        ? "arrives just after the start, as the table skips what is there"
        : "is there from the start";
      notes.push(`Its data has no arrival times, so all of it ${when}.`);
    } else if (rows.length > 0 && endsAtStart(reading)) {
      notes.push("It is read up to the offsets that it has at the start, so all its data is there by then.");
    } else if (arrivals.known === "recorded" && !reading.bounded) {
      const afterMs = arrivals.firstMs - (this.firstMs ?? 0);
      const beforeMs = this.lastMs - arrivals.lastMs;
      const unknown = "The topic is taken to be silent then, though the dump may only lack that stretch.";
      if (afterMs > NOTABLE_GAP_MS)
        notes.push(`Its data begins at ${instant(arrivals.firstMs)}, ${about(afterMs)} after the start. ${unknown}`);
      if (beforeMs > NOTABLE_GAP_MS)
        notes.push(
          `Its data ends at ${instant(arrivals.lastMs)}, ${about(beforeMs)} before the last record. ${unknown}`,
        );
    }
    for (const note of notes) this.notes.add(`\`${reading.table.name}\`: ${note}`);
  }
}

function noData(table: Table): string {
  const topics = connectorOf(table) === undefined ? [] : topicsOf(table);
  const byTopic = topics.length > 0 ? `, or a dump of ${listed(topics, 3)}` : "";
  return `\`${table.name}\` is read, but has no data, so it is empty. Give data under its name${byTopic}.`;
}
