import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

const PROJECT = fileURLToPath(new URL(".", import.meta.url));
const JAVA = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "java") : "java";
const FLAGS = ["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-Xmx512m", "-Djava.net.preferIPv4Stack=true"];

export interface Produced {
  partition?: number;
  timestamp?: number;
  /** Text is sent as UTF-8. */
  key?: string | Uint8Array | null;
  value: string | Uint8Array | null;
}

export interface ProduceOptions {
  compression?: "none" | "gzip" | "snappy" | "lz4" | "zstd";
  /** Sends the records in one transaction, and ends it so. */
  transaction?: "commit" | "abort" | "leave-open";
  /** More of the producer's properties, such as `batch.size`. */
  producer?: Record<string, string>;
}

export interface BrokerOptions {
  /** More listeners, by their security protocol: SSL, SASL_SSL or SASL_PLAINTEXT. */
  listeners?: string[];
  properties?: Record<string, string>;
  /** More arguments for kafka-storage format. */
  format?: string[];
}

export type Broker = Awaited<ReturnType<typeof startBroker>>;

const maven = (args: string[]) =>
  spawnSync("mvn", args, { cwd: PROJECT, encoding: "utf8", shell: process.platform === "win32" });

/** Why the broker cannot run here, if it cannot. For `cannotRun`. */
export function missingKafka(): string | undefined {
  return maven(["--version"]).status === 0 ? undefined : "Kafka needs Maven (mvn) and JDK 17 or later on PATH";
}

function classPath(): string {
  const list = join(PROJECT, "target", "classpath.txt");
  const read = () => readFileSync(list, "utf8").trim();
  const fresh = existsSync(list) && statSync(list).mtimeMs >= statSync(join(PROJECT, "pom.xml")).mtimeMs;
  if (fresh && read().split(delimiter).every(existsSync)) return read();
  rmSync(list, { force: true });
  const goal = "org.apache.maven.plugins:maven-dependency-plugin:2.8:build-classpath";
  const built = maven(["-B", "-q", goal, "-Dmdep.outputFile=target/classpath.txt"]);
  if (built.status !== 0) throw new Error(`Maven failed for Kafka:\n${built.error ?? built.stdout}`);
  return read();
}

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function java(args: string[]) {
  const child = spawn(JAVA, [...FLAGS, "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn", ...args], {
    env: { ...process.env, CLASSPATH: classPath() },
  });
  let log = "";
  child.stderr.on("data", (chunk) => (log = (log + chunk).slice(-6000)));
  child.stdin.on("error", () => {});
  const kill = () => child.kill("SIGKILL");
  process.once("exit", kill);
  const closed = once(child, "close").finally(() => process.off("exit", kill));
  return { child: child as ChildProcess, closed, log: () => log };
}

/** Starts one Kafka node, broker and KRaft controller, on loopback. Its methods use Kafka's own Java client. */
export async function startBroker({ listeners = [], properties = {}, format = [] }: BrokerOptions = {}) {
  const folder = mkdtempSync(join(tmpdir(), "tidemark-kafka-"));
  const names = ["CONTROLLER", "PLAINTEXT", ...listeners];
  const addresses = Object.fromEntries((await freePorts(names.length)).map((p, i) => [names[i], `127.0.0.1:${p}`]));
  const config = join(folder, "server.properties");
  const settings = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "controller.quorum.voters": `1@${addresses.CONTROLLER}`,
    "controller.listener.names": "CONTROLLER",
    listeners: names.map((name) => `${name}://${addresses[name]}`).join(),
    "listener.security.protocol.map": ["CONTROLLER:PLAINTEXT", ...names.slice(1).map((n) => `${n}:${n}`)].join(),
    "log.dirs": join(folder, "data"),
    // Tests write records with timestamps of any age.
    "log.retention.ms": "-1",
    "offsets.topic.replication.factor": "1",
    "offsets.topic.num.partitions": "1",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "transaction.state.log.num.partitions": "1",
    "group.initial.rebalance.delay.ms": "0",
    "log.cleaner.dedupe.buffer.size": "4194304",
    "broker.heartbeat.interval.ms": "500",
    "broker.session.timeout.ms": "4000",
    ...properties,
  };
  const id = randomBytes(16).toString("base64url");
  async function prepare(file: string, all: Record<string, string>) {
    const lines = Object.entries(all).map(([name, value]) => `${name}=${value.replaceAll("\\", "\\\\")}\n`);
    writeFileSync(file, lines.join(""));
    const storage = java(["kafka.tools.StorageTool", "format", `--cluster-id=${id}`, "-c", file, ...format]);
    if ((await storage.closed)[0] !== 0) throw new Error(`Kafka could not format its storage:\n${storage.log()}`);
  }

  const client = java([join(PROJECT, "Client.java"), addresses.PLAINTEXT]);
  const replies = createInterface({ input: client.child.stdout! })[Symbol.asyncIterator]();
  async function ask(question: object) {
    client.child.stdin!.write(`${JSON.stringify(question)}\n`);
    const { value, done } = await replies.next();
    if (done) throw new Error(`Kafka's Java client ended:\n${client.log()}`);
    const { error, result } = JSON.parse(value);
    if (error) throw new Error(`Kafka's Java client: ${error}`);
    return result;
  }

  const programs = [client];
  /** Returns a function that shuts the node down in good order. */
  async function launch(file: string, brokers: number) {
    const node = java(["kafka.Kafka", file]);
    programs.push(node);
    node.child.stdout!.resume();
    const failed = node.closed.then(() => Promise.reject(new Error(`Kafka ended:\n${node.log()}`)));
    await Promise.race([ask({ op: "ready", brokers }), failed]);
    return async () => {
      node.child.kill("SIGTERM");
      await node.closed;
    };
  }
  async function stop() {
    for (const { child } of programs) child.kill("SIGKILL");
    await Promise.all(programs.map(({ closed }) => closed));
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
  let shutDown: () => Promise<void>;
  try {
    await prepare(config, settings);
    shutDown = await launch(config, 1);
  } catch (error) {
    await stop();
    throw error;
  }

  const base64 = (data?: string | Uint8Array | null) => (data == null ? null : Buffer.from(data).toString("base64"));
  return {
    bootstrap: addresses.PLAINTEXT,
    /** Each listener's address, by its name. */
    addresses,
    stop,
    async restart() {
      await shutDown();
      shutDown = await launch(config, 1);
    },
    /** Starts a second broker, and returns a function that shuts it down. */
    async addBroker() {
      const file = join(folder, "second.properties");
      await prepare(file, {
        ...settings,
        "process.roles": "broker",
        "node.id": "2",
        listeners: `PLAINTEXT://127.0.0.1:${(await freePorts(1))[0]}`,
        "log.dirs": join(folder, "second"),
      });
      return launch(file, 2);
    },
    createTopic: (
      topic: string,
      partitions: number,
      configs: Record<string, string> = {},
      replicas = 1,
    ): Promise<void> => ask({ op: "create", topic, partitions, configs, replicas }),
    addPartitions: (topic: string, partitions: number): Promise<void> => ask({ op: "grow", topic, partitions }),
    deleteRecords: (topic: string, partition: number, before: number): Promise<void> =>
      ask({ op: "trim", topic, partition, before }),
    /** Returns where each record landed, in the order given. */
    produce: (
      topic: string,
      records: Produced[],
      options: ProduceOptions = {},
    ): Promise<{ partition: number; offset: number; timestamp: number }[]> =>
      ask({
        op: "produce",
        topic,
        records: records.map((record) => ({ ...record, key: base64(record.key), value: base64(record.value) })),
        ...options,
      }),
    /** How many records Kafka's own consumer gets in each fetch of a partition, from its start to its end. */
    fetchLengths: (topic: string, partition: number, options: { isolation?: string } = {}): Promise<number[]> =>
      ask({ op: "fetch", topic, partition, ...options }),
    /** What `kafka-dump-log --print-data-log` prints of these partitions. */
    async dumpLog(topic: string, partitions: number[]): Promise<string> {
      const folders = partitions.map((partition) => join(settings["log.dirs"], `${topic}-${partition}`));
      const files = folders.flatMap((one) => readdirSync(one).map((name) => join(one, name)));
      const segments = files.filter((file) => file.endsWith(".log"));
      const tool = java(["kafka.tools.DumpLogSegments", "--print-data-log", "--files", segments.join()]);
      const [printed, [code]] = await Promise.all([text(tool.child.stdout!), tool.closed]);
      if (code !== 0) throw new Error(`kafka-dump-log failed:\n${tool.log()}`);
      return printed;
    },
    /** Every topic, internal ones too, and every group. */
    list: (): Promise<{ topics: string[]; groups: string[] }> => ask({ op: "list" }),
  };
}
