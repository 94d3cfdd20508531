import { after, on, type Input, type SqlCase } from "../case.js";
import { columns, input, mixed, ON_EVENT, oneByOne, PAIR, topic } from "../inputs.js";
import { JOINS, QUERIES, underEach } from "../queries.js";

const at = (parallelism: number, base: Input) => after(base, `SET 'parallelism.default' = '${parallelism}'`);
const over = (partitions: number, options = ON_EVENT) =>
  input([topic("t", columns(), options)], oneByOne(mixed(partitions)), partitions);

const SPREAD_PAIR: Input = {
  ...PAIR,
  partitions: 2,
  steps: PAIR.steps.map(({ table, rows }) => ({
    table,
    rows: rows.map((row) => ({ ...row, partition: (row.value.id as number) % 2 })),
  })),
};

export const CASES: Record<string, SqlCase> = {
  ...underEach("with a subtask for each of three partitions", at(3, over(3)), QUERIES),
  ...underEach("with two subtasks for three partitions", at(2, over(3, "")), QUERIES),
  ...underEach("with two subtasks for each table", at(2, SPREAD_PAIR), JOINS),
  "a subtask with no partition holds back a window": on(
    at(3, over(2)),
    `SELECT CAST(id AS BIGINT) AS n FROM t WHERE id = 0 UNION ALL SELECT n FROM (${QUERIES["a tumbling window"]})`,
  ),
  "scan.parallelism spares a window the subtask with no partition": on(
    at(3, over(2, `${ON_EVENT}, 'scan.parallelism' = '2'`)),
    QUERIES["a tumbling window"],
  ),
  "a source that is wider than the rest of the job": on(
    over(3, `${ON_EVENT}, 'scan.parallelism' = '3'`),
    QUERIES["CURRENT_WATERMARK"],
  ),
  "an updating aggregate at parallelism 3": on(
    at(3, over(3)),
    "SELECT k, COUNT(*) AS n, SUM(v) AS total FROM t GROUP BY k",
  ),
  "a full mini-batch at parallelism 2": on(
    after(
      at(2, over(2)),
      "SET 'table.exec.mini-batch.enabled' = 'true'",
      "SET 'table.exec.mini-batch.allow-latency' = '1 h'",
      "SET 'table.exec.mini-batch.size' = '4'",
      "SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE'",
    ),
    "SELECT id, COUNT(*) AS n FROM t GROUP BY id",
  ),
};

export const DIFFERENT = {
  "a full mini-batch at parallelism 2": "Each of Flink's subtasks fills a batch of its own.",
  "a source that is wider than the rest of the job":
    "Flink runs the projection at the job's parallelism, so it sees the least watermark of the source's subtasks.",
};
