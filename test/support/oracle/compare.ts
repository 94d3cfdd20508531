import type { Answer, Change, Operator } from "./scenario.js";

/** The first thing the two answers disagree on, in words, or null. */
export function disagreement(flink: Answer, tidemark: Answer): string | null {
  const theirs = sections(flink);
  const ours = sections(tidemark);
  for (const name of new Set([...theirs.keys(), ...ours.keys()])) {
    const expected = theirs.get(name) ?? [];
    const actual = ours.get(name) ?? [];
    for (let at = 0; at < Math.max(expected.length, actual.length); at++) {
      const a = JSON.stringify(expected[at]) ?? "nothing";
      const b = JSON.stringify(actual[at]) ?? "nothing";
      if (a !== b) return `${name}, row ${at}: Flink has ${a} and Tidemark has ${b}`;
    }
  }
  return null;
}

/** Lists that must be equal row for row. Causes come first, so that the first difference is the telling one. */
function sections(answer: Answer): Map<string, unknown[]> {
  const { changes, records, operators, firings, pending, output, dropped } = answer;
  // A whole job reports neither.
  const { restores = [], firedAgain = [] } = answer;
  const subjects = Object.keys(changes).sort();
  return new Map<string, unknown[]>([
    ["restores", restores.map(({ at, stateAt, resumedAt, readAgain }) => ({ at, stateAt, resumedAt, readAgain }))],
    ...subjects.map((name) => [name, name === "operator" ? changes[name] : settled(changes[name])] as const),
    ["records", records],
    ...operators.flatMap(sectionsOfNode),
    ["firings", byKey(firings)],
    ["windows fired again", firedAgain.map((row) => JSON.stringify(row)).sort()],
    ["pending", pending.map((row) => JSON.stringify(row)).sort()],
    ["output", byKey(output)],
    ["dropped", [...dropped].sort()],
  ]);
}

function sectionsOfNode({ kind, watermarks, peakState, ...totals }: Operator, id: number): [string, unknown[]][] {
  const node = `node ${id} (${kind})`;
  // Flink's state is read between calls. A process function that sets one timer and deletes another peaks within one.
  const compared = kind === "process" ? totals : { ...totals, peakState };
  const named = Object.entries(compared).map(([name, total]): [string, unknown[]] => [`${name} of ${node}`, [total]]);
  return [[`watermarks of ${node}`, watermarks], ...named];
}

/** Flink leaves the order among keys open. Within a key, this keeps it. */
function byKey<Row extends [string, ...unknown[]]>(rows: Row[]): Row[] {
  return [...rows].sort(([a], [b]) => Number(a > b) - Number(a < b));
}

/**
 * Flink's state is read between calls, while Tidemark also notes the steps within one, such as a new watermark and
 * then the pause that it causes. So of the rows with one time and watermark that are not idle, the last counts.
 */
function settled(changes: Change[]): Change[] {
  const kept: Change[] = [];
  for (const change of changes) {
    const [at, watermark, state] = change;
    const last = kept.at(-1);
    if (last && last[0] === at && last[1] === watermark && last[2] !== "idle" && state !== "idle") kept.pop();
    const [, before, stateBefore] = kept.at(-1) ?? [0, null, "active"];
    if (before !== watermark || stateBefore !== state) kept.push(change);
  }
  return kept;
}
