import type { SqlType } from "../types.js";
import type { Accumulator } from "./accumulators.js";
import type { Compiled } from "./compiled.js";

export interface AggregateFunction {
  readonly type: SqlType;
  readonly accumulator: Accumulator;
  /** Takes the accumulator's place when rows may be taken back. */
  readonly retractable?: Accumulator;
  readonly seesNull?: boolean;
  /** What the accumulator is given, if that is not the first argument. */
  readonly argument?: Compiled;
}
