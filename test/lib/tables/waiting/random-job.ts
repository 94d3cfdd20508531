import { sql, stream } from "../../../../lib/index.js";

const TUMBLE = "GROUP BY TUMBLE(ts, INTERVAL '5' SECOND)";

function join(random) {
  const [before, after] = [random.int(0, 8), random.int(0, 20)];
  const kind = random.pick(["", "LEFT"]);
  return `SELECT a.k, a.ts FROM a ${kind} JOIN b ON a.k = b.k
    AND b.ts BETWEEN a.ts - INTERVAL '${before}' SECOND AND a.ts + INTERVAL '${after}' SECOND`;
}

const QUERIES = [
  () => `SELECT COUNT(*) FROM a ${TUMBLE}`,
  () => "SELECT * FROM a ORDER BY ts",
  () => `SELECT COUNT(*) FROM (SELECT * FROM a UNION ALL SELECT * FROM b) ${TUMBLE}`,
  (random) => `SELECT COUNT(*) FROM (${join(random)}) ${TUMBLE}`,
  (random) => `SELECT COUNT(*) FROM (${join(random)} UNION ALL SELECT k, ts FROM b) ${TUMBLE}`,
  () => `SELECT COUNT(*) FROM (SELECT TUMBLE_ROWTIME(ts, INTERVAL '1' SECOND) AS ts FROM a
    GROUP BY TUMBLE(ts, INTERVAL '1' SECOND)) ${TUMBLE}`,
  () => `SELECT COUNT(*) FROM a ${TUMBLE} UNION ALL SELECT COUNT(*) FROM b ${TUMBLE}`,
];

function restarted(session, { jobId }, statement, random) {
  const stopped = session.execute(`STOP JOB '${jobId}' WITH SAVEPOINT ${random.pick(["", "", "WITH DRAIN"])}`);
  const [path] = Object.values(stopped.table.object(0));
  session.advance(random.pick([0, 2000]));
  return session.execute(`SET 'execution.state-recovery.path' = '${path}'; ${statement}`);
}

/** A seeded SQL job over two tables, whose rows come in a few bursts. Nothing more is on its way. */
export function randomJob(random, restarts = false) {
  const session = sql.session({ flinkVersion: random.pick(["2.3", "1.20"]) });
  const partitions = { a: random.int(1, 3), b: random.int(1, 3) };
  for (const [name, count] of Object.entries(partitions)) {
    session.execute(`CREATE TABLE ${name} (k INT, ts TIMESTAMP_LTZ(3), WATERMARK FOR ts AS ts - INTERVAL '${random.int(0, 3)}' SECOND)
      DISTRIBUTED INTO ${count} BUCKETS WITH ('connector' = 'kafka', 'scan.parallelism' = '${random.pick([1, 1, 2, 3])}',
      'scan.watermark.idle-timeout' = '${random.pick([0, 1, 3])} s',
      'scan.watermark.emit.strategy' = '${random.pick(["on-periodic", "on-periodic", "on-event"])}')`);
  }
  const statement = random.pick(QUERIES)(random);
  let query = session.execute(statement);
  for (let bursts = random.int(1, 8); bursts > 0; bursts--) {
    session.advance(random.pick([0, 150, 700, 2500, 6000]));
    if (restarts && random.int(0, 2) === 0) query = restarted(session, query, statement, random);
    for (const [name, count] of Object.entries(partitions)) {
      const rows = Array.from({ length: random.int(0, 4) }, () => {
        return { k: random.int(0, 1), ts: session.now + random.int(-4000, 12_000), p: random.int(0, count - 1) };
      });
      const options = { eventTime: "ts", arrivalTime: () => 0, partition: "p", partitions: count };
      if (rows.length > 0) session.bind(name, stream.from(rows, options));
    }
  }
  session.advance(random.pick([0, 0, 300, 1500]));
  return { session, query };
}
