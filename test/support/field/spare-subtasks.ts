import { sql } from "../../../lib/index.js";
import type { Field } from "./field.js";
import { PAST, type Event } from "./traffic.js";

const PARALLELISM = 4;
const SETTINGS = { "parallelism.default": PARALLELISM, "table.exec.source.idle-timeout": "10 s" };
const QUERY = `SELECT TUMBLE_START(opened, INTERVAL '10' SECOND) AS began, COUNT(*) AS n FROM doors
  GROUP BY TUMBLE(opened, INTERVAL '10' SECOND)`;
/** The job reaches these offsets with the last record of each partition. */
const BOUNDED = `, 'scan.bounded.mode' = 'specific-offsets',
  'scan.bounded.specific-offsets' = 'partition:0,offset:60;partition:1,offset:31'`;

function eachSecond(partition: number, from: number, to: number): Event[] {
  return Array.from({ length: to - from }, (_, i) => {
    const at = PAST + (from + i) * 1000;
    return { id: i, partition, key: 0, at, ms: at };
  });
}

/** A SQL job of four subtasks reads two partitions, with discovery off. They fall silent, and then speak again. */
export async function spareSubtasks(field: Field, topic: string, bounded: boolean) {
  const table = `CREATE TABLE doors (ms BIGINT, opened AS TO_TIMESTAMP_LTZ(ms, 3),
    WATERMARK FOR opened AS opened - INTERVAL '1' SECOND)
    WITH ('connector' = 'kafka', 'topic' = '${topic}', 'properties.bootstrap.servers' = '${field.broker.bootstrap}',
      'format' = 'json', 'scan.startup.mode' = 'earliest-offset',
      'scan.topic-partition-discovery.interval' = '0'${bounded ? BOUNDED : ""})`;
  await field.broker.createTopic(topic, 2);
  await field.write(topic, [...eachSecond(0, 0, 30), ...eachSecond(1, 0, 30)]);
  const job = await field.startSql(topic, { table, query: QUERY, settings: SETTINGS });
  const allReach = async (timeMs: number) =>
    (await job.journal()).watermarks.filter(({ watermark }) => watermark >= timeMs).length >= PARALLELISM;
  await job.until("the silence has had its effect", ({ idle }) => idle >= PARALLELISM || allReach(Date.now()));
  const finished = (await job.subtasks()).filter((state) => state === "FINISHED").length;

  await field.write(topic, eachSecond(0, 60, 90));
  await job.until("the watermark has moved on", () => allReach(PAST + 88_000));
  await field.write(topic, eachSecond(1, 89, 90));
  if (bounded) await job.until("it has ended", ({ ended }) => ended === PARALLELISM);
  await job.ask("cancel");

  const settings = Object.entries(SETTINGS).map(([name, value]) => `SET '${name}' = '${value}'`);
  const data = { doors: await field.capture(topic, ["--payloads"]) };
  const replay = sql.replay([...settings, table, QUERY].join(";\n"), { data, flinkVersion: field.line, advance: "1s" });
  const { windows } = await job.journal();
  return {
    finished,
    flink: Object.fromEntries(windows.map(({ start, count }) => [start - PAST, count])),
    predicted: Object.fromEntries(replay.table.objects().map(({ began, n }: any) => [began - PAST, n])),
  };
}
