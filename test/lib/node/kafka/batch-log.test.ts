import { expect, test } from "vitest";
import { BatchLog } from "../../../../lib/node/kafka/batch-log.js";

function logger() {
  const log = new BatchLog();
  return (nowMs: number, bytes: number, records: number) => {
    log.add(0, [{ firstOffset: 0, bytes, records }]);
    return log.take(nowMs).flatMap((event) => event.bytes);
  };
}

test("the first sizes are due at once, and later ones after five seconds, 16 KiB or at the end", () => {
  const add = logger();
  expect(add(0, 100, 1)).toEqual([100]);
  expect(add(4999, 101, 1)).toEqual([]);
  expect(add(5000, 102, 1)).toEqual([101, 102]);
  expect(add(5001, 16_384, 70)).toEqual([16_384]);
  expect(add(5002, 103, 1)).toEqual([]);
  expect(add(Infinity, 104, 1)).toEqual([103, 104]);
});

test("a marker that comes first does not hold back the size of the first record", () => {
  const add = logger();
  add(0, 78, 0);
  expect(add(1, 100, 1)).toEqual([100]);
});
