import { expect, test } from "vitest";
import { StoredTopic, type Topic } from "../../../../lib/sql/connectors/topic.js";

const message = (n: number, visibleMs: number, more = {}) => ({
  values: { n },
  partition: 0,
  timestamp: 0,
  arrivalMs: 0,
  visibleMs,
  ...more,
});
const visible = (topic: Topic, timeMs: number) =>
  Array.from({ length: topic.lengthAt(timeMs) }, (_, at) => [topic.column("n")(at), topic.envelope(at).offset]);

test("records appear in the order they become visible, and offsets go on from a given one", () => {
  const topic = new StoredTopic("t", 1);
  [message(1, 30), message(2, 10, { offset: 41 }), message(3, 10)].forEach((one) => topic.write(one));
  expect(visible(topic, 10)).toEqual([
    [2, 41],
    [3, 42],
  ]);
  expect(topic.nextVisibleMs).toBe(30);
});

test("only a transaction's records can be read before they are visible", () => {
  const topic = new StoredTopic("t", 1);
  [message(1, 60, { transaction: { commitMs: 60, showsUncommitted: true } }), message(2, 60)].forEach((one) =>
    topic.write(one),
  );
  expect(visible(topic, 0)).toEqual([]);
  expect(visible(topic.uncommitted, 0)).toEqual([[1, 0]]);
});

test("a transaction may commit early, and one that is aborted shows only to a reader of uncommitted records", () => {
  const topic = new StoredTopic("t", 1);
  const transactions = [60, 90].map((commitMs) => ({ commitMs, showsUncommitted: true }));
  transactions.forEach((transaction, i) => topic.write(message(i, 0, { transaction })));
  expect(topic.nextVisibleMs).toBe(60);
  topic.reschedule([transactions[1]], 10);
  topic.reschedule([transactions[0]], Infinity);
  expect([visible(topic, 100), topic.size]).toEqual([[[1, 0]], 1]);
  expect(topic.uncommitted.lengthAt(100)).toBe(2);
});
