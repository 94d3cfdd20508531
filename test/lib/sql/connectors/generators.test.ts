import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";
import { SeededRandom } from "../../../../lib/engine/log/random.js";
import { regexify } from "../../../../lib/sql/connectors/regexify.js";

function select(columns, options, query = "SELECT * FROM t", seed = 1) {
  const settings = Object.entries(options).map(([key, value]) => `'${key}' = '${String(value).replaceAll("'", "''")}'`);
  return sql
    .session({ seed })
    .script(`CREATE TABLE t (${columns}) WITH (${settings.join()}); ${query};\n-- @advance 9999ms`)
    .at(-1);
}

const FAKER = {
  connector: "faker",
  "rows-per-second": 20,
  "fields.n.expression": "#{number.numberBetween '1','4'}",
  "fields.s.expression": "id-#{regexify '(a|b){2}'}",
  "fields.ts.expression": "#{date.past '15','5','SECONDS'}",
};
const COLUMNS = "n INT, s STRING, ts TIMESTAMP(3), WATERMARK FOR ts AS ts";

test("faker follows its rate, ranges and patterns, and its seed", () => {
  const { table, run } = select(COLUMNS, FAKER);
  const delays = run.records.objects().map((row) => row.arrivalTime - row.eventTime);
  expect(table.numRows()).toBe(200);
  expect(new Set(table.array("n"))).toEqual(new Set([1, 2, 3]));
  expect(new Set(table.array("s"))).toEqual(new Set(["id-aa", "id-ab", "id-ba", "id-bb"]));
  expect([Math.min(...delays), Math.max(...delays)].map((ms) => Math.round(ms / 1000))).toEqual([5, 15]);
  expect(select(COLUMNS, FAKER).table.objects()).toEqual(table.objects());
  expect(select(COLUMNS, FAKER, undefined, 2).table.objects()).not.toEqual(table.objects());
});

test("a datagen sequence ends, and its final watermark fires the last window", () => {
  const options = { connector: "datagen", "fields.n.kind": "sequence", "fields.n.start": 1, "fields.n.end": 100 };
  const query = "SELECT SUM(n) AS total FROM t GROUP BY TUMBLE(ts, INTERVAL '1' HOUR)";
  expect(select(COLUMNS, options, query).table.objects()).toEqual([{ total: 5050 }]);
});

test.each([
  [{ connector: "datagen", "fields.m.min": "1" }, "There is no option `fields.m.min`"],
  [{ ...FAKER, "fields.n.expression": "#{Name.name}" }, "cannot fill its column"],
  [{ connector: "faker" }, "needs 'fields.n.expression'"],
  [{ connector: "datagen", "rows-per-second": "fast" }, "Give a whole number"],
])("a faulty generator is refused when the table is created (%#)", (options, message) => {
  expect(() => select(COLUMNS, options, "SHOW TABLES")).toThrow(message);
});

test.each(["(GET|POST){1}", "[A-C]\\d{2,4}x?", "\\/a\\.html|b+"])("regexify matches %s", (pattern) => {
  const [make, random] = [regexify(pattern), new SeededRandom(1)];
  for (let i = 0; i < 50; i++) expect(make(random)).toMatch(new RegExp(`^(${pattern})$`));
});

test("a pattern that would make endless text is refused", () => {
  expect(() => regexify("((a{99}){99}){99}")).toThrow("more than");
});

const FEW = { "number-of-rows": 50 };

test("datagen makes nested and binary values, each part by its own options", () => {
  const options = {
    connector: "datagen",
    ...FEW,
    "fields.m.length": 2,
    "fields.m.key.length": 8,
    "fields.m.value.element.min": 7,
    "fields.m.value.element.max": 7,
    "fields.r.b.length": 4,
    "fields.r.b.var-len": true,
    "fields.r.null-rate": 0.5,
  };
  const rows = select("m MAP<STRING, ARRAY<INT>>, r ROW<b BYTES>, s MULTISET<INT>", options).table.objects();
  expect([...rows[0].m].map(([key, value]) => [key.length, value])).toEqual([
    [8, [7, 7, 7]],
    [8, [7, 7, 7]],
  ]);
  expect(new Set(rows.map(({ r }) => r?.b.length))).toEqual(new Set([undefined, 1, 2, 3, 4]));
  expect(rows[0].s.size).toBe(3);
});

test("datagen keeps numbers within their type, so that sums of its defaults can be taken", () => {
  const options = { connector: "datagen", ...FEW, "fields.d.min": 90, "fields.d.max": 1e6, "fields.e.min": 1e12 };
  const query = "SELECT SUM(b * b) AS squares, MAX(d) AS d, MIN(e) AS e FROM t";
  const [{ squares, d, e }] = select("b BIGINT, d DECIMAL(4, 2), e BIGINT", options, query).table.objects();
  expect(squares).toBeGreaterThan(0);
  expect(d).toBeLessThan(100);
  expect(e).toBeGreaterThanOrEqual(1e12);
});

test("a TIMESTAMP of datagen reads as UTC in any time zone", () => {
  const query = "SET 'table.local-time-zone' = 'Asia/Tokyo'; SELECT CAST(ts AS STRING) AS ts FROM t";
  const { table } = select("ts TIMESTAMP(3)", { connector: "datagen", "number-of-rows": 1 }, query);
  expect(table.array("ts")).toEqual(["2024-12-08 00:00:00.000"]);
});

test.each([
  ["STRING", "#{date.past '1','SECONDS'}", /^2024-12-0[78] \d\d:\d\d:\d\d\.\d{3}$/],
  ["STRING", "#{date.future '2','1','DAYS','yyyy/MM/dd'}", /^2024\/12\/(09|10)$/],
  ["DATE", "#{date.birthday}", /^(19[5-9]|200)\d-/],
  ["TIME", "#{time.future '2','1','HOURS'}", /^01:/],
  ["DOUBLE", "#{Address.latitude}", /^-?\d\d?\.\d/],
  ["DECIMAL(5, 2)", "#{Commerce.price '5','6'}", /^[56]\.\d\d$/],
  ["INT", "#{Address.buildingNumber}", /^\d+$/],
  ["BIGINT", "#{number.digits '3'}", /^\d{1,3}$/],
  ["STRING", "#{bothify '??-##','true'}", /^[A-Z]{2}-\d\d$/],
])("faker fills a %s from %s", (type, expression, pattern) => {
  const options = { connector: "faker", ...FEW, "fields.v.expression": expression };
  const values = select(`v ${type}`, options, "SELECT CAST(v AS STRING) AS v FROM t").table.array("v");
  expect(values).toEqual(Array(50).fill(expect.stringMatching(pattern)));
});

test("faker passes over an option that it has no use for, with a note", () => {
  expect(select(COLUMNS, { ...FAKER, "fields.gone.expression": "x" }).notes.join()).toContain(
    "no use for 'fields.gone.expression'",
  );
});

test("a lookup in a faker table finds one row, with the key that was asked for", () => {
  const query = `CREATE TABLE orders (n INT, p AS PROCTIME()) WITH ('connector' = 'kafka'); INSERT INTO orders VALUES (70), (80);
    SELECT t.n, t.s FROM orders JOIN t FOR SYSTEM_TIME AS OF orders.p ON t.n = orders.n`;
  const s = expect.stringMatching(/^id-/);
  expect(select(COLUMNS, FAKER, query).table.objects()).toEqual([
    { n: 70, s },
    { n: 80, s },
  ]);
});
