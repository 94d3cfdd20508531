import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import avro from "avsc";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { captureKafka, readCapture } from "../../../../lib/node/index.js";
import { cannotRun } from "../../../support/cannot-run.js";
import { CLI, tidemark } from "../../../support/programs.js";
import { scratchFolder } from "../../../support/scratch.js";
import { freePorts, missingKafka, startBroker, type Broker } from "../../../support/kafka/broker.js";
import { framed, startRegistry } from "../../../support/kafka/registry.js";
import { jdk, PASSWORD, secured } from "../../../support/kafka/secured.js";

const T0 = Date.UTC(2024, 11, 8);
const range = (length: number) => Array.from({ length }, (_, i) => i);
const linesOf = (file: string) =>
  readFileSync(file, "utf8")
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const recordsIn = (file: string) => linesOf(file).filter((line) => "offset" in line);
const byPlace = (rows) => rows.toSorted((a, b) => a.partition - b.partition || a.offset - b.offset);
const until = (check: () => void) => vi.waitFor(check, { timeout: 60_000, interval: 50 });

/** Partition 3 stays empty, and timestamps go backwards as well as forwards. */
const ORDERS = range(3000).map((i) => ({
  partition: i % 3,
  timestamp: T0 + i * 100 - (i % 7) * 250,
  key: `customer-${i % 11}`,
  value: i % 500 === 499 ? null : JSON.stringify({ card: `private-${i}`, order: { at: T0 + i * 100 - 2000, n: i } }),
}));

describe.skipIf(cannotRun(missingKafka()))("capture from a real broker", () => {
  let broker: Broker;
  let keys: string;
  let landed;

  beforeAll(async () => {
    keys = mkdtempSync(join(tmpdir(), "tidemark keys "));
    broker = await startBroker(secured(keys));
    await broker.createTopic("orders", 4);
    landed = await broker.produce("orders", ORDERS);
  });
  afterAll(async () => {
    await broker?.stop();
    rmSync(keys, { recursive: true, force: true });
  });

  async function capture(topic: string, options = {}) {
    const out = join(scratchFolder(), "capture.jsonl");
    const notices: string[] = [];
    const onNotice = (text: string) => notices.push(text);
    const result = await captureKafka({ brokers: broker.bootstrap, topic, out, onNotice, ...options });
    return { result, out, notices, rows: recordsIn(out) };
  }

  /** Starts the command, and returns once it has its starting offsets. */
  async function follow(topic: string, ...args: string[]) {
    const out = join(scratchFolder(), "capture.jsonl");
    const all = [CLI, "capture", "--brokers", broker.bootstrap, "--topic", topic, "--out", out, ...args];
    const child = spawn(process.execPath, all);
    onTestFinished(() => void child.kill("SIGKILL"));
    const said = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (said[name] += chunk));
    const closed = once(child, "close");
    await until(() => expect(said.stderr).toContain("capturing"));
    return { child, out, said, closed, has: (n: number) => until(() => expect(recordsIn(out)).toHaveLength(n)) };
  }

  const some = (count: number, partition = 0) => range(count).map((i) => ({ partition, value: `{"n":${i}}` }));

  test("equals what was produced, with its tombstones and its empty partition", async () => {
    const { rows, result, out } = await capture("orders", { keys: true, payloads: true, eventTime: "order.at" });
    const expected = ORDERS.map(({ key, value, timestamp }, i) => ({
      ...landed[i],
      timestamp,
      timestampType: "CreateTime",
      key,
      value: JSON.parse(value),
    }));
    expect(byPlace(rows)).toEqual(byPlace(expected));
    expect(result).toMatchObject({ records: 3000, tombstones: 6, partitions: [1000, 1000, 1000, 0], stopped: "end" });
    expect(linesOf(out)[0].partitions[3]).toEqual({ partition: 3, start: 0, end: 0 });
    expect((await readCapture(out)).capture).toMatchObject({ partitions: 4, tombstones: 6, key: "key" });
  });

  test("stores only the chosen field, which becomes the event time", async () => {
    const cwd = scratchFolder();
    const args = ["capture", "--brokers", broker.bootstrap, "--topic", "orders", "--event-time", "order.at"];
    const { code, stdout, stderr } = await tidemark(args, { cwd });
    const file = join(cwd, "orders.jsonl");
    expect(code).toBe(0);
    expect(stdout).toContain("No records in partition 3.");
    expect(stderr).toContain("about 3,000 to go");
    expect(readFileSync(file, "utf8") + stdout + stderr).not.toMatch(/private|customer|127\.0/);
    const times = (await readCapture(file)).run().records.array("eventTime");
    const produced = ORDERS.filter(({ value }) => value).map(({ value }) => JSON.parse(value).order.at);
    expect(Array.from(times, Number).sort()).toEqual(produced);

    const before = readFileSync(file, "utf8");
    expect((await tidemark(args, { cwd })).stderr).toContain("--force");
    expect(readFileSync(file, "utf8")).toBe(before);
    expect((await tidemark([...args, "--force", "--count", "5"], { cwd })).code).toBe(0);
    expect(recordsIn(file)).toHaveLength(5);
  });

  test("names the payload's fields when the chosen one is not there", async () => {
    const { notices, result } = await capture("orders", { eventTime: "order.when", count: 10 });
    expect(notices).toEqual([expect.stringMatching(/no order\.when\. Its fields are card, order\.at, order\.n\.$/)]);
    expect(result.unreadable).toBe(10);
  });

  test("starts each partition at its first record that is as late as the given time", async () => {
    const from = T0 + 200_000;
    const { rows } = await capture("orders", { from: new Date(from).toISOString() });
    const first = (p) => landed.find(({ partition, timestamp }) => partition === p && timestamp >= from).offset;
    expect(byPlace(rows)).toMatchObject(byPlace(landed.filter(({ partition, offset }) => offset >= first(partition))));
    expect((await capture("orders", { from: "1h" })).rows).toEqual([]);
  });

  test("a count takes the same period from every partition, however large they are", async () => {
    await broker.createTopic("wide", 3);
    const value = (i) => "x".repeat(i % 3 === 0 ? 3000 : 10);
    await broker.produce(
      "wide",
      range(3000).map((i) => ({ partition: i % 3, timestamp: T0 + i, value: value(i) })),
    );
    const { rows, result } = await capture("wide", { count: 1500 });
    expect(rows.map(({ timestamp }) => timestamp)).toEqual(range(1500).map((i) => T0 + i));
    expect(result.stopped).toBe("count");
  });

  test("a duration ends a capture of a silent topic", async () => {
    const { result, out } = await capture("orders", { from: "latest", duration: "500ms" });
    expect(result).toMatchObject({ records: 0, stopped: "duration" });
    const [header, end] = linesOf(out);
    expect(end.at - header.startedAt).toBeGreaterThanOrEqual(499);
  });

  test.each(["gzip", "snappy", "lz4", "zstd"])("reads %s from Kafka's Java producer", async (compression) => {
    await broker.createTopic(compression, 1);
    // One is larger than a fetch and than any codec's block.
    const values = range(500).map((n) => ({ n, text: range(n === 250 ? 100_000 : 20).join() }));
    await broker.produce(
      compression,
      values.map((value) => ({ value: JSON.stringify(value) })),
      { compression },
    );
    const { rows } = await capture(compression, { payloads: true, retryFor: 0 });
    expect(rows.map(({ value }) => value)).toEqual(values);
  });

  test("keeps timestamps that are years apart in one batch, and tells an empty payload from a tombstone", async () => {
    await broker.createTopic("odd", 1);
    const times = [T0, 0, T0 - 2 ** 33, T0 + 2 ** 32, 1];
    await broker.produce(
      "odd",
      times.map((timestamp, i) => ({ timestamp, value: i === 0 ? null : "" })),
    );
    const { rows, result } = await capture("odd");
    expect(rows.map(({ timestamp }) => timestamp)).toEqual(times);
    expect(result.tombstones).toBe(1);
  });

  test("records LogAppendTime, and starts where the log now starts", async () => {
    await broker.createTopic("appended", 1, { "message.timestamp.type": "LogAppendTime" });
    const sent = await broker.produce(
      "appended",
      range(5).map((i) => ({ timestamp: T0 + i, value: "{}" })),
    );
    await broker.deleteRecords("appended", 0, 2);
    expect((await capture("appended")).rows).toEqual(
      sent.slice(2).map((at) => ({ ...at, timestampType: "LogAppendTime" })),
    );
  });

  test("read_committed leaves out aborted and open transactions", async () => {
    await broker.createTopic("ledger", 1);
    const offsets = [];
    for (const transaction of ["commit", "abort", undefined, "commit", "abort", "leave-open"]) {
      offsets.push((await broker.produce("ledger", some(3), { transaction })).map(({ offset }) => offset));
    }
    const read = async (options) => (await capture("ledger", options)).rows.map(({ offset }) => offset);
    await until(async () =>
      expect(await read({ isolation: "read_committed" })).toEqual([0, 2, 3].flatMap((i) => offsets[i])),
    );
    expect(await read({})).toEqual(offsets.flat());
  });

  test("a payload that is not JSON is a bad row, and is not quoted", async () => {
    await broker.createTopic("mixed", 1);
    await broker.produce(
      "mixed",
      [`{"at":${T0}}`, "private text", `{"at":${T0 + 1}}`].map((value) => ({ value })),
    );
    const { out, notices } = await capture("mixed", { eventTime: "at" });
    expect(notices).toEqual(["partition 0, offset 1: The payload is not JSON."]);
    expect(readFileSync(out, "utf8")).not.toContain("private");
    await expect(readCapture(out)).rejects.toThrow(/line 4.*not JSON/is);
    expect((await readCapture(out, { skipBadRows: true })).capture).toMatchObject({ records: 2, skipped: 1 });
  });

  test("reads Avro by the registry's schemas, with references, unions and nanoseconds", async () => {
    const at = { name: "at", type: ["null", { type: "long", logicalType: "timestamp-millis" }], default: null };
    const meta = { type: "record", name: "shop.Meta", fields: [at] };
    const order = (type, ...more) => ({
      type: "record",
      name: "shop.Order",
      fields: [{ name: "meta", type }, ...more],
    });
    const nanos = { name: "nanos", type: { type: "long", logicalType: "timestamp-nanos" } };
    const registry = await startRegistry(
      {
        "/schemas/ids/1": { schema: JSON.stringify(order(meta)) },
        "/schemas/ids/2": {
          schema: JSON.stringify(order("shop.Meta", nanos)),
          references: [{ subject: "meta", version: 1 }],
        },
        "/subjects/meta/versions/1": { schema: JSON.stringify(meta) },
        "/schemas/ids/3": { schema: "{}", schemaType: "JSON" },
        "/schemas/ids/4": { schema: '"string"' },
      },
      `reader:${PASSWORD}`,
    );
    const body = (time) => avro.Type.forSchema(order(meta)).toBuffer({ meta: { at: time } });
    // 2^60 + 1, in Avro's zigzag.
    const long = Buffer.from("828080808080808020", "hex");
    const values = [
      framed(1, body(T0)),
      framed(2, Buffer.concat([body(T0 + 1), long])),
      framed(3, Buffer.from(`{"meta":{"at":${T0 + 2}}}`)),
      framed(1, body(T0 + 3)),
      framed(9, body(T0)),
    ];
    await broker.createTopic("avro", 1);
    await broker.produce(
      "avro",
      values.map((value) => ({ value, key: framed(4, Buffer.from("\x04ab")) })),
    );
    const config = join(scratchFolder(), "client.properties");
    writeFileSync(config, `schema.registry.url=${registry.url}\nbasic.auth.user.info=reader:${PASSWORD}`);

    const { rows, out } = await capture("avro", { config, eventTime: "meta.at", fields: ["nanos"], keys: true });
    expect(rows.map(({ value }) => value?.["meta.at"])).toEqual([T0, T0 + 1, T0 + 2, T0 + 3, undefined]);
    expect(rows[4]).toMatchObject({ key: "ab", error: "The Schema Registry has no schema 9." });
    expect(readFileSync(out, "utf8")).toContain(`"nanos":${2n ** 60n + 1n}`);
    expect(registry.requests.filter((request) => request === "GET /schemas/ids/1")).toHaveLength(1);
    await expect(capture("avro", { eventTime: "meta.at" })).rejects.toThrow("Give --schema-registry");
    const schemaRegistry = registry.url.replace("//", "//reader:wrong-secret@");
    const refused = await capture("avro", { eventTime: "meta.at", schemaRegistry }).catch(String);
    expect(refused).toContain("basic.auth.user.info");
    expect(refused).not.toContain("wrong-secret");
  });

  describe("with a client properties file", () => {
    const key = (name: string) => join(keys, name).replaceAll("\\", "/");
    const trust = () => `ssl.truststore.type=PEM\nssl.truststore.location=${key("ca.pem")}\n`;
    const login = (mechanism, password = PASSWORD) =>
      `sasl.mechanism=${mechanism}\nsasl.jaas.config=Module required \\\n` +
      `  username="reader" \\\n  password="${password}";\n`;
    function connect(protocol: string, text: string, brokers = broker.addresses[protocol]) {
      const config = join(scratchFolder(), "client.properties");
      writeFileSync(config, `security.protocol=${protocol}\n${text}`);
      return capture("orders", { brokers, config, count: 10 });
    }
    const inline = (name) => readFileSync(key(name), "utf8").trim().replaceAll("\n", " \\\n  ");

    test.each([
      ["SASL_SSL", "PLAIN", () => trust() + login("PLAIN")],
      ["SASL_SSL", "SCRAM-SHA-512", () => trust() + login("SCRAM-SHA-512")],
      ["SASL_PLAINTEXT", "SCRAM-SHA-256", () => login("SCRAM-SHA-256")],
      [
        "SASL_SSL",
        "librdkafka's names",
        () =>
          `ssl.ca.location=${key("ca.pem")}\nsasl.mechanisms=PLAIN\nsasl.username=reader\nsasl.password=${PASSWORD}`,
      ],
      ["SASL_SSL", "an inline certificate", () => `ssl.truststore.certificates=${inline("ca.pem")}\n${login("PLAIN")}`],
      ["SSL", "a PEM key", () => `${trust()}ssl.keystore.location=${key("key.pem")}`],
      [
        "SSL",
        "a PKCS12 key",
        () => `${trust()}ssl.keystore.location=${key("key.p12")}\nssl.keystore.password=${PASSWORD}`,
      ],
    ])("connects by %s with %s, and stores no credential", async (protocol, _, text) => {
      const { rows, out } = await connect(protocol, text());
      expect(rows).toHaveLength(10);
      expect(readFileSync(out, "utf8")).not.toMatch(/s3cret|reader/);
    });

    test.each([
      ["SASL_SSL", "username or password", () => trust() + login("PLAIN", "s3cret-but-wrong")],
      ["SASL_SSL", "username or password", () => trust() + login("SCRAM-SHA-256", "s3cret-but-wrong")],
      ["SASL_SSL", "not trusted", () => login("PLAIN")],
      ["SSL", "client certificate", trust],
      ["SSL", "keytool -importkeystore", () => `ssl.keystore.location=${key("key.jks")}`],
      ["SSL", "ssl.keystore.password", () => `ssl.keystore.location=${key("key.p12")}\nssl.keystore.password=s3cret`],
    ])("fails by %s with a message about %s, and no secret in it", async (protocol, words, text) => {
      const message = await connect(protocol, text()).catch(String);
      expect(message).toContain(words);
      expect(message).not.toContain("s3cret");
    });

    test("refuses a JKS truststore with a command whose output it takes", async () => {
      const using = (name) => connect("SASL_SSL", `ssl.truststore.location=${key(name)}\n${login("PLAIN")}`);
      await expect(using("key.jks")).rejects.toThrow("keytool -list -rfc -keystore");
      writeFileSync(
        key("listed.pem"),
        jdk("keytool", ["-list", "-rfc", "-keystore", key("key.jks"), "-storepass", PASSWORD]),
      );
      expect((await using("listed.pem")).rows).toHaveLength(10);
    });

    test.each(["SSL", "SASL_PLAINTEXT"])("points to security.protocol when the listener is %s", async (listener) => {
      await expect(connect("PLAINTEXT", "", broker.addresses[listener])).rejects.toThrow("security.protocol");
    });
  });

  test("leaves an existing file alone when no broker answers, and tries each address", async () => {
    const out = join(scratchFolder(), "kept.jsonl");
    const nobody = `127.0.0.1:${(await freePorts(1))[0]}`;
    writeFileSync(out, "kept");
    await expect(capture("orders", { brokers: nobody, out, force: true })).rejects.toThrow("ECONNREFUSED");
    expect(readFileSync(out, "utf8")).toBe("kept");
    expect((await capture("orders", { brokers: [nobody, broker.bootstrap], count: 1 })).rows).toHaveLength(1);
  });

  test("from latest notes when each record was seen, finds a new partition, and ends well on Ctrl-C", async () => {
    await broker.createTopic("live", 2);
    await broker.produce("live", some(5));
    const { child, out, said, closed, has } = await follow("live", "--from", "latest", "--json");
    const before = Date.now();
    const sent = await broker.produce(
      "live",
      some(3).map((record) => ({ ...record, timestamp: T0 })),
    );
    await has(3);
    for (const { seen } of recordsIn(out)) expect(seen >= before && seen <= Date.now()).toBe(true);
    await until(() => expect(said.stderr).toContain("3 records, waiting for more"));
    const growing = Date.now();
    await broker.addPartitions("live", 4);
    sent.push(...(await broker.produce("live", some(2, 2))));
    await has(5);
    child.kill("SIGINT");
    expect((await closed)[0]).toBe(0);
    expect(recordsIn(out)).toMatchObject(sent);
    expect(JSON.parse(said.stdout)).toMatchObject({ stopped: "signal", partitions: [3, 0, 2, 0] });
    const data = await readCapture(out);
    expect(data.capture).toMatchObject({ records: 5, partitions: 4, arrivalTime: "arrival", topic: "live" });
    const { addedPartitions, recordBytes } = data.capture;
    expect(recordBytes.measured).toBe(true);
    expect(addedPartitions.map(({ partition }) => partition)).toEqual([2, 3]);
    const { createdAt } = addedPartitions[0];
    expect(createdAt >= growing && createdAt <= recordsIn(out)[3].seen).toBe(true);

    // The job starts with the first record, and looks for partitions five minutes later.
    const run = data.run();
    const discoveredAt = recordsIn(out)[0].seen + 300_000;
    expect(run.info.sources[0].reading.discovered[0]).toEqual({ partition: 2, createdAt, at: discoveredAt });
    expect(run.records.objects().slice(3)).toMatchObject(Array(2).fill({ partition: 2, processingTime: discoveredAt }));
  });

  test("kill -9 leaves a file that opens with all that was read", async () => {
    const { child, out, closed, has } = await follow("orders", "--follow");
    await has(3000);
    child.kill("SIGKILL");
    await closed;
    const { capture } = await readCapture(out);
    expect(capture).toMatchObject({ records: 3000, partitions: 4 });
    expect(capture.choices.join()).toContain("cut short");
  });

  test("carries on through a broker's restart with no record lost or doubled, or gives up when told to", async () => {
    await broker.createTopic("restart", 2);
    const sent = await broker.produce("restart", some(50));
    const [patient, hasty] = await Promise.all([
      follow("restart", "--follow", "--count", "100"),
      follow("restart", "--follow", "--retry-for", "1ms"),
    ]);
    await Promise.all([patient.has(50), hasty.has(50)]);
    await broker.restart();
    sent.push(...(await broker.produce("restart", some(50))));
    expect((await patient.closed)[0]).toBe(0);
    expect(recordsIn(patient.out)).toMatchObject(sent);
    expect(recordsIn(patient.out).map((record) => "seen" in record)).toEqual(range(100).map((i) => i >= 50));
    expect(patient.said.stderr).toMatch(/trying again.*reading again/s);
    expect((await hasty.closed)[0]).toBe(1);
    expect((await readCapture(hasty.out)).capture.records).toBe(50);
  });

  test("reads from two brokers, and follows the leaders when one of them goes", async () => {
    const shutDown = await broker.addBroker();
    await broker.createTopic("spread", 4, {}, 2);
    const everywhere = range(4).flatMap((partition) => some(10, partition));
    const sent = await broker.produce("spread", everywhere);
    const { out, closed, has } = await follow("spread", "--follow", "--count", "80");
    await has(40);
    await shutDown();
    sent.push(...(await broker.produce("spread", everywhere)));
    expect((await closed)[0]).toBe(0);
    // It may learn of the new leaders from a failed fetch, or without one as it looks for partitions.
    expect(byPlace(recordsIn(out))).toMatchObject(byPlace(sent));
  });

  test("creates no topic, joins no group and commits no offset", async () => {
    const folder = scratchFolder();
    const [config, out] = [join(folder, "client.properties"), join(folder, "absent.jsonl")];
    writeFileSync(config, "group.id=production\nenable.auto.commit=true\nallow.auto.create.topics=true");
    await capture("orders", { config });
    await expect(capture("absent", { config, out })).rejects.toThrow('no topic "absent"');
    expect(existsSync(out)).toBe(false);
    const { topics, groups } = await broker.list();
    expect(groups).toEqual([]);
    expect(topics).toContain("orders");
    // Kafka creates __consumer_offsets when any client first asks about any group.
    expect(topics.filter((topic) => topic === "absent" || topic === "__consumer_offsets")).toEqual([]);
  });
});
