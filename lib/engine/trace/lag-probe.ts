import { FINAL_WATERMARK, NO_WATERMARK, type Clock } from "../watermarks/generator.js";
import { dissect, rank, type Holder, type Ranking } from "./anatomy.js";
import { stored } from "./record-trace.js";
import { SampleTrace, type WriteSample } from "./sample-trace.js";

export const LAG_FIELDS = [
  "processingTime",
  "watermark",
  "eventTimeLag",
  "processingLag",
  "consumerLag",
  "heldBy",
  "heldBySource",
  "heldBySubtask",
  "skew",
  "strategy",
  "emission",
] as const;

export const MAX_LAG_SAMPLES = 2 ** 18;

/** What the probe needs to know of a source. */
export interface Consumption {
  /** The highest event time read. */
  readonly highest: number;
  /** Records that became visible before now and have not been read. */
  unread(): number;
}

/** A source or an assigner. */
export interface WatermarkMaker {
  readonly holders: readonly Holder[];
}

/** Measures the lag at the operator. */
export class LagProbe {
  readonly trace = new SampleTrace(LAG_FIELDS.length, MAX_LAG_SAMPLES);
  private sources: readonly Consumption[] = [];
  private makers: readonly WatermarkMaker[] = [];
  private holders: readonly Holder[] = [];
  private watermark = NO_WATERMARK;
  private lastSampleMs = -Infinity;
  private lastLag = NaN;
  /** Ranking takes a pass over all partitions, so the samples of one emission share it where they can. */
  private ranking: Ranking | null = null;
  private sharesRanking = false;
  private emissionKeepsRanking?: boolean;

  constructor(private readonly clock: Clock) {}

  /** Starts on a job that has just been built, and so has no watermark. */
  follow(sources: readonly Consumption[], makers: readonly WatermarkMaker[]): void {
    this.sources = sources;
    this.makers = makers;
    this.watermark = NO_WATERMARK;
    this.onHoldersChange();
    this.sample();
  }

  onHoldersChange(): void {
    this.holders = this.makers.flatMap(({ holders }) => holders);
    this.emissionKeepsRanking = undefined;
    this.onStateChange();
  }

  /** Takes the peak just before the watermark moves, and the trough just after. */
  onWatermark(watermark: number): void {
    this.sample();
    // The end of a bounded stream is no lag: the table stops at the last real watermark.
    if (watermark === FINAL_WATERMARK) return;
    this.watermark = watermark;
    this.sample();
  }

  /** A partition or subtask went idle, woke, paused or resumed, so the next sample may name another holder. */
  onStateChange(): void {
    this.lastSampleMs = -Infinity;
    this.ranking = null;
  }

  /** Before a source's periodic emission. Built-in generators only send what they already warranted. */
  beforeEmission(): void {
    this.emissionKeepsRanking ??= this.holders.every(
      ({ partition, generator }) => partition !== null && !generator.needsEvents,
    );
    this.sharesRanking = this.emissionKeepsRanking;
    this.ranking = null;
    this.sample();
  }

  afterEmission(): void {
    this.sample();
    this.sharesRanking = false;
  }

  /** Takes a sample, unless it would repeat the last one. */
  sample(): void {
    const lag = finite(this.highest() - this.watermark);
    if (this.clock.nowMs === this.lastSampleMs && Object.is(lag, this.lastLag)) return;
    this.lastSampleMs = this.clock.nowMs;
    this.lastLag = lag;
    // No watermark counts as the lowest lag, so that thinning keeps both it and the highest real one.
    this.trace.offer(Number.isNaN(lag) ? -Infinity : lag, this.write);
  }

  columns(): Float64Array[] {
    return this.trace.columns(this.write);
  }

  private highest(): number {
    let highest = -Infinity;
    for (const source of this.sources) highest = Math.max(highest, source.highest);
    return highest;
  }

  private readonly write: WriteSample = (values, at) => {
    const { watermark } = this;
    const { nowMs } = this.clock;
    const highest = this.highest();
    if (!this.sharesRanking || !this.ranking) this.ranking = rank(this.holders);
    const { holder, measured, warranted } = this.ranking;
    const measuredHighest = measured ? measured.progress.highest[measured.slot] : NaN;
    const { skew, strategy, emission } = dissect(highest, watermark, measuredHighest, warranted);
    values[at++] = nowMs;
    values[at++] = stored(watermark);
    values[at++] = finite(highest - watermark);
    values[at++] = finite(nowMs - watermark);
    values[at++] = this.sources.reduce((sum, source) => sum + source.unread(), 0);
    values[at++] = holder?.partition ?? NaN;
    values[at++] = holder?.source ?? NaN;
    values[at++] = holder?.subtask ?? NaN;
    values[at++] = skew;
    values[at++] = strategy;
    values[at] = emission;
  };
}

function finite(value: number): number {
  return Number.isFinite(value) ? value : NaN;
}
