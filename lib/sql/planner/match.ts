import type { Element, Row } from "../../plan/element.js";
import type { Match, MatchFunctions } from "../../plan/match-node.js";
import type { Plan } from "../../plan/plan.js";
import { SqlError } from "../error.js";
import { constant } from "../expressions/apply.js";
import type { Compiled, Runtime } from "../expressions/compiled.js";
import { requireKnown } from "../expressions/stand-in.js";
import type { MatchRecognize } from "../syntax/ast.js";
import { isTimestamp, typeOf } from "../types.js";
import { comparatorOf, compute, copies, keyFrom, type Evaluate } from "./calc.js";
import { errorFor } from "./match-faults.js";
import { orderOf, partitionKeysOf, type PartitionKey } from "./match-keys.js";
import { MatchNames } from "./match-names.js";
import { checkPattern, refuseRepeats, skipOf, withinOf } from "./match-pattern.js";
import { MatchElement, MatchScope } from "./match-scope.js";
import { idOf } from "./names.js";
import { runtimeMaker, type Planning } from "./planning.js";
import type { Field, Relation } from "./relation.js";
import { Columns, conditionOf, read, termOf } from "./scope.js";
import { requireKnownRows } from "./stand-ins.js";
import { eventTimeOf, requireAppendOnly } from "./time-attributes.js";

/** A column of the result. */
interface Measure {
  readonly field: Field;
  readonly evaluate: Evaluate;
}

/** One row for each match: the columns of PARTITION BY, and then the measures. */
export function planMatch(planning: Planning, recognize: MatchRecognize, relation: Relation): Relation {
  const { pattern, span } = recognize;
  const columns = new Columns(relation.fields, planning.catalog.zone);
  const keys = partitionKeysOf(planning, recognize, columns);
  const { expression, processingTime, others } = orderOf(recognize, columns);
  requireAppendOnly("MATCH_RECOGNIZE", relation, span);
  const variables = checkPattern(planning, recognize);
  const names = new MatchNames(planning, recognize, variables, columns);
  const conditions = conditionsOf(recognize, variables, names);
  const measures = [...keys.map(keyMeasure), ...measuresOf(recognize, keys, names)];

  const keyParts = keys.map(({ field }) => read(field));
  requireKnown("This MATCH_RECOGNIZE", [...keyParts, ...others, ...conditions], span);
  requireKnownRows("this MATCH_RECOGNIZE", relation.plan, span);
  const time = processingTime ? undefined : eventTimeOf("MATCH_RECOGNIZE", expression, { relation, scope: columns });
  const extras = { key: keyFrom(keyParts), time: time?.evaluate };
  const makeRuntime = runtimeMaker(planning);
  const plan: Plan = {
    kind: "match",
    inputs: [compute(planning, relation, copies(relation.fields), extras)],
    place: planning.place,
    processingTime,
    thenBy: others.length > 0 ? comparatorOf(others) : undefined,
    pattern: pattern.map(({ min, max, reluctant }) => ({ min, max, reluctant })),
    withinMs: withinOf(planning, recognize),
    skip: skipOf(recognize, variables),
    open: (clocks) => functionsOf(conditions, measures, makeRuntime(clocks)),
    errorFor: (fault, key) => errorFor(recognize, fault, key),
  };
  return { plan, fields: measures.map(({ field }) => field), updating: false };
}

/** By the variable's place. One with no DEFINE takes any row. */
function conditionsOf({ definitions }: MatchRecognize, variables: readonly string[], names: MatchNames): Compiled[] {
  const defined = new Map<string, Compiled>();
  for (const { variable, condition } of definitions)
    defined.set(variable.value, conditionOf("DEFINE", condition, new MatchScope(names, variable.value)));
  return variables.map((variable) => defined.get(variable) ?? constant(true, typeOf("BOOLEAN", false)));
}

function keyMeasure({ field, values }: PartitionKey): Measure {
  const { name, id, type, time } = field;
  return {
    field: { name, id, type, time },
    evaluate: (element) => ((element as MatchElement).match.row("all", 0) as Element).get(values.id),
  };
}

function measuresOf({ measures, span }: MatchRecognize, keys: readonly PartitionKey[], names: MatchNames): Measure[] {
  if (measures.length === 0)
    throw new SqlError("In Flink, MATCH_RECOGNIZE needs MEASURES with at least one column.", span);
  const keyNames = keys.map(({ field }) => ({ value: field.name, span }));
  refuseRepeats([...keyNames, ...measures.map(({ name }) => name)], "is a column of the result already. Rename it.");
  const scope = new MatchScope(names);
  return measures.map(({ expression, name }) => {
    const { type, evaluate, rowtime, field } = termOf(expression, scope);
    const time = rowtime ? "rowtime" : field?.time;
    const lostBy =
      isTimestamp(type) && !time ? "MEASURES, where only MATCH_ROWTIME and MATCH_PROCTIME make one" : undefined;
    return { field: { name: name.value, id: idOf(name.value), type, time, lostBy }, evaluate };
  });
}

function functionsOf(conditions: readonly Compiled[], measures: readonly Measure[], runtime: Runtime): MatchFunctions {
  return {
    accepts: (variable, match) => conditions[variable].evaluate(new MatchElement(match), runtime) === true,
    measure(match: Match) {
      const element = new MatchElement(match);
      const row: Row = {};
      for (const { field, evaluate } of measures) row[field.id] = evaluate(element, runtime);
      return row;
    },
  };
}
