import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CAPTURE_VERSION, type CaptureHeader } from "../../capture/formats/tidemark-capture.js";
import { formatDuration } from "../../time/format.js";
import type { LogRecord } from "./batches.js";
import { alreadyExists, CaptureFile } from "./capture-file.js";
import { Cluster } from "./cluster.js";
import { reasonOf, refusalOf, RegistryOutage } from "./failure.js";
import { readsCommitted, kafkaSettingsOf, type KafkaCaptureOptions, type KafkaCaptureResult } from "./options.js";
import { PayloadReader } from "./payload.js";
import { readProperties } from "./properties.js";
import { Registry } from "./registry.js";
import { securityOf } from "./security.js";
import { TopicReader, type LogEvent } from "./topic-reader.js";

const RETRY_MS = 250;
const MAX_PAYLOAD_NOTICES = 5;

export function record(options: KafkaCaptureOptions): Promise<KafkaCaptureResult> {
  return new Recording(options).run();
}

class Recording {
  private readonly settings;
  private readonly cluster: Cluster;
  private readonly registry: Registry | undefined;
  private readonly payloads: PayloadReader;
  private readonly ending = new AbortController();
  private readonly noticed = new Set<string>();
  private readonly counts = { records: 0, tombstones: 0, unreadable: 0, partitions: [] as number[] };
  private stopped: KafkaCaptureResult["stopped"] | undefined;
  private file!: CaptureFile;
  private reader!: TopicReader;

  constructor(private readonly options: KafkaCaptureOptions) {
    const { brokers, file, paths } = (this.settings = kafkaSettingsOf(options));
    if (!options.force && existsSync(file)) throw alreadyExists(file);
    const properties = readProperties(options.config);
    const isolation = options.isolation ?? properties.get("isolation.level")?.toLowerCase() ?? "read_uncommitted";
    const committed = readsCommitted(isolation, "isolation.level");
    const clientId = properties.get("client.id") ?? "tidemark-capture";
    this.cluster = new Cluster(brokers, options.topic, securityOf(properties), committed, clientId);
    const url = options.schemaRegistry ?? properties.get("schema.registry.url");
    this.registry = url === undefined ? undefined : new Registry(url, properties, this.ending.signal);
    this.payloads = new PayloadReader({ ...options, paths }, this.registry);
  }

  async run(): Promise<KafkaCaptureResult> {
    const { signal, topic } = this.options;
    const interrupt = () => this.stop("signal");
    signal?.throwIfAborted();
    signal?.addEventListener("abort", interrupt);
    try {
      await this.open();
      try {
        await this.copy();
        this.file.add({ event: "end", at: Date.now(), stopped: this.stopped, records: this.counts.records });
      } catch (cause) {
        const kept = `${this.settings.file} holds what was captured until then (records: ${this.counts.records}).`;
        throw new Error(`${(cause as Error).message} ${kept}`, { cause });
      } finally {
        this.file.close();
      }
    } finally {
      signal?.removeEventListener("abort", interrupt);
      this.cluster.close();
    }
    const partitions = this.reader.partitions.map((_, index) => this.counts.partitions[index] ?? 0);
    return { file: this.settings.file, topic, ...this.counts, partitions, stopped: this.stopped! };
  }

  /** Touches the file only once the cluster has answered. */
  private async open(): Promise<void> {
    const { topic, eventTime, force = false } = this.options;
    const { from, follow, file, brokers } = this.settings;
    try {
      this.reader = await TopicReader.open(this.cluster, from, follow, (event) => this.report(event));
    } catch (cause) {
      if (this.stopped) throw new Error("Stopped before the cluster answered. Nothing was written.", { cause });
      const given = brokers.map(({ host, port }) => `${host}:${port}`);
      const { address = given.join() } = cause as { address?: string };
      const remedy = given.join().includes(address)
        ? "Check --brokers, and that the --config file has the listener's security.protocol and any client " +
          "certificate that it needs. Kafka must be 2.7 or later."
        : "The cluster gives this address for a broker: check its advertised.listeners.";
      throw (
        refusalOf(cause, topic) ?? new Error(`Cannot read from ${address} (${reasonOf(cause)}). ${remedy}`, { cause })
      );
    }
    this.file = new CaptureFile(file, force);
    this.file.add({
      tidemark: "capture",
      version: CAPTURE_VERSION,
      topic,
      partitions: this.reader.partitions.map(({ position, end }, partition) => ({ partition, start: position, end })),
      startedAt: Date.now(),
      from,
      follow,
      isolation: this.cluster.committed ? "read_committed" : "read_uncommitted",
      eventTime: eventTime ?? null,
      keys: this.options.keys === true,
    } satisfies CaptureHeader);
  }

  private async copy(): Promise<void> {
    const { follow, durationMs } = this.settings;
    const deadline = performance.now() + durationMs;
    // Polled, because a timeout cannot be longer than 24 days.
    const clock = setInterval(() => performance.now() >= deadline && this.stop("duration"), 20);
    try {
      for (;;) {
        this.file.flush();
        const { backlog } = this.reader;
        this.options.onProgress?.({ records: this.counts.records, backlog });
        if (!follow && backlog === 0) this.stop("end");
        if (this.stopped) return;
        await this.persist((again) => (again ? this.reconnect() : this.reader.fetch()));
        this.writeSizes(Date.now());
        for (const record of this.reader.take()) {
          if (!(await this.loadSchemas(record))) break;
          this.write(record);
          if (this.stopped === "count") break;
        }
      }
    } finally {
      clearInterval(clock);
      this.writeSizes(Infinity);
    }
  }

  private writeSizes(dueMs: number): void {
    for (const event of this.reader.batchLog.take(dueMs)) this.file.add({ ...event, at: Date.now() });
  }

  /** False if the capture ended first. */
  private async loadSchemas(record: LogRecord): Promise<boolean> {
    for (;;) {
      const id = this.payloads.missingSchema(record);
      if (id === undefined) return true;
      if (this.stopped) return false;
      await this.persist(() => this.registry!.load(id));
    }
  }

  private write(record: LogRecord): void {
    const { partition, offset, timestamp, timestampType, seen } = record;
    const stored = this.payloads.read(record);
    this.file.add({ partition, offset, timestamp, timestampType, seen, ...stored });
    const { counts, noticed } = this;
    counts.partitions[partition] = (counts.partitions[partition] ?? 0) + 1;
    if (record.value === null) counts.tombstones++;
    if (stored.error) counts.unreadable++;
    if (stored.error && noticed.size < MAX_PAYLOAD_NOTICES && !noticed.has(stored.error)) {
      noticed.add(stored.error);
      const offered = stored.error.startsWith("The payload has no") ? this.payloads.fieldsOnOffer : undefined;
      const hint = offered?.length ? ` Its fields are ${offered.join(", ")}.` : "";
      this.options.onNotice?.(`partition ${partition}, offset ${offset}: ${stored.error}${hint}`);
    }
    if (++counts.records === this.options.count) this.stopped = "count";
  }

  private async reconnect(): Promise<void> {
    this.cluster.disconnect();
    await this.reader.discover();
    await this.reader.fetch();
  }

  /** Tries until it works, is refused, has failed for too long, or the capture ends. */
  private async persist(attempt: (again: boolean) => Promise<void>): Promise<void> {
    const { retryMs } = this.settings;
    let since: number | undefined;
    while (!this.stopped) {
      try {
        await attempt(since !== undefined);
        if (since !== undefined) this.options.onNotice?.(`reading again after ${formatDuration(Date.now() - since)}`);
        return;
      } catch (cause) {
        if (this.stopped) return;
        const refusal = refusalOf(cause, this.options.topic);
        if (refusal) throw refusal;
        const what = cause instanceof RegistryOutage ? cause.message : `Cannot read the topic (${reasonOf(cause)})`;
        if (since === undefined) {
          since = Date.now();
          this.file.add({ event: "outage", at: since });
          this.file.flush();
          this.options.onNotice?.(`${what}; trying again for up to ${formatDuration(retryMs)}`);
        }
        if (Date.now() - since >= retryMs) throw new Error(`${what}. --retry-for sets how long to try.`, { cause });
        await sleep(RETRY_MS);
      }
    }
  }

  private report(event: LogEvent): void {
    this.file.add({ ...event, at: Date.now() });
    this.options.onNotice?.(
      event.event === "partitions"
        ? `the topic now has ${event.count} partitions`
        : `partition ${event.partition}: offsets ${event.from} to ${event.to - 1} were deleted before they were read`,
    );
  }

  private stop(reason: KafkaCaptureResult["stopped"]): void {
    this.stopped ??= reason;
    this.ending.abort();
    this.cluster.close();
  }
}
