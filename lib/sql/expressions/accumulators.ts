import { compareValues, keyOf } from "./values.js";

/** Folds one column. `add`, `retract` and `merge` return the state, and may change the one they were given first. */
export interface Accumulator<State = unknown> {
  create(): State;
  add(state: State, value: unknown): State;
  retract(state: State, value: unknown): State;
  merge(a: State, b: State): State;
  result(state: State): unknown;
}

export const counting: Accumulator<number> = {
  create: () => 0,
  add: (count) => count + 1,
  retract: (count) => count - 1,
  merge: (a, b) => a + b,
  result: (count) => count,
};

export interface Sums {
  count: number;
  sum: number;
  squares: number;
}

/** `settle` rounds each partial sum, so that a DECIMAL's does not drift. */
export function summing(settle: (sum: number) => number, finish: (sums: Sums) => unknown): Accumulator<Sums> {
  const change = (sums: Sums, count: number, sum: number, squares: number) => {
    sums.count += count;
    sums.sum = settle(sums.sum + sum);
    sums.squares += squares;
    return sums;
  };
  return {
    create: () => ({ count: 0, sum: 0, squares: 0 }),
    add: (sums, value: number) => change(sums, 1, value, value * value),
    retract: (sums, value: number) => change(sums, -1, -value, -value * value),
    merge: (a, b) => change(a, b.count, b.sum, b.squares),
    result: (sums) => (sums.count === 0 ? null : finish(sums)),
  };
}

/** Keeps one value, and so cannot retract. */
export function keeping(pick: (kept: unknown, next: unknown) => unknown): Accumulator {
  const add = (kept: unknown, next: unknown) => (kept === null ? next : next === null ? kept : pick(kept, next));
  return {
    create: () => null,
    add,
    merge: add,
    retract() {
      throw new Error("This aggregate was compiled for rows that are never taken back.");
    },
    result: (kept) => kept,
  };
}

/** Keeps every value, in order of arrival. */
export function listing(finish: (values: unknown[]) => unknown): Accumulator<unknown[]> {
  return {
    create: () => [],
    add: (values, value) => (values.push(value), values),
    retract(values, value) {
      const at = values.findIndex((one) => compareValues(one, value) === 0);
      if (at >= 0) values.splice(at, 1);
      return values;
    },
    merge: (a, b) => a.concat(b),
    result: (values) => (values.length === 0 ? null : finish(values)),
  };
}

export interface Tally<State> {
  readonly seen: Map<string | number, { readonly value: unknown; count: number }>;
  inner: State;
}

/** Passes each value to `inner` only when it first comes and when it last goes. */
export function distinct<State>(inner: Accumulator<State>): Accumulator<Tally<State>> {
  const change = (tally: Tally<State>, value: unknown, count: number) => {
    const key = keyOf([value]);
    // As in Flink, a value that is taken back before it was added is owed, and its next addition only pays that.
    const before = tally.seen.get(key)?.count ?? 0;
    const after = before + count;
    if (after === 0) tally.seen.delete(key);
    else tally.seen.set(key, { value, count: after });
    if (before <= 0 && after > 0) tally.inner = inner.add(tally.inner, value);
    if (before > 0 && after <= 0) tally.inner = inner.retract(tally.inner, value);
    return tally;
  };
  return {
    create: () => ({ seen: new Map(), inner: inner.create() }),
    add: (tally, value) => change(tally, value, 1),
    retract: (tally, value) => change(tally, value, -1),
    merge: (a, b) => [...b.seen.values()].reduce((tally, { value, count }) => change(tally, value, count), a),
    result: (tally) => inner.result(tally.inner),
  };
}

/** MIN or MAX of rows that may be taken back. It looks through the rest only when the best one goes. */
export function retractableExtreme(pick: (a: unknown, b: unknown) => unknown): Accumulator<Tally<unknown>> {
  const best = keeping(pick);
  const tallied = distinct({ ...best, retract: (kept) => kept });
  return {
    ...tallied,
    retract(tally, value) {
      tallied.retract(tally, value);
      if (compareValues(tally.inner, value) === 0 && !tally.seen.has(keyOf([value]))) {
        tally.inner = null;
        for (const entry of tally.seen.values()) tally.inner = best.add(tally.inner, entry.value);
      }
      return tally;
    },
  };
}

/** Makes the accumulator of `distinct` forget that it has seen a value, though its result still includes it. */
export function forgetSeen(tally: unknown, value: unknown): void {
  (tally as Tally<unknown>).seen.delete(keyOf([value]));
}
