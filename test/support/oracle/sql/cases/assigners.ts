import { after, on, type Input, type SqlCase, type Step } from "../case.js";
import { columns, input, mixed, oneByOne, PAIR, records } from "../inputs.js";
import { JOINS, QUERIES, underEach } from "../queries.js";

// The file connector takes no watermark strategy, so Flink puts a WatermarkAssignerOperator after it.
const WATCHED = ", 'source.monitor-interval' = '1 s'";
const files = (name: string, options = WATCHED) =>
  `CREATE TABLE ${name} (${columns()}) WITH ('connector' = 'filesystem', 'path' = '/${name}', 'format' = 'json'${options})`;

const inFours = (rows: Step["rows"]) =>
  [0, 4, 8, 12, 16].map((from) => ({ table: "t", rows: rows.slice(from, from + 4) }));
const BURSTS = input([files("t")], inFours(mixed()));
const THREE_FILES = input([files("t")], oneByOne(mixed(3)), 3);
const WHOLE: Input = { ...input([files("t", "")], [{ table: "t", rows: mixed() }]), ends: true };
const BOTH = input([files("t"), files("u")], PAIR.steps);
const SMALL_STEPS = input(
  [files("t")],
  inFours(
    records(
      "a 1, a 1.1, a 1.2, a 1.201, a 1.3, a 1.401, a 1.402, a 1.5, a 1.6, a 9, a 9.1, a 9.2, a 9.3, a 9.4, a 9.5, a 9.6, a 9.7",
    ),
  ),
);
const IDLE = "SET 'table.exec.source.idle-timeout' = '2500 ms'";

export const CASES: Record<string, SqlCase> = {
  ...underEach("after an assigner", BURSTS, QUERIES),
  ...underEach("after an assigner whose input ends", WHOLE, QUERIES),
  ...underEach(
    "after an assigner for each of three subtasks",
    after(THREE_FILES, "SET 'parallelism.default' = '3'"),
    QUERIES,
  ),
  ...underEach("after two assigners", BOTH, JOINS),
  ...underEach(
    "while one assigner is idle",
    { ...after(BOTH, IDLE), steps: BOTH.steps.filter(({ table }, place) => table === "t" || place < 6 || place > 14) },
    JOINS,
  ),
  "one assigner has one watermark for all the files": on(THREE_FILES, QUERIES["CURRENT_WATERMARK"]),
  "an assigner emits at once when its watermark gains more than the interval": on(
    SMALL_STEPS,
    QUERIES["CURRENT_WATERMARK"],
  ),
  "an assigner with an interval of zero emits after every row": on(
    after(SMALL_STEPS, "SET 'pipeline.auto-watermark-interval' = '0'"),
    QUERIES["CURRENT_WATERMARK"],
  ),
  "an assigner ignores the table's emit strategy": on(
    { ...SMALL_STEPS, setup: [files("t", `${WATCHED}, 'scan.watermark.emit.strategy' = 'on-event'`)] },
    QUERIES["CURRENT_WATERMARK"],
  ),
  "an assigner with no file goes idle": on(
    after(input([files("t")], oneByOne(mixed(2)), 2), "SET 'parallelism.default' = '3'", IDLE),
    QUERIES["a tumbling window"],
  ),
  "an assigner fails on a NULL rowtime": on(
    input(
      [files("t")],
      oneByOne(mixed().map((row, id) => (id === 2 ? { ...row, value: { ...row.value, ts: null } } : row))),
    ),
    "SELECT id FROM t",
    { fails: true },
  ),
};
