import type { IToken, ParserMethod } from "chevrotain";
import { SqlError, unknownName } from "../error.js";
import type { Alias, Expression, From, Name, Query } from "./ast.js";
import { MatchGrammar } from "./match-grammar.js";
import { K, T } from "./tokens.js";

type WindowCall = Extract<From, { kind: "window" }>;
type Join = Extract<From, { kind: "join" }>;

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

/** The FROM clause: tables, joins and window table functions. */
export abstract class FromGrammar extends MatchGrammar {
  abstract readonly query: ParserMethod<[], Query>;

  protected readonly from: ParserMethod<[], From> = this.RULE("from", () => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.tableFactor);
    let joins = 0;
    this.many(0, () => {
      const type = this.SUBRULE(this.joinType);
      const right = this.SUBRULE(this.tableFactor);
      this.refuse(() => this.at(1, K.USING), "JOIN ... USING", "Write the condition with ON.");
      const on = this.option(0, () => this.after(K.ON, this.expression));
      this.ACTION(() => this.checkNesting(++joins));
      left = this.node(first, () => ({ kind: "join", type, left, right, on }));
    });
    this.refuse(() => this.at(1, K.NATURAL), "NATURAL JOIN", "Write the condition with ON.");
    return left;
  });

  private readonly joinType = this.RULE("joinType", (): Join["type"] =>
    this.or<Join["type"]>(0, [
      ...[[T.Comma], [K.JOIN], [K.INNER, K.JOIN], [K.CROSS, K.JOIN]].map((words) => ({
        ALT: () => (this.eat(...words), "inner" as const),
      })),
      ...[K.LEFT, K.RIGHT, K.FULL].map((word, index) => ({
        ALT: () => (
          this.eat(word),
          this.maybe(index, K.OUTER),
          this.eat(K.JOIN),
          word.name.toLowerCase() as Join["type"]
        ),
      })),
    ]),
  );

  private readonly tableFactor: ParserMethod<[], From> = this.RULE("tableFactor", () => {
    const first = this.LA(1);
    this.refuse(
      () => this.at(1, K.LATERAL) || this.wordAt(1) === "UNNEST",
      () => this.wordAt(1),
    );
    const factor = this.or<From>(0, [
      { ALT: () => this.SUBRULE(this.subquery) },
      { ALT: () => (this.CONSUME(K.TABLE), this.bracketed(() => this.SUBRULE(this.windowCall))) },
      { GATE: () => this.at(2, T.Open), ALT: () => this.SUBRULE(this.windowCall) },
      { ALT: () => this.SUBRULE(this.table) },
    ]);
    const alias = this.option(0, () => this.SUBRULE(this.alias));
    const input: From = alias ? this.node(first, () => ({ ...factor, alias })) : factor;
    const matched = this.option(1, (): From => {
      const recognize = this.SUBRULE(this.matchRecognize);
      const name = this.option(2, () => this.SUBRULE(this.alias));
      return this.node(first, () => ({ kind: "match", input, recognize, alias: name }));
    });
    return matched ?? input;
  });

  private readonly subquery: ParserMethod<[], From> = this.RULE("subquery", () => {
    const first = this.LA(1);
    const query = this.bracketed(() => this.SUBRULE(this.query));
    return this.node(first, () => ({ kind: "subquery", query }));
  });

  protected readonly table: ParserMethod<[], From> = this.RULE("table", () => {
    const first = this.LA(1);
    const path = this.SUBRULE(this.path);
    const hints = this.tableHints();
    const asOf = this.option(1, () => this.after([K.FOR, K.SYSTEM_TIME, K.AS, K.OF], this.sum));
    return this.node(first, () => ({ kind: "table", path, hints, asOf }));
  });

  private readonly alias = this.RULE("alias", (): Alias => {
    this.maybe(0, K.AS);
    return { name: this.SUBRULE(this.name), columns: this.option(1, () => this.SUBRULE(this.names)) };
  });

  private readonly windowCall: ParserMethod<[], From> = this.RULE("windowCall", () => {
    const first = this.LA(1);
    this.refuse(
      () => !Object.hasOwn(WINDOW_PARAMETERS, this.wordAt(1)),
      () => `The table function ${this.LA(1).image}`,
      "It has TUMBLE, HOP, CUMULATE and SESSION.",
    );
    this.CONSUME(T.Identifier);
    const args = this.nested(() => this.bracketed(() => this.list(0, this.windowArgument)));
    return this.ACTION(() => this.placeArguments(first, args));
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
      { GATE: () => this.at(2, K.SELECT, K.WITH, K.TABLE), ALT: () => table(this.SUBRULE(this.subquery)) },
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

  private placeArguments(first: IToken, args: readonly WindowArgument[]): From {
    const name = first.image.toUpperCase() as WindowCall["name"];
    const parameters = ["DATA", "TIMECOL", ...WINDOW_PARAMETERS[name]];
    const placed: (WindowArgument | undefined)[] = [];
    args.forEach((argument, position) => {
      const at = argument.name ? parameters.indexOf(argument.name.value.toUpperCase()) : position;
      if (argument.name && at < 0) throw unknownName("parameter", argument.name.value, parameters, argument.name.span);
      placed[at] = argument;
    });
    const [table, time] = [placed[0]?.table, placed[1]?.time];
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
