import type { Plan } from "../../plan/plan.js";
import { lateTableName } from "../catalog/late-table.js";
import { choiceOption, toOptions, type Options } from "../catalog/options.js";
import type { Table } from "../catalog/table.js";
import type { Note } from "../note.js";
import type { Relation } from "../planner/relation.js";
import type { Option } from "../syntax/ast.js";

const MODE = "late-handling.mode";

const WHAT_IS_LATE = "A row is taken to be late if it is at or behind the watermark of the subtask that reads it.";

/** Whether these options of a table ask for its late rows to be filtered. Throws if the mode is unknown. */
export function filtersLateRows(options: Options): boolean {
  return choiceOption(options.get(MODE), ["pass-through", "filter"]) === "filter";
}

/** Confluent's 'late-handling.mode' and `$late` tables, for one job. A table and its `$late` share one source. */
export class LateHandling {
  /** By scan, so that a job which reads a table twice filters each row once. */
  private readonly filtered = new Map<Relation, Relation>();

  constructor(private readonly note: Note) {}

  /** The rows that a query gets from a table. `scan` gives all of a table's rows. */
  read(table: Table, hints: readonly Option[], scan: (table: Table) => Relation): Relation {
    const stored = table.lateRowsOf ?? table;
    const filters = filtersLateRows(toOptions(stored.options.values(), hints));
    const all = scan(stored);
    if (table.lateRowsOf) return this.lateRows(stored, all, filters);
    return filters ? this.punctualRows(table, all) : all;
  }

  private punctualRows({ name, confluent }: Table, all: Relation): Relation {
    if (!confluent) {
      this.note(`'${MODE}' is Confluent's. Apache Flink would refuse it on \`${name}\`, and here it filters nothing.`);
      return all;
    }
    this.note(
      `\`${name}\` has '${MODE}' = 'filter', so the query never sees its late rows, even those whose window is still ` +
        `open. They count as dropped by the late filter, and \`${lateTableName(name)}\` has them. ${WHAT_IS_LATE}`,
    );
    if (all.updating) this.note(`Each change to \`${name}\` is taken to be filtered by its own time, a deletion too.`);
    const relation = this.filtered.get(all) ?? { ...all, plan: lateFilter(all.plan, name) };
    this.filtered.set(all, relation);
    return relation;
  }

  private lateRows({ name }: Table, all: Relation, filters: boolean): Relation {
    this.note(
      `\`${lateTableName(name)}\` stores nothing: it has the rows that are late as this job reads \`${name}\`, ` +
        `and a backlog may have none. ${WHAT_IS_LATE}`,
    );
    if (!filters) {
      this.note(
        `\`${name}\` does not have '${MODE}' = 'filter', so it has its late rows too. Confluent documents ` +
          `\`${lateTableName(name)}\` only for that mode.`,
      );
    }
    return { ...all, plan: onlyLate(all.plan, name) };
  }
}

function lateFilter(input: Plan, table: string): Plan {
  return {
    kind: "calc",
    inputs: [input],
    filters: true,
    dropsLate: true,
    step: { name: "late filter", place: { reads: [table] } },
    open: (_clocks, emit) => emit,
  };
}

function onlyLate(input: Plan, table: string): Plan {
  return {
    kind: "calc",
    inputs: [input],
    filters: true,
    step: { name: "choice of late rows", place: { reads: [table] } },
    open: (clocks, emit) => (element) => {
      if (element.timestamp <= clocks.watermark) emit(element);
    },
  };
}
