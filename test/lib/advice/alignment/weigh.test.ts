import { expect, test } from "vitest";
import { weighAlignment } from "../../../../lib/advice/alignment/weigh.js";
import { SeededRandom } from "../../../../lib/engine/log/random.js";
import { boundedOutOfOrderness, explain, stream, tumble, tune } from "../../../../lib/index.js";
import { toExecution } from "../../../../lib/stream/run.js";
import { formatDuration } from "../../../../lib/time/format.js";

const START = Date.parse("2024-12-08T00:00:00Z");
const bounded = boundedOutOfOrderness("1s");
// Flink 1.20 pauses a partition at once, so a drift shows its full effect and its full cost.
const OLDER = { flinkVersion: "1.20" } as const;
const weigh = (job) => weighAlignment(job.plan, toExecution(OLDER));
const bytesOf = (run) => Math.max(...run.operators.array("peakStateBytes"));

/** Partition 0 has one in `every`, and its event times trail by `behindMs`. */
function topic({ length = 2400, every = 2, behindMs = 0, pad = 0, stepMs = 1000, silentFrom = Infinity } = {}) {
  const rows = Array.from({ length }, (_, i) => {
    const p = i % every === 0 && i < silentFrom ? 0 : 1;
    return { at: START + i * stepMs, t: START + i * stepMs - (p === 0 ? behindMs : 0), p, pad: "x".repeat(pad) };
  });
  return stream.from(rows, { eventTime: "t", arrivalTime: "at", partition: "p" });
}

test("the bytes of the advice are those of runs with and without the drift", () => {
  const job = (strategy) => topic({ behindMs: 600_000 }).read({ throughput: 3 }).watermark(strategy).sort();
  const { advice, summary } = weigh(job(bounded));
  expect(advice.stateBytesWithout).toBe(bytesOf(job(bounded).run(OLDER)));
  expect(advice.stateBytes).toBe(bytesOf(job(bounded.withAlignment({ maxDrift: advice.maxDrift })).run(OLDER)));
  expect(advice.stateBytes).toBeLessThan(advice.stateBytesWithout / 4);
  expect(summary).toMatch(/cuts the peak state from [\d.]+ kB to [\d.]+ k?B, and catching up takes no longer/);
});

test("the same slower backfill is worth it for large records, and not for a count", () => {
  const source = topic({ every: 10, pad: 2000, stepMs: 80_000 }).read({
    backlog: "10d",
    throughput: 100,
    fetchSize: 5,
  });
  const { advice } = weigh(source.watermark(bounded).sort());
  expect(advice.catchUp).toBeGreaterThan(1.25 * advice.catchUpWithout);
  expect(advice.catchUp).toBeLessThanOrEqual(2 * advice.catchUpWithout);
  expect(weigh(source.watermark(bounded).window(tumble("10s")))).toEqual({
    advice: null,
    summary: expect.stringMatching(/^Alignment is not worth it: a drift of 1h .* would take .* instead of 24s/),
  });
});

test("alignment is no cure for a silent partition, though it would keep the state small", () => {
  expect(weigh(topic({ silentFrom: 100 }).watermark(bounded).sort()).advice).toBeNull();
});

test("explain and tune give the same drift, or none, on random jobs", { timeout: 60_000 }, () => {
  const seen = { advised: 0, refused: 0 };
  for (let seed = 1; seed <= 24; seed++) {
    const random = new SeededRandom(seed);
    const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
    const isBackfill = pick([true, false]);
    const source = topic({
      length: 1200,
      every: pick([2, 5, 10]),
      behindMs: isBackfill ? 0 : pick([40_000, 200_000]),
      pad: pick([0, 500]),
    });
    const read = isBackfill
      ? { backlog: pick(["all", "1h", "1h"]), throughput: pick([10, 20, 200]), fetchSize: pick([10, 10, 300]) }
      : { throughput: 3 };
    const marked = source.read(read as any).watermark(bounded);
    const job = pick([marked.sort(), marked.window(tumble("10s")), marked.window(tumble("1h"))]);

    const options = pick([{}, OLDER]);
    const { alignment } = tune(job, { maxLate: 0.01 }, options);
    const findings = explain(job.run(options));
    const offered = findings.flatMap(({ fix }) => (fix?.setting.startsWith("alignment") ? fix.setting : []));
    const wanted = alignment ? [`alignment to a drift of ${formatDuration(alignment.maxDrift)}`] : [];
    expect([...new Set(offered)], `seed ${seed}`).toEqual(wanted);
    seen[alignment ? "advised" : "refused"]++;
  }
  expect(Math.min(seen.advised, seen.refused)).toBeGreaterThanOrEqual(6);
});
