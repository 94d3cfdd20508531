import type { Traffic } from "./traffic.js";

export const IS_LONG = process.env.FIELD === "long";

const EVEN = { seed: 1, weights: [1, 1, 1, 1, 1, 1] };
const SPARSE = { seed: 3, weights: [333, 333, 333, 1] };

interface Sizes {
  /** The backlog of the backfills, and the pace that holds them. Without one they read as fast as they can. */
  even: Traffic;
  evenPace?: number;
  /** A backlog like it, which is written with lz4. */
  compressed: Traffic;
  /** The backlog of the jobs with an idle timeout. At their pace, a fetch lasts longer than the timeout. */
  sparse: Traffic;
  sparsePace: number;
  idleMs: number;
  /** The watermark interval of the jobs that restart. */
  restartIntervalMs: number;
}

// Large records make a fetch of 1 MiB short, so a few thousand go through several fetches at a pace that costs nothing.
const SHORT: Sizes = {
  even: { ...EVEN, count: 15_000, spanMs: 650_000, bytes: 2000 },
  evenPace: 300,
  compressed: { ...EVEN, count: 7500, spanMs: 650_000, bytes: 4000, noise: 0.5 },
  // Idle clocks run until the first fetch comes, however long that takes. So the first fetches hold nothing to lose.
  sparse: { ...SPARSE, count: 2200, burst: 900, spanMs: 216_000, bytes: 4000 },
  sparsePace: 40,
  idleMs: 4000,
  // Long enough that the first tick seldom falls within the catching up, which would widen the range.
  restartIntervalMs: 2000,
};

const LONG: Sizes = {
  even: { ...EVEN, count: 500_000, spanMs: 3 * 3_600_000 },
  compressed: { ...EVEN, count: 500_000, spanMs: 3 * 3_600_000 },
  sparse: { ...SPARSE, count: 100_000, spanMs: 3_600_000 },
  sparsePace: 1980,
  idleMs: 1000,
  restartIntervalMs: 200,
};

export const SIZES = IS_LONG ? LONG : SHORT;
