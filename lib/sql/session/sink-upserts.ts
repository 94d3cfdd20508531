import type { Plan } from "../../plan/plan.js";
import { show } from "../../time/show.js";
import type { ChangelogMode } from "../connectors/connector.js";
import { SqlError } from "../error.js";
import { namesOf, standInsOf } from "../expressions/stand-in.js";
import type { Note } from "../note.js";
import type { Relation } from "../planner/relation.js";
import type { Insert } from "../syntax/statements.js";
import {
  compacting,
  finalRows,
  identifyBy,
  materializing,
  unchanged,
  withoutOldRows,
  type ChangeStage,
} from "./sink-changes.js";
import type { Assignment } from "./sink-columns.js";
import type { SinkState } from "./sink-state.js";
import type { SessionState } from "./state.js";
import type { TableWriter } from "./table-writer.js";

export interface PlannedInsert {
  readonly insert: Insert;
  readonly writer: TableWriter;
  readonly relation: Relation;
}

/** FlinkChangelogModeInferenceProgram.analyzeUpsertMaterializeStrategy. */
export function stageFor(
  planned: PlannedInsert,
  assignments: readonly Assignment[],
  mode: ChangelogMode,
  kept: SinkState,
  { settings }: SessionState,
  note: Note,
): ChangeStage {
  const { insert, writer, relation } = planned;
  const { name, primaryKey } = writer.table;
  const whole = identifyBy(
    assignments.filter(({ field }) => field.time !== "proctime").map(({ column }) => column.name),
  );
  if (settings.batch) return relation.updating ? finalRows(whole) : unchanged;
  if (mode !== "upsert") return unchanged;

  const keyNames = primaryKey.map(({ value }) => value);
  const key = identifyBy(keyNames);
  const inKey = assignments.filter(({ column }) => keyNames.includes(column.name)).map(({ field }) => field);
  const standIns = standInsOf(inKey);
  if (standIns.length > 0)
    note(
      `The primary key of \`${name}\` depends on a stand-in for ${namesOf(standIns)}, so the rows that it holds are not the job's.`,
    );
  const shared = sharesKey(planned, assignments);
  const materialize = settings.choice("table.exec.sink.upsert-materialize");
  const { onConflict = "deduplicate" } = insert;
  const needed = !shared && (relation.updating || onConflict !== "deduplicate");
  if (materialize === "none" || (materialize !== "force" && !needed))
    return keepsOldRows(relation.plan) ? unchanged : { take: (changes) => withoutOldRows(changes, key) };

  if (shared === false && !insert.onConflict && settings.choice("table.exec.sink.require-on-conflict") !== "false") {
    note(
      `The primary key of \`${name}\` is not the query's, so it holds the last row for each key. Flink 2.3 asks for ` +
        "ON CONFLICT DO DEDUPLICATE to do that.",
    );
  }
  const upsertKey = relation.primaryKey?.map((id) => assignments.find(({ field }) => field.id === id)?.column.name);
  const identity = upsertKey?.every((column) => column !== undefined) ? identifyBy(upsertKey) : whole;
  // Flink knows the keys of more queries than the planner here does, so where none is known an update stays one.
  if (onConflict === "deduplicate") return materializing(kept, key, identity, shared === undefined);
  return compacting(kept, key, identity, whole, ({ values }) => {
    if (onConflict === "nothing") return;
    const conflict = keyNames.map((column) => `${column} = ${show(values[column])}`).join(", ");
    throw new SqlError(
      `Two rows for \`${name}\` have the primary key ${conflict}, and ON CONFLICT DO ERROR fails the job.`,
      insert.span,
    );
  });
}

/** Whether the table's primary key holds the query's. Undefined if the query has none that the planner knows. */
export function sharesKey(
  { writer, relation }: PlannedInsert,
  assignments: readonly Assignment[],
): boolean | undefined {
  const inKey = assignments.filter(({ column }) => writer.table.primaryKey.some(({ value }) => value === column.name));
  return relation.primaryKey?.every((id) => inKey.some(({ field }) => field.id === id));
}

/** Upserts that are only projected go to a sink with the same key as they are, with no state between. */
export function withoutNormalize(plan: Plan): Plan {
  if (plan.kind === "normalize") return plan.inputs[0];
  if (plan.kind !== "calc" || plan.filters || plan.step) return plan;
  const input = withoutNormalize(plan.inputs[0]);
  return input === plan.inputs[0] ? plan : { ...plan, inputs: [input] };
}

/**
 * A filter may let the old row of an update through and not the new one, so Flink sends the sink both. The filter
 * after a ranking is taken for its limit, which is no filter there.
 */
function keepsOldRows(plan: Plan, filtered = false): boolean {
  if (plan.kind === "calc") return keepsOldRows(plan.inputs[0], filtered || plan.filters);
  return filtered && plan.kind !== "top" && plan.kind !== "deduplicate";
}
