import { FINAL_WATERMARK, type Progress, type WatermarkGenerator } from "../watermarks/generator.js";

/** Something that can hold the operator's watermark back: a partition, or a subtask that has none. */
export interface Holder {
  readonly source: number;
  readonly partition: number | null;
  readonly subtask: number;
  /** What it last emitted. */
  readonly status: { readonly watermark: number; readonly idle: boolean; readonly paused?: boolean };
  /** What its subtask last sent. */
  readonly subtaskOutput: { readonly watermark: number; readonly idle: boolean };
  readonly generator: WatermarkGenerator;
  readonly progress: Progress;
  readonly slot: number;
}

export interface Anatomy {
  readonly skew: number;
  readonly strategy: number;
  readonly emission: number;
}

/** The active holder that warrants the lowest watermark, and the partition whose lag is taken apart. */
export interface Ranking {
  readonly holder: Holder | null;
  readonly measured: Holder | null;
  /** The watermark that `measured` warrants. */
  readonly warranted: number;
}

/** What a holder would emit now. If its generator cannot say, or says less, it is what it last emitted. */
export function warrantedBy({ generator, status }: Holder): number {
  const estimate = generator.warranted();
  return estimate >= status.watermark ? estimate : status.watermark;
}

export function rank(holders: readonly Holder[]): Ranking {
  let lowest: Holder | null = null;
  let lowestWarranted = Infinity;
  let leader: Holder | null = null;
  let leaderWarranted = -Infinity;
  for (let at = 0; at < holders.length; at++) {
    const holder = holders[at];
    const warranted = warrantedBy(holder);
    if (!holder.status.idle && warranted < lowestWarranted) {
      lowest = holder;
      lowestWarranted = warranted;
    }
    if (warranted > leaderWarranted && warranted !== FINAL_WATERMARK) {
      leader = holder;
      leaderWarranted = warranted;
    }
  }
  // With everything idle nothing holds the watermark back, and the lag left is that of the partition furthest ahead.
  return { holder: lowest, measured: lowest ?? leader, warranted: lowest ? lowestWarranted : leaderWarranted };
}

/**
 * Splits `highest - watermark` by cause. `emission` is what emitting right now would gain, `strategy` is the holder's
 * own delay, and `skew` is how far the holder trails the highest event time. A holder that woke behind the watermark
 * explains only the lag there is.
 */
export function dissect(highest: number, watermark: number, holderHighest: number, warranted: number): Anatomy {
  const lag = highest - watermark;
  if (!Number.isFinite(lag)) return { skew: NaN, strategy: NaN, emission: NaN };
  const emission = Math.max(0, Math.min(warranted, highest) - watermark);
  const own = holderHighest - warranted;
  const strategy = Number.isFinite(own) ? Math.min(own, lag - emission) : Math.min(0, lag);
  return { skew: lag - emission - strategy, strategy, emission };
}
