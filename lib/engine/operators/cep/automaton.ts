import type { Quantifier } from "../../../plan/match-node.js";

/** Where a partial match stands. SQL's patterns skip no rows, so of Flink's edges there are only TAKE and PROCEED. */
export interface Position {
  /** The variable that may take the next row. */
  readonly variable: number;
  /** Where taking it leads. */
  afterTake: Position | "end";
  /** Where the row may be tried as well, if the variable needs no more rows. */
  readonly proceed?: Position | "end";
  /** The greedy variable before this one. A row that it accepts gets no further than here. */
  yieldsTo?: number;
}

/** The first position of a pattern that takes at least one row: Flink's NFACompiler. */
export function compilePattern(pattern: readonly Quantifier[]): Position {
  let next: Position | "end" = "end";
  for (let variable = pattern.length - 1; variable >= 0; variable--)
    next = compileVariable(variable, pattern[variable], next);
  return next as Position;
}

function compileVariable(variable: number, quantifier: Quantifier, next: Position | "end"): Position {
  const { min, max } = quantifier;
  const needed = Math.max(min, 1);
  // This holds even once a bounded variable has all the rows that it may take, so such a match is lost in Flink too.
  if (isGreedy(quantifier) && next !== "end") next.yieldsTo = variable;

  let rest = next;
  if (max === Infinity) {
    const loop: Position = { variable, afterTake: next, proceed: next };
    loop.afterTake = loop;
    rest = loop;
  } else {
    for (let rows = needed; rows < max; rows++) rest = { variable, afterTake: rest, proceed: next };
  }
  for (let rows = 1; rows < needed; rows++) rest = { variable, afterTake: rest };
  return { variable, afterTake: rest, proceed: min === 0 ? next : undefined };
}

/** To Flink, `?` and a fixed count are neither greedy nor reluctant. */
export function isGreedy({ min, max, reluctant }: Quantifier): boolean {
  return !reluctant && max > Math.max(min, 1);
}
