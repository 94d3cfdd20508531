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
