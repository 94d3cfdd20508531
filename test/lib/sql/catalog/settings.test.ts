import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const set = (key: string, value = "1") => sql.session().execute(`SET '${key}' = '${value}'`).notes;
const create = (connector: string, key: string) =>
  sql.session().execute(`CREATE TABLE t (n INT) WITH ('connector' = '${connector}', '${key}' = '2')`).kind;

test.each([
  ["kafka", "sink.parallelism"],
  ["filesystem", "sink.partition-commit.watermark-time-zone"],
  ["kinesis", "scan.shard.idle.interval"],
  ["mysql-cdc", "scan.startup.specific-offset.pos"],
  ["paimon", "scan.bounded.watermark"],
  ["iceberg", "watermark-column"],
  ["unheard-of", "timezone"],
])("%s takes its option %s", (connector, key) => expect(create(connector, key)).toBe("ok"));

test.each([
  ["kafka", "scan.watermark.idle.timeout", "Did you mean `scan.watermark.idle-timeout`?"],
  ["kafka", "scan.startup.mod", "Did you mean `scan.startup.mode`?"],
  ["paimon", "scan.watermrk.idle-timeout", "Did you mean `scan.watermark.idle-timeout`?"],
  ["jdbc", "table.exec.source.idle-timeout", "belongs in a SET statement"],
])("%s refuses the slip %s", (connector, key, message) => expect(() => create(connector, key)).toThrow(message));

test.each([
  "tabel.exec.source.idle-timeout",
  "table.exec.source.idle.timeout",
  "pipeline.auto-watermark-intervall",
  "local-time-zone",
])("SET refuses the slip %s", (key) => expect(() => set(key)).toThrow(`There is no option \`${key}\``));

test("only a setting about the cluster is said to have no effect", () => {
  expect(set("execution.checkpointing.unaligned.enabled")).toEqual([expect.stringContaining("has no effect")]);
  expect(set("sql-gateway.session.idle-timeout")).toEqual([expect.stringContaining("has no effect")]);
  expect(set("execution.buffer-timeout")).toEqual(["Tidemark leaves out 'execution.buffer-timeout'."]);
  expect(set("table.exec.legacy-cast-behaviour", "DISABLED")).toEqual([]);
  expect(set("table.exec.state.ttl")).toEqual([]);
});

test("a value that Flink would refuse, of a setting that few jobs depend on, counts as the default", () => {
  expect(set("table.exec.sink.not-null-enforcer", "skip")).toEqual([expect.stringContaining("counts as 'error'")]);
});

test("a job states each setting and option that changes results and is left out", () => {
  const { run } = sql.session().execute(`SET 'table.exec.legacy-cast-behaviour' = 'ENABLED';
    CREATE TABLE s (n INT) WITH ('connector' = 'jdbc', 'sink.buffer-flush.max-rows' = '9', 'sink.buffer-flush.interval' = '1s');
    INSERT INTO s VALUES (1)`);
  expect(run.assumptions).toEqual(
    expect.arrayContaining([
      expect.stringContaining("'table.exec.legacy-cast-behaviour' = 'ENABLED': a CAST that cannot convert fails"),
      expect.stringContaining("leaves out 'sink.buffer-flush.max-rows' and 'sink.buffer-flush.interval' of `s`"),
    ]),
  );
});
