import { after, on, type Input, type Kind } from "../case.js";
import { columns, EVENTS, input, ON_EVENT, oneByOne, records, topic } from "../inputs.js";

const s = (seconds: number) => `INTERVAL '${seconds}' SECOND`;
const call = (name: string, sizes: string, table = "t") => `TABLE(${name}(TABLE ${table}, DESCRIPTOR(ts), ${sizes}))`;
const TUMBLE = call("TUMBLE", s(10));
const total = (from: string) =>
  `SELECT window_start, window_end, COUNT(*) AS n, SUM(v) AS total, MAX(v) AS most FROM ${from} GROUP BY window_start, window_end`;

// Key a moves within a window and then to the next. Key c leaves a window empty, and b changes after its window fired.
const MOVES = records("a 1, b 4, a 6, a 11, d 13, b 14, c 21, c 31, e 33, e 60, f 90");
const UPSERTS = input(
  [topic("t", `${columns()}, PRIMARY KEY (k) NOT ENFORCED`).replace("'kafka'", "'upsert-kafka'")],
  oneByOne(MOVES),
);
const CHANGES: [Kind, number][] = [
  ["+I", 0],
  ["+I", 1],
  ["-U", 0],
  ["+U", 2],
  ["+I", 3],
  ["-D", 3],
  ["+I", 6],
  ["-D", 1],
  ["-D", 7],
  ["+I", 9],
  ["+I", 10],
];
const CDC = input(
  [topic("t", columns(), `${ON_EVENT}, 'format' = 'debezium-json'`)],
  oneByOne(CHANGES.map(([kind, row]) => ({ ...MOVES[row], kind }))),
);
const LATEST = after(
  input([topic("t", columns())], oneByOne(MOVES)),
  "CREATE VIEW latest AS SELECT k, v, ts FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) AS r FROM t) WHERE r = 1",
);

const emitting = (source: Input, settings: Record<string, string>, window = `TUMBLE(ts, ${s(10)})`) =>
  on(
    after(source, ...Object.entries(settings).map(([key, value]) => `SET 'table.exec.${key}' = '${value}'`)),
    `SELECT k, ${window.replace("(", "_END(")} AS e, COUNT(*) AS n FROM t GROUP BY k, ${window}`,
  );
const early = (delay: string) => ({ "emit.early-fire.enabled": "true", "emit.early-fire.delay": delay });
const late = (delay: string) => ({ "emit.late-fire.enabled": "true", "emit.late-fire.delay": delay });
const LATENESS = { "emit.allow-lateness": "15s" };
const CLOCKED = input([topic("t", `${columns()}, pt AS PROCTIME()`)], EVENTS.steps);

export const CASES = {
  "TUMBLE over upserts": on(UPSERTS, total(TUMBLE)),
  "HOP over upserts": on(UPSERTS, total(call("HOP", `${s(5)}, ${s(10)}`))),
  "CUMULATE over upserts": on(UPSERTS, total(call("CUMULATE", `${s(5)}, ${s(20)}`))),
  "SESSION over upserts": on(UPSERTS, total(call("SESSION", s(4)))),
  "GROUP BY TUMBLE over upserts": on(
    UPSERTS,
    `SELECT TUMBLE_END(ts, ${s(10)}) AS e, COUNT(*) AS n FROM t GROUP BY TUMBLE(ts, ${s(10)})`,
  ),
  "TUMBLE over upserts, with no aggregate": on(UPSERTS, `SELECT k, v, window_end FROM ${TUMBLE}`),
  "a filter on upserts deletes a row that stops passing": on(UPSERTS, "SELECT k, v FROM t WHERE v < 15"),
  "TUMBLE over a changelog": on(CDC, total(TUMBLE)),
  "a filter on the window, over a changelog": on(
    CDC,
    total(`${TUMBLE} WHERE window_start > TIMESTAMP '2024-01-01 00:00:00'`),
  ),
  "SESSION over a changelog, with no aggregate": on(CDC, `SELECT id, window_end FROM ${call("SESSION", s(4))}`),
  "TUMBLE over each key's last row": on(LATEST, total(call("TUMBLE", s(10), "latest"))),
  "a window Top-N over upserts": on(
    UPSERTS,
    `SELECT k FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY window_start, window_end ORDER BY v) AS r FROM ${TUMBLE}) WHERE r = 1`,
    { invalid: true },
  ),
  "sessions grouped by other keys than their own": on(EVENTS, total(call("SESSION", s(4), "t PARTITION BY k"))),
  "early firing for each row": emitting(EVENTS, early("0s")),
  "early firing every 2.5 s": emitting(EVENTS, early("2500ms")),
  "late firing for each row": emitting(EVENTS, { ...late("0s"), ...LATENESS }),
  "late firing every 1.5 s": emitting(EVENTS, { ...late("1500ms"), ...LATENESS }),
  "late firing for as long as the state's TTL": emitting(EVENTS, { ...late("0s"), "state.ttl": "5s" }),
  "early and late firing of hopping windows": emitting(
    EVENTS,
    { ...early("1500ms"), ...late("1500ms"), ...LATENESS },
    `HOP(ts, ${s(5)}, ${s(10)})`,
  ),
  "early firing over upserts": emitting(UPSERTS, early("0s")),
  "early firing on processing time": emitting(CLOCKED, early("1500ms"), `TUMBLE(pt, ${s(5)})`),
  "late firing with no lateness allowed": { ...emitting(EVENTS, late("0s")), invalid: true },
};
