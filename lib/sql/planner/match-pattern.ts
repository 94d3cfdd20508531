import { isGreedy } from "../../engine/operators/cep/automaton.js";
import type { SkipStrategy } from "../../plan/match-node.js";
import { formatCount } from "../../text/words.js";
import { SqlError, unknownName } from "../error.js";
import type { MatchRecognize, Name, PatternTerm } from "../syntax/ast.js";
import { textOf } from "./expression-tree.js";
import type { Planning } from "./planning.js";
import { Columns } from "./scope.js";
import { intervalOf } from "./windowing.js";

/** The numbers in a pattern's quantifiers, added up. Each becomes a state of the automaton. */
const MAX_COUNTED_ROWS = 100_000;

/** Refuses the patterns that Flink's CommonExecMatch does. Returns the names of the variables. */
export function checkPattern(planning: Planning, recognize: MatchRecognize): string[] {
  const { pattern, definitions, subsets, anchored } = recognize;
  const names = pattern.map(({ variable }) => variable);
  const defined = definitions.map(({ variable }) => variable);
  refuseRepeats(names, "is in the pattern twice, which Flink does not allow. Give each place a variable of its own.");
  refuseRepeats(defined, "is defined twice. Join the conditions with AND.");
  checkQuantifiers(pattern);

  const variables = names.map(({ value }) => value);
  for (const { name, variables: members } of subsets) {
    refuseRepeats([...names, name], "is a variable of the pattern already. Give the SUBSET another name.");
    for (const member of members) placeOf(member, variables);
  }
  for (const { value } of defined.filter(({ value }) => !variables.includes(value)))
    planning.catalog.note(`DEFINE has \`${value}\`, but PATTERN does not, so its condition is never tested.`);
  if (anchored) planning.catalog.note("Flink ignores ^ and $ in a PATTERN, and so does Tidemark.");
  return variables;
}

export function refuseRepeats(names: readonly Name[], fault: string): void {
  const seen = new Set<string>();
  for (const { value, span } of names) {
    if (seen.has(value)) throw new SqlError(`\`${value}\` ${fault}`, span);
    seen.add(value);
  }
}

function checkQuantifiers(pattern: readonly PatternTerm[]): void {
  let counted = 0;
  for (const { min, max, reluctant, span } of pattern) {
    if (max < Math.max(min, 1))
      throw new SqlError("A quantifier's upper bound must be at least 1, and at least its lower bound.", span);
    if (min === 0 && max === 1 && reluctant)
      throw new SqlError("Flink has no reluctant optional variable. Write a single ?.", span);
    counted += max === Infinity ? min : max;
    if (counted > MAX_COUNTED_ROWS) {
      const limit = formatCount(MAX_COUNTED_ROWS);
      throw new SqlError(`This pattern counts more than ${limit} rows, which is the limit. Use + and COUNT.`, span);
    }
  }
  const skippable = pattern.find((term, at) => at > 0 && isGreedy(pattern[at - 1]) && isOptional(term));
  if (skippable) {
    const reason = "Flink refuses ? and * after a greedy variable. Make that one reluctant, or this one need a row.";
    throw new SqlError(reason, skippable.span);
  }
  const last = pattern[pattern.length - 1];
  if (pattern.every(({ min }) => min === 0)) {
    const reason = "Flink refuses a pattern that can match no rows at all. One variable must need a row.";
    throw new SqlError(reason, { ...pattern[0].span, end: last.span.end });
  }
  if (isGreedy(last)) {
    const remedy = `Add a variable for the row that ends it, or make it reluctant: ${textOf(last)}?`;
    throw new SqlError(`Flink refuses a greedy quantifier at the end of a pattern. ${remedy}`, last.span);
  }
}

/** As Flink's Pattern.optional sees it. `{0,2}` gets past its check. */
function isOptional({ min, max }: PatternTerm): boolean {
  return min === 0 && (max === 1 || max === Infinity);
}

function placeOf({ value, span }: Name, variables: readonly string[]): number {
  if (!variables.includes(value)) throw unknownName("pattern variable", value, variables, span);
  return variables.indexOf(value);
}

export function skipOf({ skip }: MatchRecognize, variables: readonly string[]): SkipStrategy {
  return "variable" in skip ? { to: skip.to, variable: placeOf(skip.variable, variables) } : skip;
}

export function withinOf({ catalog }: Planning, { within }: MatchRecognize): number {
  if (!within) return Infinity;
  if (within.kind !== "literal")
    throw new SqlError("WITHIN takes a plain interval, such as INTERVAL '10' SECOND.", within.span);
  const withinMs = intervalOf(within, new Columns([], catalog.zone));
  if (withinMs > 0) return withinMs;
  catalog.note(`To Flink, WITHIN ${textOf(within)} means no limit at all.`);
  return Infinity;
}
