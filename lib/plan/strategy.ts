import type { Element } from "./element.js";

/** A watermark strategy. `undefined` takes the platform's default and `null` switches the feature off. */
export interface StrategySpec {
  readonly generator: GeneratorKind;
  readonly emission: Emission;
  /** Flink's `pipeline.auto-watermark-interval`. Idleness is checked on it, whatever the emission. */
  readonly intervalMs: number;
  readonly idleness?: Idleness | null;
  readonly alignment?: Alignment | null;
}

export type GeneratorKind =
  | { readonly kind: "none" }
  /** The highest event time minus the bound; the DataStream strategy takes off one more millisecond, SQL does not. */
  | {
      readonly kind: "bounded";
      readonly boundMs: number;
      readonly dialect: "datastream" | "sql";
      /** Set if the user chose no bound, and this is what Confluent's SOURCE_WATERMARK() stands for. */
      readonly sourceWatermark?: true;
    }
  /** The highest value so far of a SQL WATERMARK expression that is not a plain bound. */
  | {
      readonly kind: "expression";
      readonly text: string;
      readonly evaluate: (element: Element, nowMs: number) => number | null;
    }
  /** If it is `dated`, a run replaces it with the SOURCE_WATERMARK() of its platform and its start. */
  | ({ readonly kind: "source"; readonly dated?: true } & AdaptiveBound)
  | { readonly kind: "custom"; readonly create: (context: GeneratorContext) => CustomGenerator };

/** The parameters of the SOURCE_WATERMARK() that Confluent had until March 2026. */
export interface AdaptiveBound {
  readonly quantile: number;
  readonly sampleSize: number;
  readonly minMs: number;
  readonly maxMs: number;
  /** The margin that applies until a partition has had more than `records`, in rising order of `records`. */
  readonly warmUp: readonly { readonly records: number; readonly marginMs: number }[];
}

export type Emission =
  | { readonly kind: "periodic" }
  | { readonly kind: "on-event" }
  | { readonly kind: "event-time"; readonly everyMs: number };

/** The timeout is the job's age times `growth`, held between `minMs` and `maxMs`. A fixed one has both equal. */
export interface Idleness {
  readonly minMs: number;
  readonly maxMs: number;
  readonly growth: number;
  /** Set if a partition that goes idle first emits its highest event time as a watermark. */
  readonly forwards?: true;
}

export interface Alignment {
  readonly maxDriftMs: number;
  readonly group: string;
  readonly updateIntervalMs: number;
  /** Flink's `pipeline.watermark-alignment.buffer-size`. */
  readonly bufferSize?: number;
}

/** Flink's WatermarkOutput. */
export interface WatermarkOutput {
  /** A watermark at or below the last one does not move it, but still marks the partition active. */
  emitWatermark(watermark: number): void;
  markIdle(): void;
  markActive(): void;
}

export interface GeneratorContext {
  /** `null` for the generator Flink gives each subtask besides its partitions' own. That one sees no records. */
  readonly partition: number | null;
  /** The virtual clock, in place of `Date.now()`. */
  now(): number;
}

export interface CustomGenerator {
  onEvent(element: Element, output: WatermarkOutput): void;
  onPeriodicEmit(output: WatermarkOutput): void;
}

export const DEFAULT_INTERVAL_MS = 200;

export const DEFAULT_UPDATE_INTERVAL_MS = 1000;

const WEEK_MS = 7 * 86_400_000;

/** As Confluent documented it in December 2024. */
export const SOURCE_WATERMARK: AdaptiveBound = {
  quantile: 0.95,
  sampleSize: 5000,
  minMs: 50,
  maxMs: WEEK_MS,
  warmUp: [
    { records: 250, marginMs: WEEK_MS },
    { records: 500, marginMs: 30_000 },
    { records: 750, marginMs: 10_000 },
    { records: 1000, marginMs: 1000 },
  ],
};

export const DATED_SOURCE_WATERMARK: GeneratorKind = { kind: "source", dated: true, ...SOURCE_WATERMARK };

export function periodicStrategy(generator: GeneratorKind): StrategySpec {
  return { generator, emission: { kind: "periodic" }, intervalMs: DEFAULT_INTERVAL_MS };
}

export function fixedIdleness(timeoutMs: number): Idleness {
  return { minMs: timeoutMs, maxMs: timeoutMs, growth: 0 };
}
