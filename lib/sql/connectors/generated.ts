import { deriveSeed, SeededRandom, type Random } from "../../engine/log/random.js";
import { numberOption } from "../catalog/options.js";
import type { Option } from "../syntax/ast.js";
import type { Envelope, Topic } from "./topic.js";

export type MakeValue = (random: Random, index: number, nowMs: number) => unknown;

/** Of an ARRAY, a MAP or a MULTISET. */
export const MAX_ELEMENTS = 1000;

/** A connector that makes rows up. Each query that reads it gets rows of its own, from the moment it starts. */
export interface RowGenerator {
  readonly rate: number;
  readonly total: number;
  readonly columns: ReadonlyMap<string, MakeValue>;
  readonly notes: readonly string[];
}

/** Stores nothing: a record is a function of its position. Each subtask's share counts as a partition. */
export class GeneratedTopic implements Topic {
  readonly continuous = false;
  readonly nextVisibleMs = Infinity;
  readonly total: number;

  /** It goes on after the `made` rows that there were before a savepoint. */
  constructor(
    private readonly generator: RowGenerator,
    readonly partitions: number,
    private readonly startMs: number,
    private readonly seed: number,
    readonly made = 0,
  ) {
    this.total = Math.max(0, generator.total - made);
  }

  lengthAt(timeMs: number): number {
    return Math.min(this.total, Math.ceil(((timeMs - this.startMs + 1) * this.generator.rate) / 1000));
  }

  envelope(position: number): Envelope {
    const timeMs = this.timeOf(position);
    const [partition, offset] = [position % this.partitions, Math.floor(position / this.partitions)];
    return { partition, offset, timestamp: timeMs, arrivalMs: timeMs, visibleMs: timeMs };
  }

  column(name: string): (position: number) => unknown {
    const make = this.generator.columns.get(name);
    const random = new SeededRandom(deriveSeed(this.seed, `column ${name}`));
    return (position) => {
      const index = this.made + position;
      return make?.(random.at(index), index, this.timeOf(position)) ?? null;
    };
  }

  /** The same rows, made one for each lookup by these columns. */
  answers(keys: readonly string[]): Answers {
    return new Answers(this.generator, this.seed, keys);
  }

  protected timeOf(position: number): number {
    return this.startMs + Math.floor((position * 1000) / this.generator.rate);
  }
}

/** It knows only the row of the latest lookup. */
class Answers extends GeneratedTopic {
  private position = -1;
  private values: readonly unknown[] = [];
  private timeMs = 0;

  constructor(
    generator: RowGenerator,
    seed: number,
    private readonly keys: readonly string[],
  ) {
    super(generator, 1, 0, seed);
  }

  /** Returns the position of a new row that has these values for the keys. */
  ask(values: readonly unknown[], timeMs: number): number {
    this.values = values;
    this.timeMs = timeMs;
    this.position++;
    return this.position;
  }

  override column(name: string): (position: number) => unknown {
    const at = this.keys.indexOf(name);
    return at < 0 ? super.column(name) : () => this.values[at];
  }

  protected override timeOf(): number {
    return this.timeMs;
  }
}

export function withNulls(make: MakeValue, nullRate: Option | undefined): MakeValue {
  const share = numberOption(nullRate, 0, 0, false);
  return share === 0 ? make : (random, index, nowMs) => (random.next() < share ? null : make(random, index, nowMs));
}
