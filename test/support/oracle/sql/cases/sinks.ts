import { after, on, type SqlCase } from "../case.js";
import { EVENTS, PAIR, UPSERTS } from "../inputs.js";
import { QUERIES } from "../queries.js";

const sink = (columns: string, options: string) => `CREATE TABLE s (${columns}) WITH ('topic' = 's', ${options})`;
const appends = (columns: string) => sink(columns, "'connector' = 'kafka', 'format' = 'json'");
const changes = (columns: string) => sink(columns, "'connector' = 'kafka', 'format' = 'debezium-json'");
const upserts = (columns: string, key: string) =>
  sink(
    `${columns}, PRIMARY KEY (${key}) NOT ENFORCED`,
    "'connector' = 'upsert-kafka', 'key.format' = 'json', 'value.format' = 'json'",
  );

const COUNTS = "INSERT INTO s SELECT k, COUNT(*) FROM t GROUP BY k";
const LAST_ROWS =
  "INSERT INTO s SELECT k, id FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY k ORDER BY ts DESC) AS n FROM t) WHERE n = 1";

export const CASES: Record<string, SqlCase> = {
  "windows into a topic": on(
    after(EVENTS, appends("k STRING, until TIMESTAMP(3), n DOUBLE")),
    `INSERT INTO s ${QUERIES["a tumbling window"]}`,
  ),
  "a list of columns leaves the rest NULL": on(
    after(EVENTS, appends("a BIGINT, b STRING, c STRING")),
    "INSERT INTO s (c, a) SELECT k, id FROM t WHERE id < 3",
  ),
  "updates into a topic that only appends": on(after(EVENTS, appends("k STRING, n BIGINT")), COUNTS, { invalid: true }),
  "updates into a changelog format": on(after(EVENTS, changes("k STRING, n BIGINT")), COUNTS),
  "updates into an upsert table": on(after(EVENTS, upserts("k STRING, n BIGINT", "k")), COUNTS),
  "each key's last row into an upsert table": on(after(EVENTS, upserts("k STRING, id INT", "k")), LAST_ROWS),
  "filtered updates into an upsert table": on(
    after(EVENTS, upserts("k STRING, n BIGINT", "k")),
    `${COUNTS} HAVING COUNT(*) < 4`,
  ),
  "an upsert table into another": on(
    after(UPSERTS, upserts("k STRING, id INT", "k")),
    "INSERT INTO s SELECT k, id FROM u",
  ),
  "an outer join into a changelog format": on(
    after(PAIR, changes("id INT, other INT")),
    "INSERT INTO s SELECT t.id, u.id FROM t LEFT JOIN u ON t.id = u.id",
  ),
  "updates under another key than their own": on(
    after(EVENTS, upserts("k STRING, n BIGINT", "n")),
    `${COUNTS} ON CONFLICT DO DEDUPLICATE`,
  ),
  "a NULL for a column that is NOT NULL": on(
    after(EVENTS, appends("v INT NOT NULL")),
    "INSERT INTO s SELECT v FROM t",
    {
      fails: true,
    },
  ),
};
