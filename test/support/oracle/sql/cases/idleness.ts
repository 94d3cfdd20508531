import { after, on, type Input, type SqlCase, type Step } from "../case.js";
import { columns, input, mixed, ON_EVENT, oneByOne, PAIR, topic } from "../inputs.js";
import { JOINS, QUERIES, underEach } from "../queries.js";

const TIMEOUT = ", 'scan.watermark.idle-timeout' = '2500 ms'";
const silence = (count: number, lastsMs = 1000): Step[] => Array(count).fill({ table: "t", rows: [], lastsMs });

/** Partition 1 has the second row, is silent for eight, comes back with a late one, and then all are silent. */
const DOZING = [
  ...oneByOne(mixed().map((row, id) => ({ ...row, partition: id === 1 || id === 9 || id === 13 ? 1 : 0 }))),
  ...silence(4),
];
const dozing = (options: string, partitions = 2) => input([topic("t", columns(), options)], DOZING, partitions);

const TWO_SUBTASKS = after(dozing(TIMEOUT), "SET 'parallelism.default' = '2'");

/** Table u says nothing from its fourth row to its eighth. */
const QUIET_PARTNER: Input = {
  ...after(PAIR, "SET 'table.exec.source.idle-timeout' = '2500 ms'"),
  steps: [...PAIR.steps.filter(({ table }, place) => table === "t" || place < 6 || place > 14), ...silence(4)],
};
const VERSIONS =
  "CREATE VIEW versions AS SELECT id, k, ts FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) AS n FROM u) WHERE n = 1";

export const CASES: Record<string, SqlCase> = {
  ...underEach("while a partition is idle", dozing(ON_EVENT + TIMEOUT), QUERIES),
  ...underEach("while a subtask is idle", { ...TWO_SUBTASKS, checkpointed: true }, QUERIES),
  "an idle subtask's rows in a window of one phase": on(
    after(TWO_SUBTASKS, "SET 'table.optimizer.agg-phase-strategy' = 'ONE_PHASE'"),
    QUERIES["a tumbling window"],
  ),
  "an idle subtask's rows in a window of two phases": on(TWO_SUBTASKS, QUERIES["a tumbling window"]),
  ...underEach("while one table is idle", QUIET_PARTNER, JOINS),
  "a temporal join while the versions are idle": on(
    after(QUIET_PARTNER, VERSIONS),
    "SELECT t.id, v.id AS other FROM t LEFT JOIN versions FOR SYSTEM_TIME AS OF t.ts AS v ON t.k = v.k",
  ),
  "a partition that never has a row goes idle": on(dozing(TIMEOUT, 3), QUERIES["CURRENT_WATERMARK"]),
  "a subtask with no partition goes idle": on(
    after(dozing(TIMEOUT), "SET 'parallelism.default' = '3'"),
    QUERIES["a tumbling window"],
    { checkpointed: true },
  ),
  "the table's timeout wins over the setting": on(
    after(dozing(TIMEOUT), "SET 'table.exec.source.idle-timeout' = '1 h'"),
    QUERIES["ORDER BY"],
  ),
  "idleness is noticed at a periodic emission": on(
    input([topic("t", columns(), TIMEOUT)], [...DOZING.slice(0, 4), ...silence(20, 100)], 2),
    QUERIES["ORDER BY"],
  ),
};

export const DIFFERENT = {
  "an idle subtask's rows in a window of two phases":
    "Flink's first phase holds rows until its own watermark moves or a checkpoint comes, so they arrive late and are lost.",
};
