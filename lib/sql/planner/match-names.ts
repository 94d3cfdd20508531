import type { Variable } from "../../plan/match-node.js";
import { SqlError, unknownName } from "../error.js";
import type { MatchRecognize } from "../syntax/ast.js";
import { isAggregateCall } from "./aggregate-calls.js";
import { columnsIn, textOf, type CallExpression, type ColumnExpression } from "./expression-tree.js";
import type { Planning } from "./planning.js";
import type { Field } from "./relation.js";
import type { Columns } from "./scope.js";

/** A column of some of a match's rows. */
export interface Reference {
  /** The `A` of `A.price`. */
  readonly qualifier?: string;
  /** Undefined for a qualifier that Flink accepts, but never gives a row. */
  readonly variable?: Variable;
  readonly field: Field;
}

/** The pattern variables and the columns that DEFINE and MEASURES may name. */
export class MatchNames {
  private readonly rowless: readonly string[];

  constructor(
    private readonly planning: Planning,
    { subsets, definitions }: MatchRecognize,
    private readonly variables: readonly string[],
    readonly columns: Columns,
  ) {
    const declared = [...subsets.map(({ name }) => name), ...definitions.map(({ variable }) => variable)];
    this.rowless = [...declared.map(({ value }) => value), ...columns.tables()];
  }

  find(column: ColumnExpression): Reference {
    const { path, span } = column;
    if (path.length === 1) return { variable: "all", field: this.fieldOf(column) };
    const [{ value: qualifier }, name] = path;
    if (name.value === "*") throw new SqlError(`Flink has no ${qualifier}.* here. Name a column.`, span);
    const isVariable = this.variables.includes(qualifier);
    const isKnown = isVariable || this.rowless.includes(qualifier);
    if (!isKnown && !this.columns.fields.some((field) => field.name === qualifier && field.type.fields))
      throw unknownName("pattern variable", qualifier, this.variables, path[0].span);
    if (!isKnown || path.length > 2) {
      const remedy = "Write LAST(A.row).field, or select the field in a view.";
      throw new SqlError(`In MATCH_RECOGNIZE, Flink cannot follow a path into a ROW. ${remedy}`, span);
    }
    const field = this.fieldOf({ ...column, path: [name] });
    if (isVariable) return { qualifier, variable: this.variables.indexOf(qualifier), field };
    this.planning.catalog.note(
      `\`${qualifier}\` is no variable of the PATTERN. Flink gives it no rows, so its columns are always NULL.`,
    );
    return { qualifier, field };
  }

  /** The one variable whose rows a navigation or an aggregate reads. */
  variableIn(call: CallExpression): Variable | undefined {
    const { name, args, span } = call;
    const references = columnsIn(args).map((column) => this.find(column));
    if (references.some(({ qualifier }) => qualifier !== references[0].qualifier))
      throw new SqlError(`The columns inside ${name} must all be those of one pattern variable.`, span);
    if (references.length > 0) return references[0].variable;
    if (args.length === 0 || !isAggregateCall(call)) return "all";
    throw new SqlError(
      `${name} needs a column, so that it is clear which rows are meant. For all, write COUNT(*).`,
      span,
    );
  }

  noteMisreading(call: CallExpression, meaning: string): void {
    this.planning.catalog.note(`Flink reads ${textOf(call)} as ${meaning}, which is not the row before this one.`);
  }

  private fieldOf(column: ColumnExpression): Field {
    return this.columns.fieldOf(column) as Field;
  }
}
