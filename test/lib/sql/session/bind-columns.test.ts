import { expect, test } from "vitest";
import { parseCapture, sql } from "../../../../lib/index.js";
import { kafkaTable, kcat, NIGHT } from "../../../support/dumps.js";

test("a capture's nested fields are bound as rows, maps and text", async () => {
  const value = { meta: { ms: NIGHT, by: { name: "a" } }, tags: { x: 1 }, body: { n: 1 }, items: [{ n: 2 }] };
  const session = sql.session();
  session.execute(
    kafkaTable(
      "t",
      "meta ROW<ms BIGINT, `by` ROW<name STRING>>, tags MAP<STRING, INT>, body STRING, items ARRAY<ROW<n INT>>",
    ),
  );
  session.bind("t", await parseCapture(kcat("t", [{ value }])));
  expect(session.execute("SELECT * FROM t").table.objects()).toEqual([
    { ...value, tags: new Map([["x", 1]]), body: '{"n":1}' },
  ]);
});

test("a table of changes takes each row's kind from op", () => {
  const session = sql.session();
  session.execute(kafkaTable("t", "n INT", { format: "debezium-json" }));
  session.bind("t", [{ n: 1 }, { n: 2, op: "+I" }, { n: 1, op: "-D" }]);
  expect(session.execute("SELECT * FROM t").table.objects()).toEqual([{ n: 2 }]);
});
