import { SqlError } from "../../error.js";
import type { Span } from "../../syntax/ast.js";
import { typeOf, type SqlType } from "../../types.js";
import { anyNullable, withNullable } from "../apply.js";
import { BIGINT, DOUBLE, INT, overload, STRING, type Family, type Site } from "../builtin.js";
import { cast } from "../cast.js";
import type { Compiled, Runtime } from "../compiled.js";
import { JavaRandom } from "../java-random.js";

const NOW: Compiled = {
  type: typeOf("TIMESTAMP_LTZ", false, { precision: 3 }),
  evaluate: (_, { nowMs }) => Math.floor(nowMs),
};

const nowAs = (type: SqlType) => overload("", ({ zone, span }) => cast(NOW, type, zone, span));

function currentWatermark({ args: [time], span }: Site): Compiled {
  if (!time.rowtime) {
    throw new SqlError(
      "CURRENT_WATERMARK takes an event-time attribute: the column named in WATERMARK FOR, with nothing computed from it.",
      span,
    );
  }
  return {
    type: withNullable(time.type, true),
    evaluate: (_, { watermark }) => (watermark === -Infinity ? null : watermark),
  };
}

function checkedBound(bound: number, span: Span): number {
  if (bound < 1) throw new SqlError(`RAND_INTEGER needs a bound above 0. It is ${bound}.`, span);
  return bound;
}

function randomInteger({ args: [bound], span }: Site): Compiled {
  return {
    type: withNullable(INT, bound.type.nullable),
    evaluate(element, runtime) {
      const limit = bound.evaluate(element, runtime) as number | null;
      return limit === null ? null : runtime.random.int(0, checkedBound(limit, span) - 1);
    },
  };
}

/** A constant seed starts one sequence for each subtask. Any other starts a new one for each row. */
function seeded({ args, span }: Site): Compiled {
  const sequences = new Map<Runtime["random"], JavaRandom>();
  return {
    type: withNullable(args.length > 1 ? INT : DOUBLE, anyNullable(args)),
    evaluate(element, runtime) {
      const [seed, bound] = args.map((arg) => arg.evaluate(element, runtime) as number | null);
      if (seed === null || bound === null) return null;
      const random = sequences.get(runtime.random) ?? new JavaRandom(seed);
      if (args[0].constant) sequences.set(runtime.random, random);
      return args.length > 1 ? random.nextInt(checkedBound(bound, span)) : random.nextDouble();
    },
  };
}

/** Functions of the clock, the watermark and chance. */
export const RUNTIME: Family = {
  CURRENT_WATERMARK: overload("any", currentWatermark),
  "NOW|CURRENT_TIMESTAMP|CURRENT_ROW_TIMESTAMP|PROCTIME": overload("", () => NOW),
  LOCALTIMESTAMP: nowAs(typeOf("TIMESTAMP", false, { precision: 3 })),
  CURRENT_DATE: nowAs(typeOf("DATE", false)),
  "CURRENT_TIME|LOCALTIME": nowAs(typeOf("TIME", false, { precision: 0 })),
  UNIX_TIMESTAMP: overload("", (): Compiled => ({
    type: BIGINT,
    evaluate: (_, { nowMs }) => Math.floor(nowMs / 1000),
  })),
  RAND: [
    overload("", (): Compiled => ({ type: DOUBLE, evaluate: (_, { random }) => random.next() })),
    overload("integer", seeded),
  ],
  RAND_INTEGER: [overload("integer", randomInteger), overload("integer, integer", seeded)],
  UUID: overload("", (): Compiled => ({
    type: STRING,
    evaluate: (_, { random }) =>
      "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx".replace(/[xy]/g, (digit) =>
        (digit === "x" ? random.int(0, 15) : random.int(8, 11)).toString(16),
      ),
  })),
};
