import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";
import { counts, paired, play, START, table } from "../../../support/joined-job.js";

const SINKS = "CREATE TABLE x (n BIGINT) WITH ('connector' = 'print'); CREATE TABLE y LIKE x;";

test("a query behind an interval join names the join, and how far its sources have to go", () => {
  expect(play(`${paired("'1' HOUR")} ${counts("paired")}`, 300).waiting).toBe(
    "Waiting for the watermark to reach 2024-12-08 00:00:09.999 UTC, in the 10s tumbling window on paired. It is at " +
      "2024-12-07 23:04:58.000 UTC, 55m 11.999s short. The interval join of orders AS o and payments AS p in paired " +
      "holds the watermark back by 1h. So the watermark of `orders` has to reach 2024-12-08 01:00:09.999 UTC. " +
      "It is held back by partition 0 of `orders`, which needs a newer row.",
  );
});

test("of a join's two inputs, the one that is behind is named", () => {
  const { waiting } = play(
    `${paired("'5' SECOND")} ${counts("paired")}`,
    60,
    (name, at) => name === "orders" || at < 5,
  );
  expect(waiting).toMatch(/held back by partition 0 of `payments`/);
});

test("an INSERT says what it waits for, until it has written a row", () => {
  const script = `${SINKS} INSERT INTO x ${counts("orders")}`;
  expect(play(script, 5).waiting).toMatch(
    /^Waiting .* in the 10s tumbling window on orders\..*partition 0 of `orders`/,
  );
  expect(play(script, 15).waiting).toBeNull();
  expect(play("INSERT INTO orders VALUES (1, TIMESTAMP '2024-01-01 00:00:00')", 0).waiting).toBeNull();
});

test("a statement set answers for each INSERT that is silent, and for no other", () => {
  const script = `${SINKS} EXECUTE STATEMENT SET BEGIN
    INSERT INTO x ${counts("orders")}; INSERT INTO y ${counts("payments")}; END;`;
  const feeds = (name, second) => name === "orders" || second < 3;
  expect(play(script, 5, feeds).waiting.split("\n")).toEqual([
    expect.stringMatching(/^Insert into x: .*`orders`/),
    expect.stringMatching(/^Insert into y: .*`payments`/),
  ]);
  expect(play(script, 30, feeds).waiting).toMatch(/^Insert into y: [^\n]*`payments`[^\n]*$/);
});

function withRows(settings, ...seconds) {
  const session = sql.session({ start: START });
  const query = session.execute(`${settings} ${counts("t")}`);
  for (const second of seconds) session.bind("t", [{ id: 1, ts: START + second * 1000 }]);
  return { session, query };
}

test.each([
  ["the next emission", table("t"), 200],
  ["a slow emission", `SET 'pipeline.auto-watermark-interval' = '30 s'; ${table("t")}`, 30_000],
  [
    "an idle timeout",
    `SET 'table.exec.source.idle-timeout' = '5 s'; ${table("t", "DISTRIBUTED BY (id) INTO 3 BUCKETS")}`,
    5200,
  ],
])("where only %s is lacking, the clock has to move, and by just as much as it says", (_, settings, waitMs) => {
  const { session, query } = withRows(settings, 1, 60);
  const [, advance] = /Only the clock has to move.*session\.advance\("(.+)"\)/.exec(query.waiting);
  expect(query.waiting).not.toMatch(/newer row/);
  session.advance(advance);
  expect([session.now - START, query.table.numRows()]).toEqual([waitMs, 1]);
  expect(query.changelog.get("emittedAt", 0)).toBe(session.now);
});

test("an idle timeout is not said to be enough where no row is new enough", () => {
  const settings = `SET 'table.exec.source.idle-timeout' = '5 s'; ${table("t", "DISTRIBUTED BY (id) INTO 3 BUCKETS")}`;
  expect(withRows(settings, 1, 2).query.waiting).toMatch(/has had no row\. It will go idle, and even then a newer row/);
});

test("where nothing waits for a watermark, it says where the rows end", () => {
  expect(play("SELECT * FROM orders WHERE id < 0", 3).waiting).toBe(
    "Waiting for more rows: 3 were read and none has led to a result. None has come out of the filter on orders.",
  );
  expect(play(`${paired("'1' HOUR")} SELECT * FROM paired`, 3, (name) => name === "orders").waiting).toMatch(
    /None has come out of the interval join.*Waiting for rows in `payments`, which is empty/,
  );
});
