import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readCapture } from "../../../lib/node/index.js";
import { startBroker, type ProduceOptions } from "../kafka/broker.js";
import { startJava, type FlinkLine } from "../oracle/java.js";
import { tidemark } from "../programs.js";
import { FlinkJob } from "./flink-job.js";
import type { Setup } from "./setup.js";
import { eventsOf, toJson, type Event, type Size, type Traffic } from "./traffic.js";

export type Field = Awaited<ReturnType<typeof startField>>;

const RECORDS_PER_REQUEST = 50_000;

/** Starts a Kafka broker and a Flink cluster on loopback. */
export async function startField(line: FlinkLine) {
  const flink = startJava<object, any>(line === "2.3" ? "field" : "field-1.20", "tidemark.field.FieldJobs");
  const broker = await startBroker().catch(async (error) => {
    await flink.close();
    throw error;
  });
  const brokers = broker.bootstrap;
  const folder = mkdtempSync(join(tmpdir(), "tidemark-field-"));
  let jobs = 0;
  const newJob = (topic: string) => new FlinkJob(flink, `${topic}-${++jobs}`);

  async function submit(job: FlinkJob, setup: Setup, settings: object): Promise<FlinkJob> {
    const usual = {
      "parallelism.default": setup.parallelism,
      "pipeline.auto-watermark-interval": `${setup.intervalMs} ms`,
    };
    await job.ask("counts", { ...setup, brokers, settings: { ...usual, ...settings } });
    return job;
  }

  /** Writes events at once, each with its own time as its Kafka timestamp. */
  async function write(topic: string, events: Event[], size: Size = {}, options: ProduceOptions = {}): Promise<void> {
    const toRecord = (event: Event) => ({
      partition: event.partition,
      timestamp: event.at,
      value: toJson(event, size),
    });
    for (let first = 0; first < events.length; first += RECORDS_PER_REQUEST) {
      await broker.produce(topic, events.slice(first, first + RECORDS_PER_REQUEST).map(toRecord), options);
    }
  }

  return {
    line,
    broker,
    async close() {
      await Promise.all([flink.close(), broker.stop()]);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },

    write,

    /** Makes a topic that holds traffic of the past. */
    async fill(topic: string, traffic: Traffic, options: ProduceOptions = {}): Promise<Event[]> {
      const events = eventsOf(traffic);
      await broker.createTopic(topic, traffic.weights.length);
      await write(topic, events, traffic, options);
      return events;
    },

    /** Makes an empty topic whose records will bear the broker's time. */
    createLive: (topic: string, partitions: number) =>
      broker.createTopic(topic, partitions, { "message.timestamp.type": "LogAppendTime" }),

    /** Starts to write the events at their own pace, and does not wait for the last. */
    async play(topic: string, events: Event[]): Promise<void> {
      await flink.ask({ do: "play", name: topic, brokers, topic, events });
    },

    /** Ends the traffic early, and returns how many events were written. */
    async stopPlaying(topic: string): Promise<number> {
      return (await flink.ask({ do: "stop playing", name: topic })).written;
    },

    /** `settings` are Flink's own configuration. */
    start: (setup: Setup, settings: object = {}) => submit(newJob(setup.topic), setup, settings),

    async startSql(topic: string, script: { table: string; query: string; settings: object }): Promise<FlinkJob> {
      const job = newJob(topic);
      await job.ask("sql", script);
      return job;
    },

    /** Stops the job, and returns the savepoint's path. */
    async stop(job: FlinkJob): Promise<string> {
      return (await job.ask("stop", { folder: pathToFileURL(folder).href })).savepoint;
    },

    restore: (job: FlinkJob, setup: Setup, savepoint: string) =>
      submit(job, setup, { "execution.state-recovery.path": savepoint }),

    /** Captures the topic as a user would, with the command. */
    async capture(topic: string, fields = ["--field", "key", "--field", "id"]) {
      const file = join(folder, `${topic}.jsonl`);
      const source = ["--brokers", brokers, "--topic", topic];
      const ran = await tidemark(["capture", ...source, "--out", file, "--event-time", "ms", ...fields]);
      if (ran.code !== 0) throw new Error(`tidemark capture failed:\n${ran.stderr}`);
      return readCapture(file);
    },
  };
}
