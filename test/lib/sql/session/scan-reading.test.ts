import { expect, test } from "vitest";
import { parseDump, sql, stream, type SqlResult } from "../../../../lib/index.js";
import { kafkaTable, kcat, NIGHT } from "../../../support/dumps.js";

const TIMED = "ms BIGINT, t AS TO_TIMESTAMP_LTZ(ms, 3), WATERMARK FOR t AS t - INTERVAL '1' SECOND";
const COUNTS = "SELECT COUNT(*) AS n FROM a GROUP BY TUMBLE(t, INTERVAL '10' SECOND)";
const seconds = (from: number, until: number) => Array.from({ length: until - from }, (_, i) => from + i);
const dumpOf = (topic: string, ...partitions: number[][]) => {
  const records = partitions.flatMap((own, partition) =>
    own.map((s) => ({ at: s * 1000, partition, value: { ms: NIGHT + s * 1000 } })),
  );
  return parseDump(kcat(topic, records));
};
const counts = ({ table }: SqlResult) => [...table.array("n")];

test.each([
  [{ topic: "even" }, 2],
  [{ topic: undefined, "topic-pattern": "e.*" }, 2],
  [{ topic: "${TOPIC}" }, 2],
  [{ topic: "even", connector: "paimon" }, 0],
])(
  "Kafka's enumerator deals partition 0 by the topic's name, from the table or else the dump: %j",
  async (options, subtask) => {
    const script = `SET 'parallelism.default' = '4'; ${kafkaTable("a", TIMED, options)} ${COUNTS}`;
    const { watermarks } = sql.replay(script, { data: { a: await dumpOf("even", [0], [1]) } }).run;
    expect(watermarks.objects().find((row) => row.scope === "partition" && row.partition === 0)).toMatchObject({
      subtask,
    });
  },
);

// As seen on Flink 2.3.0 with a real broker.
test("the spare subtasks of a bounded table finish, so an idle spell ends event time. Those of an endless one do not", async () => {
  const data = { a: await dumpOf("a", [...seconds(0, 30), ...seconds(60, 90)], [...seconds(0, 30), 89]) };
  const settings = "SET 'parallelism.default' = '4'; SET 'table.exec.source.idle-timeout' = '10s';";
  const countsWith = (options: Record<string, string>) =>
    counts(sql.replay(settings + kafkaTable("a", TIMED, options) + COUNTS, { data }));
  const offsets = "partition:0,offset:60;partition:1,offset:31";
  expect(countsWith({ "scan.bounded.mode": "specific-offsets", "scan.bounded.specific-offsets": offsets })).toEqual([
    20, 20, 20,
  ]);
  expect(countsWith({ "scan.topic-partition-discovery.interval": "0" })).toEqual([20, 20, 20, 10, 10]);
});

test("a partition that has reached its last offset holds nothing back while the others go on", async () => {
  const ends = {
    "scan.bounded.mode": "specific-offsets",
    "scan.bounded.specific-offsets": "partition:0,offset:99;partition:1,offset:1",
  };
  const data = { a: await dumpOf("a", seconds(0, 25), [0]) };
  expect(counts(sql.replay(kafkaTable("a", TIMED, ends) + COUNTS, { data }))).toEqual([11, 10]);
});

test.each([
  [undefined, 300_000],
  ["30 s", 30_000],
  ["0", null],
])("a partition that is added is found by the table's discovery interval of %s", (interval, foundAfterMs) => {
  const session = sql.session({ start: NIGHT });
  session.execute(kafkaTable("a", TIMED, { "scan.topic-partition-discovery.interval": interval }));
  const rows = [0, 1].map((p) => ({ p, ms: NIGHT + p * 5000 }));
  session.bind(
    "a",
    stream.from(rows, { eventTime: "ms", arrivalTime: "ms", partition: "p" }).read({ initialPartitions: 1 }),
  );
  const query = session.execute("SELECT ms FROM a");
  session.advance("10m");
  expect([...query.changelog.array("emittedAt")]).toEqual(foundAfterMs ? [NIGHT, NIGHT + foundAfterMs] : [NIGHT]);
  expect(query.notes.join()).not.toContain("leaves out");
});
