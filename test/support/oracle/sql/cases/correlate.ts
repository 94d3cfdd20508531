import { after, on, type Input } from "../case.js";
import { columns, input, oneByOne, PAIR, records, topic, UPSERTS } from "../inputs.js";

const COLLECTIONS = [
  { tags: ["x", "y"], items: [{ sku: "s1", qty: 2 }], props: { a: 1, b: 2 } },
  { tags: [], items: [], props: {} },
  { tags: null, items: null, props: null },
  {
    tags: ["y", null, "y"],
    items: [
      { sku: "s2", qty: null },
      { sku: "s3", qty: 1 },
    ],
    props: { c: null },
  },
  { tags: ["z"], items: [{ sku: "s1", qty: 5 }], props: { a: 3 } },
];
const NESTED = input(
  [topic("t", `tags ARRAY<STRING>, items ARRAY<ROW<sku STRING, qty INT>>, props MAP<STRING, INT>, ${columns()}`)],
  oneByOne(
    records("a 1, b 4, a 13, a 3, b 27").map((record, at) => ({
      ...record,
      value: { ...record.value, ...COLLECTIONS[at] },
    })),
  ),
);
const withLookup = (base: Input): Input => ({
  ...after(
    base,
    "CREATE TABLE d (k STRING, n INT, label STRING) WITH ('connector' = 'jdbc')",
    "CREATE VIEW p AS SELECT *, PROCTIME() AS pt FROM t",
  ),
  lookups: {
    d: [
      { k: "a", n: 1, label: "one" },
      { k: "a", n: 2, label: "two" },
      { k: "c", n: 3, label: null },
    ],
  },
});
const LOOKUP = withLookup(PAIR);
const lookUp = (join: string, more = "") =>
  `SELECT p.id, d.n, d.label FROM p ${join} d FOR SYSTEM_TIME AS OF p.pt ON p.k = d.k ${more}`;
const counted = (query: string) =>
  `WITH w AS (${query}) SELECT window_end, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE w, DESCRIPTOR(ts), INTERVAL '10' SECOND)) GROUP BY window_start, window_end`;
const invalid = { invalid: true };

export const CASES = {
  "UNNEST of an array": on(NESTED, "SELECT id, tag FROM t CROSS JOIN UNNEST(tags) AS x (tag)", { ordered: true }),
  "UNNEST with no column list": on(NESTED, "SELECT id, x.* FROM t, UNNEST(t.tags) AS x"),
  "UNNEST with no alias": on(NESTED, "SELECT * FROM (SELECT id, tags FROM t), UNNEST(tags)"),
  "UNNEST of rows": on(NESTED, "SELECT id, i.* FROM t, UNNEST(items) AS i"),
  "UNNEST of rows, renamed and filtered": on(NESTED, "SELECT id, a FROM t, UNNEST(items) AS i (a, b) WHERE b > id"),
  "UNNEST of a map": on(NESTED, "SELECT id, m.* FROM t, UNNEST(props) AS m"),
  "UNNEST of a multiset": on(
    NESTED,
    "SELECT k, x FROM (SELECT k, COLLECT(MOD(id, 2)) AS bag FROM t GROUP BY k), UNNEST(bag) AS b (x)",
  ),
  "UNNEST WITH ORDINALITY": on(NESTED, "SELECT id, x.* FROM t, UNNEST(tags) WITH ORDINALITY AS x"),
  "UNNEST of rows WITH ORDINALITY": on(
    NESTED,
    "SELECT id, a, b, n FROM t, UNNEST(items) WITH ORDINALITY AS i (a, b, n)",
  ),
  "LEFT JOIN UNNEST": on(NESTED, "SELECT id, tag FROM t LEFT JOIN UNNEST(tags) AS x (tag) ON TRUE"),
  "two UNNESTs": on(NESTED, "SELECT id, tag, sku FROM t, UNNEST(tags) AS x (tag), UNNEST(items) AS i"),
  "UNNEST alone": on(NESTED, "SELECT id, n FROM t JOIN (SELECT * FROM UNNEST(ARRAY[1, 3]) AS x (n)) ON id = n"),
  "a window after UNNEST": on(NESTED, counted("SELECT ts FROM t, UNNEST(tags) AS x (tag)")),
  "UNNEST after a window function": on(
    NESTED,
    `SELECT window_end, tag, COUNT(*) AS n FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '10' SECOND)), UNNEST(tags) AS x (tag)
     GROUP BY window_start, window_end, tag`,
  ),
  "UNNEST in a LATERAL subquery": on(
    NESTED,
    "SELECT id, tag FROM t, LATERAL (SELECT tag FROM UNNEST(t.tags) AS x (tag) WHERE tag <> 'x')",
  ),
  "UNNEST in EXISTS is refused": on(
    NESTED,
    "SELECT id FROM t WHERE EXISTS (SELECT 1 FROM UNNEST(t.tags) AS x (tag) WHERE tag = 'y')",
    invalid,
  ),
  "the field of a ROW goes by its bare name": on(
    after(NESTED, "CREATE VIEW w AS SELECT id, items[1] AS item FROM t"),
    "SELECT sku, w.qty FROM w WHERE qty > 1",
  ),
  "UNNEST of two arrays is refused": on(NESTED, "SELECT id FROM t, UNNEST(tags, tags) AS x (a, b)", invalid),

  "a lookup join": on(LOOKUP, lookUp("JOIN")),
  "a left lookup join with a further condition": on(LOOKUP, lookUp("LEFT JOIN", "AND d.n * 3 > p.id")),
  "a lookup by a constant and an expression": on(
    LOOKUP,
    "SELECT p.id, d.label FROM p JOIN d FOR SYSTEM_TIME AS OF p.pt ON d.k = 'a' AND d.n = p.id + 1",
  ),
  "a lookup join with its key in WHERE": on(
    LOOKUP,
    "SELECT p.id, x.n FROM p, d FOR SYSTEM_TIME AS OF p.pt AS x WHERE p.k = x.k",
  ),
  "a lookup through a view": on(
    after(LOOKUP, "CREATE VIEW e AS SELECT k AS code, n * 10 AS tens FROM d"),
    "SELECT p.id, e.tens FROM p JOIN e FOR SYSTEM_TIME AS OF p.pt ON p.k = e.code",
  ),
  "a window after a lookup join": on(
    LOOKUP,
    counted("SELECT p.ts FROM p JOIN d FOR SYSTEM_TIME AS OF p.pt ON p.k = d.k"),
  ),
  "a lookup join of updates": on(
    LOOKUP,
    `SELECT g.k, total, d.n FROM (SELECT *, PROCTIME() AS pt FROM (SELECT k, SUM(id) AS total FROM t GROUP BY k)) AS g
     LEFT JOIN d FOR SYSTEM_TIME AS OF g.pt ON g.k = d.k`,
  ),
  "a lookup after a regular join": on(
    LOOKUP,
    "SELECT p.id, d.n FROM p LEFT JOIN u ON p.id = u.id JOIN d FOR SYSTEM_TIME AS OF p.pt ON p.k = d.k",
  ),
  "a lookup after an aggregate": on(
    LOOKUP,
    "SELECT g.k, d.n FROM (SELECT k, pt FROM p GROUP BY k, pt) AS g JOIN d FOR SYSTEM_TIME AS OF g.pt ON g.k = CAST(d.k AS STRING)",
  ),
  "a lookup with no equality is refused": on(
    LOOKUP,
    "SELECT p.id FROM p JOIN d FOR SYSTEM_TIME AS OF p.pt ON p.id > d.n",
    invalid,
  ),
  "a topic as of processing time is refused": on(
    withLookup(UPSERTS),
    "SELECT p.id FROM p JOIN u FOR SYSTEM_TIME AS OF p.pt ON p.k = u.k",
    invalid,
  ),

  "LATERAL with an equality": on(
    PAIR,
    "SELECT t.id, x.id AS other FROM t, LATERAL (SELECT * FROM u WHERE u.k = t.k) AS x",
  ),
  "LATERAL from an upsert table": on(
    UPSERTS,
    "SELECT u.id, x.id AS other FROM u, LATERAL (SELECT * FROM t WHERE t.k = u.k) AS x",
  ),
  "LEFT JOIN LATERAL": on(
    PAIR,
    "SELECT t.id, x.* FROM t LEFT JOIN LATERAL (SELECT id AS other FROM u WHERE k = t.k AND v > t.v) AS x ON TRUE",
  ),
  "LATERAL with ORDER BY and LIMIT": on(
    PAIR,
    "SELECT s.k, x.v FROM (SELECT DISTINCT k FROM t) AS s, LATERAL (SELECT v FROM t WHERE k = s.k ORDER BY v DESC LIMIT 2) AS x",
  ),
  "LATERAL with an aggregate": on(
    PAIR,
    "SELECT t.id, x.* FROM t, LATERAL (SELECT MAX(v) AS hi FROM u WHERE u.k = t.k) AS x",
  ),
  "LATERAL with a COUNT": on(
    PAIR,
    "SELECT t.id, x.* FROM t, LATERAL (SELECT COUNT(*) AS n FROM u WHERE u.k = t.k) AS x",
  ),
  "LATERAL that uses no outer column": on(PAIR, "SELECT * FROM (SELECT DISTINCT k FROM t), LATERAL (SELECT 1)"),
  "LATERAL that selects an outer column": on(
    PAIR,
    "SELECT t.id, total FROM t, LATERAL (SELECT t.id + u.id AS total FROM u WHERE u.k = t.k)",
  ),
  "a window after LATERAL with time bounds is refused": on(
    PAIR,
    counted(
      "SELECT t.ts FROM t, LATERAL (SELECT id AS other FROM u WHERE u.k = t.k AND u.ts BETWEEN t.ts AND t.ts + INTERVAL '5' SECOND)",
    ),
    invalid,
  ),
};
