import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";
import { runOnGateway } from "../../../../lib/node/gateway/client.js";
import { cannotRun } from "../../../support/cannot-run.js";
import { startGateway, type Gateway } from "../../../support/gateway.js";
import { startBroker, type Broker } from "../../../support/kafka/broker.js";
import { missingJava } from "../../../support/oracle/java.js";

/** Their Kafka timestamps are out of order. */
const RECORDS = [1000, 3000, 2000, 4000, 5000].map((timestamp, n) => ({ timestamp, n }));

const LATEST = "'scan.bounded.mode' = 'latest-offset'";
const EARLIEST = "'scan.startup.mode' = 'earliest-offset'";
const offset = (side: string, at: number) =>
  `'scan.${side}.mode' = 'specific-offsets', 'scan.${side}.specific-offsets' = 'partition:0,offset:${at}'`;
const time = (side: string, ms: number) =>
  `'scan.${side}.mode' = 'timestamp', 'scan.${side}.timestamp-millis' = '${ms}'`;
const reset = (to: string) => `'properties.group.id' = 'new-${to}', 'properties.auto.offset.reset' = '${to}'`;

const SEQUENCE = `CREATE TABLE t (n INT, ts AS TO_TIMESTAMP_LTZ(1733616000000 + n * 50, 3), WATERMARK FOR ts AS ts)
  WITH ('connector' = 'datagen', 'fields.n.kind' = 'sequence', 'fields.n.start' = '1', 'fields.n.end' = '12')`;
const ZERO = "SET 'pipeline.auto-watermark-interval' = '0'";
const WITH_WATERMARK = "SELECT n FROM t WHERE CURRENT_WATERMARK(ts) IS NOT NULL";

describe.skipIf(cannotRun(missingJava()))("a session gives the rows of the real connector", () => {
  let gateway: Gateway;
  let broker: Broker;

  beforeAll(async () => {
    [gateway, broker] = await Promise.all([startGateway(), startBroker()]);
    await broker.createTopic("t", 1);
    await broker.produce(
      "t",
      RECORDS.map(({ timestamp, n }) => ({ timestamp, value: JSON.stringify({ n }) })),
    );
  });
  afterAll(() => Promise.all([gateway?.stop(), broker?.stop()]));

  const kafka = (options: string) =>
    `CREATE TABLE t (n INT, ts TIMESTAMP_LTZ(3) METADATA FROM 'timestamp', WATERMARK FOR ts AS ts) WITH (
      'connector' = 'kafka', 'topic' = 't', 'format' = 'json', 'properties.bootstrap.servers' = '${broker.bootstrap}', ${options})`;

  async function compare(setup: string[], query: string, rows?: object[]) {
    const [flink] = await runOnGateway(gateway.url, [...setup, query], { timeoutMs: 120_000 });
    const session = sql.session();
    session.execute(setup.join(";"));
    if (rows) session.bind("t", rows);
    const result = session.execute(query);
    session.advance("1s");
    expect(result.table.objects().map(Object.values)).toEqual(flink.rows);
  }
  const inKafka = RECORDS.map(({ timestamp, n }) => ({ n, ts: timestamp }));

  test.each([
    `${reset("earliest")}, ${LATEST}`,
    `${reset("latest")}, ${LATEST}`,
    `${EARLIEST}, ${reset("latest")}, ${LATEST}`,
    `${offset("startup", 1)}, ${offset("bounded", 3)}`,
    `${time("startup", 2500)}, ${LATEST}`,
    `${time("startup", 9000)}, ${LATEST}`,
    `${EARLIEST}, ${time("bounded", 2500)}`,
    `${EARLIEST}, ${time("bounded", 9000)}`,
  ])("for Kafka with %s", (options) => compare([kafka(options)], "SELECT n FROM t", inKafka));

  test.each(["on-periodic", "on-event"])("for Kafka with an interval of zero, emitting %s", (strategy) => {
    const table = kafka(`${EARLIEST}, ${LATEST}, 'scan.watermark.emit.strategy' = '${strategy}'`);
    return compare([ZERO, table], WITH_WATERMARK, inKafka);
  });

  test("for datagen with an interval of zero", () =>
    compare([ZERO, SEQUENCE], "SELECT n FROM t WHERE ts = CURRENT_WATERMARK(ts) + INTERVAL '0.05' SECOND"));

  test("for a GROUP BY in batch mode", () =>
    compare(
      ["SET 'execution.runtime-mode' = 'batch'", kafka(`${EARLIEST}, ${LATEST}`)],
      "SELECT CAST(COUNT(*) AS INT) AS n FROM t GROUP BY MOD(n, 1)",
      inKafka,
    ));
});
