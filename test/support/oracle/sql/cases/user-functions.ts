import { after, on } from "../case.js";
import { EVENTS, withColumns } from "../inputs.js";

const CLASSES = {
  twice: "Twice",
  shout: "Shout",
  is_odd: "IsOdd",
  parse_time: "ParseTime",
  count_to: "CountTo",
  words: "Words",
  spread: "Spread",
};
const CREATE = Object.entries(CLASSES).map(
  ([name, type]) => `CREATE FUNCTION ${name} AS 'tidemark.sql.Functions$${type}'`,
);

const unlessNull = (run) => (value) => (value === null ? null : run(value));
const functions = {
  twice: { returns: "INT", eval: unlessNull((n) => n * 2) },
  shout: { returns: "STRING", eval: unlessNull((text) => `${text.toUpperCase()}!`) },
  is_odd: unlessNull((n) => n % 2 !== 0),
  parse_time: { returns: "TIMESTAMP(3)", eval: (text) => text },
  count_to: { returns: "INT", eval: (last) => Array.from({ length: last ?? 0 }, (_, at) => at + 1) },
  words: {
    returns: "ROW<word STRING, letters INT>",
    eval: (text) => text.split(" ").map((word) => [word, word.length]),
  },
  spread: {
    returns: "INT",
    aggregate(values) {
      const known = values.filter((value) => value !== null);
      return known.length === 0 ? null : Math.max(...known) - Math.min(...known);
    },
  },
};

const using = (query: string, input = EVENTS) =>
  on({ ...input, setup: [...CREATE, ...input.setup] }, query, { functions });
const PARSED = withColumns("id INT, txt STRING, ts AS parse_time(txt), WATERMARK FOR ts AS ts - INTERVAL '2' SECOND");
const TUMBLED = "TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND))";

export const CASES = {
  "scalar functions, which see NULL": using("SELECT id, twice(v) AS d, SHOUT(k) AS s FROM t"),
  "a function by its qualified name": using("SELECT default_database.twice(id) AS d FROM t"),
  "a function as a filter": using("SELECT id FROM t WHERE is_odd(v)"),
  "a function as a key": using("SELECT shout(k) AS s, COUNT(*) AS n FROM t GROUP BY shout(k)"),
  "a function in a view": using(
    "SELECT SUM(d) AS total FROM doubled",
    after(EVENTS, "CREATE VIEW doubled AS SELECT twice(v) AS d FROM t"),
  ),
  "a function that gives the event time": using(
    `SELECT window_end, COUNT(*) AS n FROM ${TUMBLED} GROUP BY window_start, window_end`,
    PARSED,
  ),
  "a table function": using("SELECT id, n FROM t, LATERAL TABLE(count_to(MOD(id, 3))) AS c (n)"),
  "a table function in a left join": using(
    "SELECT id, n FROM t LEFT JOIN LATERAL TABLE(count_to(MOD(id, 3))) AS c (n) ON TRUE",
  ),
  "a table function's own column names": using(
    "SELECT id, word, letters FROM t, LATERAL TABLE(words(k || ' is here'))",
  ),
  "an aggregate function in a window": using(
    `SELECT window_end, spread(v) AS s FROM ${TUMBLED} GROUP BY window_start, window_end`,
  ),
  "an aggregate function over updates": using(
    "SELECT spread(n) AS s FROM (SELECT k, CAST(COUNT(*) AS INT) AS n FROM t GROUP BY k)",
  ),
  "an aggregate function with OVER": using(
    "SELECT id, spread(v) OVER (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING) AS s FROM t",
  ),
  "a built-in function wins over a declared one": using(
    "SELECT ABS(id - 3) AS d FROM t",
    after(EVENTS, "CREATE FUNCTION `abs` AS 'tidemark.sql.Functions$Twice'"),
  ),
};
