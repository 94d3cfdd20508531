import { SeededRandom, type Random } from "../../../../lib/engine/log/random.js";
import { on, type SqlCase, type Step } from "./case.js";
import { columns, input, records, topic } from "./inputs.js";

const VARIABLES = ["A", "B", "C", "D"];
const NEEDED = ["", "", "", "{2}", "+?", "{1,3}?", "{2,}?"];
const NOT_GREEDY = [...NEEDED, "?", "*?", "{0,2}?"];
const GREEDY = ["+", "+", "*", "*", "{2,}", "{1,3}", "{0,2}"];

/** A pattern that Flink accepts, on three keys whose rows have ties, NULLs and disorder. */
export function randomMatch(seed: number): SqlCase {
  const random = new SeededRandom(seed);
  const variables = VARIABLES.slice(0, random.int(2, 4));
  const quantifiers = variables.map((_, at) =>
    random.pick(at === variables.length - 1 ? NOT_GREEDY : [...NOT_GREEDY, ...GREEDY]),
  );
  for (let at = 1; at < quantifiers.length; at++)
    if (GREEDY.includes(quantifiers[at - 1]) && /^[?*]/.test(quantifiers[at])) quantifiers[at] = "{0,2}?";
  if (quantifiers.every(isOptional)) quantifiers[0] = random.pick(NEEDED);
  const defined = variables.filter(
    (_, at) => at === variables.length - 1 || GREEDY.includes(quantifiers[at]) || random.next() < 0.6,
  );
  const measures = variables.map((name) => `FIRST(${name}.id) AS ${name}_first, COUNT(${name}.id) AS ${name}_rows`);
  const query = `SELECT * FROM t MATCH_RECOGNIZE (
    PARTITION BY k ORDER BY ts${random.pick(["", "", ", v", ", v DESC, id DESC"])}
    MEASURES ${measures.join(", ")}, ${valueOf(random, random.pick(variables))} AS x, MATCH_ROWTIME() AS matched
    ${skipOf(random, variables, quantifiers)}
    PATTERN (${variables.map((name, at) => name + quantifiers[at]).join(" ")})
    ${random.next() < 0.4 ? `WITHIN INTERVAL '${random.int(3, 12)}' SECOND` : ""}
    DEFINE ${defined.map((name) => `${name} AS ${conditionOf(random, name, variables)}`).join(", ")})`;
  return on(input([topic("t", columns())], stepsOf(random)), query);
}

const isOptional = (quantifier: string) => /^(\?|\*|\{0)/.test(quantifier);

/** Only a variable that always has a row, after one that does too, is safe to skip to. */
function skipOf(random: Random, variables: string[], quantifiers: string[]): string {
  const safe = variables.filter((_, at) => !isOptional(quantifiers[at])).slice(1);
  const targets = safe.flatMap((name) => [`TO FIRST ${name}`, `TO LAST ${name}`]);
  const skip = random.pick(["", "TO NEXT ROW", "PAST LAST ROW", "PAST LAST ROW", ...targets]);
  return skip && `AFTER MATCH SKIP ${skip}`;
}

function valueOf(random: Random, name: string): string {
  const column = random.next() < 0.15 ? "v" : `${name}.v`;
  const navigations = [`LAST(${column}, 1)`, `FIRST(${column})`, `FIRST(${column}, 1)`];
  const aggregates = ["SUM", "AVG", "MIN", "MAX", "COUNT"].map((aggregate) => `${aggregate}(${column})`);
  return random.pick([column, column, ...navigations, ...aggregates]);
}

function conditionOf(random: Random, name: string, variables: string[]): string {
  const other = valueOf(random, random.pick(variables.slice(0, variables.indexOf(name) + 1)));
  const comparison = random.pick(["<", "<=", ">", ">=", "<>"]);
  const plain = `${name}.v ${random.pick(["< 3", "< 4", "> 2", "> 3", "<> 3"])}`;
  return random.pick([
    plain,
    plain,
    `${name}.v ${comparison} ${other} OR ${name}.v = 3`,
    `${other} IS NULL OR ${name}.v ${comparison} ${other}`,
    `NOT (${name}.v > ${other} + 1 AND ${name}.v > 2)`,
    `SUM(${name}.v) < ${random.int(5, 12)}`,
    `COUNT(*) < ${random.int(3, 7)} AND ${plain}`,
  ]);
}

function stepsOf(random: Random): Step[] {
  const times = Array.from({ length: 120 }, (_, at) => Math.floor(at / 3) + random.pick([3, 3, 3, 3, 2, 2, 0]));
  const rows = records(times.map((time) => `${random.pick(["a", "b", "c"])} ${time}`).join(", "));
  for (const { value } of rows) value.v = random.next() < 0.04 ? null : random.int(1, 5);
  const steps = [0, 30, 60, 90].map((from) => ({ table: "t", rows: rows.slice(from, from + 30) }));
  return [...steps, { table: "t", rows: records("z 100") }];
}
