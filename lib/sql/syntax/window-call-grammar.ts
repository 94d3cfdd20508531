import type { IToken, ParserMethod } from "chevrotain";
import { SqlError, unknownName } from "../error.js";
import type { Expression, From, Name } from "./ast.js";
import { MatchGrammar } from "./match-grammar.js";
import { K, T } from "./tokens.js";

type WindowCall = Extract<From, { kind: "window" }>;
type ChangelogCall = Extract<From, { kind: "changelog" }>;

const CHANGELOG_FUNCTIONS = ["TO_CHANGELOG", "FROM_CHANGELOG"];

/** The parameters after DATA and TIMECOL. */
const WINDOW_PARAMETERS: Record<WindowCall["name"], string[]> = {
  TUMBLE: ["SIZE", "OFFSET"],
  HOP: ["SLIDE", "SIZE", "OFFSET"],
  CUMULATE: ["STEP", "SIZE", "OFFSET"],
  SESSION: ["GAP"],
};

interface WindowArgument {
  readonly name?: Name;
  readonly table?: Pick<WindowCall, "input" | "partitionBy">;
  readonly time?: Name;
  readonly value?: Expression;
}

/** The window and changelog table functions, and the tables and subqueries that they take. */
export abstract class WindowCallGrammar extends MatchGrammar {
  protected readonly subquery: ParserMethod<[], From> = this.RULE("subquery", () => {
    const first = this.LA(1);
    const query = this.SUBRULE(this.bracketedQuery);
    return this.node(first, () => ({ kind: "subquery", query }));
  });

  protected readonly table: ParserMethod<[], From> = this.RULE("table", () => {
    const first = this.LA(1);
    const path = this.SUBRULE(this.path);
    const hints = this.tableHints();
    const asOf = this.option(1, () => this.after([K.FOR, K.SYSTEM_TIME, K.AS, K.OF], this.sum));
    return this.node(first, () => ({ kind: "table", path, hints, asOf }));
  });

  protected readonly windowCall: ParserMethod<[], From> = this.RULE("windowCall", () => {
    const first = this.LA(1);
    this.CONSUME(T.Identifier);
    const args = this.nested(() => this.bracketed(() => this.list(0, this.windowArgument)));
    return this.ACTION(() =>
      CHANGELOG_FUNCTIONS.includes(first.image.toUpperCase())
        ? this.changelogCall(first, args)
        : this.placeArguments(first, args),
    );
  });

  private readonly windowArgument = this.RULE("windowArgument", (): WindowArgument => {
    const name = this.option(0, {
      GATE: () => this.at(2, T.Arrow),
      DEF: () => {
        const parameter = this.SUBRULE(this.name);
        this.CONSUME(T.Arrow);
        return parameter;
      },
    });
    const table = (input: From): WindowArgument => ({
      table: {
        input,
        partitionBy: this.SUBRULE(this.partitionBy),
      },
    });
    const argument = this.or<WindowArgument>(0, [
      {
        ALT: () => (
          this.CONSUME(K.TABLE),
          table(this.or<From>(1, [{ ALT: () => this.SUBRULE(this.subquery) }, { ALT: () => this.SUBRULE(this.table) }]))
        ),
      },
      { GATE: () => this.isSubqueryAt(1), ALT: () => table(this.SUBRULE(this.subquery)) },
      { ALT: () => (this.CONSUME(K.DESCRIPTOR), { time: this.bracketed(() => this.SUBRULE(this.name)) }) },
      { ALT: () => ({ value: this.SUBRULE(this.expression) }) },
    ]);
    return { ...argument, name };
  });

  private readonly partitionBy = this.RULE("partitionBy", (): Name[] => {
    const columns = this.option(0, () => {
      this.eat(K.PARTITION, K.BY);
      return this.or<Name[]>(0, [{ ALT: () => this.SUBRULE(this.names) }, { ALT: () => [this.SUBRULE(this.name)] }]);
    });
    return columns ?? [];
  });

  protected isWindowCall(): boolean {
    return Object.hasOwn(WINDOW_PARAMETERS, this.wordAt(1)) || CHANGELOG_FUNCTIONS.includes(this.wordAt(1));
  }

  private changelogCall(first: IToken, args: readonly WindowArgument[]): From {
    const name = first.image.toUpperCase() as ChangelogCall["name"];
    const span = this.spanFrom(first);
    const [input, op, mapping, ...more] = inPlace(args, ["INPUT", "OP", "OP_MAPPING"]);
    const wellFormed = (!op || op.time) && (!mapping || mapping.value) && more.length === 0;
    if (!input?.table || input.table.partitionBy.length > 0 || !wellFormed) {
      const form = `${name}(input => TABLE name, op => DESCRIPTOR(column), op_mapping => MAP[...])`;
      throw new SqlError(`Write it as ${form}. The last two may be left out.`, span);
    }
    return { kind: "changelog", name, input: input.table.input, op: op?.time, mapping: mapping?.value, span };
  }

  private placeArguments(first: IToken, args: readonly WindowArgument[]): From {
    const name = first.image.toUpperCase() as WindowCall["name"];
    const parameters = ["DATA", "TIMECOL", ...WINDOW_PARAMETERS[name]];
    const placed = inPlace(args, parameters);
    const table = placed[0]?.table;
    const time = placed[1]?.time;
    const values = Array.from(placed.slice(2), (argument) => argument?.value);
    const needed = WINDOW_PARAMETERS[name].filter((parameter) => parameter !== "OFFSET");
    const span = this.spanFrom(first);
    if (
      !table ||
      !time ||
      values.includes(undefined) ||
      values.length < needed.length ||
      placed.length > parameters.length
    ) {
      throw new SqlError(
        `Write it as ${name}(TABLE name, DESCRIPTOR(time_column), ${needed.join(", ").toLowerCase()}).`,
        span,
      );
    }
    return { kind: "window", name, ...table, time, args: values as Expression[], span };
  }
}

function inPlace(args: readonly WindowArgument[], parameters: readonly string[]): (WindowArgument | undefined)[] {
  const placed: (WindowArgument | undefined)[] = [];
  args.forEach((argument, position) => {
    const at = argument.name ? parameters.indexOf(argument.name.value.toUpperCase()) : position;
    if (argument.name && at < 0) throw unknownName("parameter", argument.name.value, parameters, argument.name.span);
    placed[at] = argument;
  });
  return placed;
}
