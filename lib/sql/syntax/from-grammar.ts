import type { ParserMethod } from "chevrotain";
import { SqlError } from "../error.js";
import type { Alias, Call, Expression, From, Name } from "./ast.js";
import { K, T } from "./tokens.js";
import { WindowCallGrammar } from "./window-call-grammar.js";

type Join = Extract<From, { kind: "join" }>;
type Rule = ParserMethod<[], From>;

/** The FROM clause: tables, joins and table functions. */
export abstract class FromGrammar extends WindowCallGrammar {
  protected readonly from: Rule = this.RULE("from", () => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.tableFactor);
    let joins = 0;
    this.many(0, () => {
      const natural = this.maybe(0, K.NATURAL);
      const type = this.SUBRULE(this.joinType);
      const right = this.SUBRULE(this.tableFactor);
      const condition = this.option(1, { GATE: () => !natural, DEF: () => this.SUBRULE(this.joinCondition) });
      this.ACTION(() => this.checkNesting(++joins));
      left = this.node(first, () => ({
        kind: "join",
        type,
        left,
        right,
        ...(natural ? { using: "natural" } : condition),
      }));
    });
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

  private readonly joinCondition = this.RULE("joinCondition", () =>
    this.or<{ on: Expression } | { using: Name[] }>(0, [
      { ALT: () => ({ on: this.after(K.ON, this.expression) }) },
      { ALT: () => ({ using: this.after(K.USING, this.names) }) },
    ]),
  );

  private readonly tableFactor: Rule = this.RULE("tableFactor", () => {
    const first = this.LA(1);
    const lateral = this.maybe(3, K.LATERAL);
    const factor = this.or<From>(0, [
      {
        GATE: () => this.isSubqueryAt(1),
        ALT: () => ({ ...this.SUBRULE(this.subquery), ...(lateral && { lateral }) }),
      },
      { ALT: () => this.nested(() => this.bracketed(() => this.SUBRULE(this.from))) },
      { ALT: () => (this.CONSUME(K.TABLE), this.bracketed(() => this.SUBRULE(this.tableFunction))) },
      { GATE: () => this.wordAt(1) === "UNNEST" && this.at(2, T.Open), ALT: () => this.SUBRULE(this.unnest) },
      { GATE: () => this.isCallAt(1), ALT: () => this.SUBRULE(this.tableFunction) },
      { ALT: () => this.SUBRULE(this.table) },
    ]);
    const alias = this.optionalAlias(0);
    this.ACTION(() => {
      if (!this.atWords("FOR SYSTEM_TIME")) return;
      const reason = "FOR SYSTEM_TIME AS OF goes straight after the name of a table or a view, before its alias.";
      throw new SqlError(reason, this.spanFrom(this.LA(1)));
    });
    const input = alias ? this.node(first, () => aliased(factor, alias)) : factor;
    const matched = this.option(1, (): From => {
      const recognize = this.SUBRULE(this.matchRecognize);
      const name = this.optionalAlias(2);
      return this.node(first, () => ({ kind: "match", input, recognize, alias: name }));
    });
    return matched ?? input;
  });

  private readonly unnest: Rule = this.RULE("unnest", () => {
    const first = this.LA(1);
    const args = this.after(T.Identifier, this.tuple);
    const ordinality = this.maybeWords(0, "WITH ORDINALITY");
    return this.node(first, () => ({ kind: "unnest", args, ordinality }));
  });

  private readonly tableFunction: Rule = this.RULE("tableFunction", () =>
    this.or<From>(0, [
      { GATE: () => this.isWindowCall(), ALT: () => this.SUBRULE(this.windowCall) },
      {
        ALT: () => {
          const first = this.LA(1);
          this.refuse(
            () => this.takesTable(),
            () => `The function ${first.image}, which takes a table,`,
            "Of those, it has TUMBLE, HOP, CUMULATE, SESSION, TO_CHANGELOG and FROM_CHANGELOG.",
          );
          const call = this.SUBRULE(this.functionCall) as Expression & Call;
          return this.node(first, () => ({ kind: "function", call }));
        },
      },
    ]),
  );

  private readonly alias = this.RULE("alias", (): Alias => {
    this.maybe(0, K.AS);
    return { name: this.SUBRULE(this.name), columns: this.option(1, () => this.SUBRULE(this.names)) };
  });

  /** OFFSET is not reserved, so it could be taken for an alias. */
  protected isOffset(): boolean {
    return this.wordAt(1) === "OFFSET" && this.at(2, T.Number);
  }

  private optionalAlias(index: number): Alias | undefined {
    return this.option(index, { GATE: () => !this.isOffset(), DEF: () => this.SUBRULE(this.alias) });
  }

  /** Whether the call that comes next has a TABLE argument. */
  private takesTable(): boolean {
    let open = 1;
    while (this.at(open, T.Identifier, T.Dot)) open++;
    const close = this.closeOf(open);
    for (let ahead = open; ahead < close; ahead++) if (this.at(ahead, K.TABLE)) return true;
    return false;
  }
}

function aliased(factor: From, alias: Alias): From {
  if (factor.kind !== "join") return { ...factor, alias };
  throw new SqlError("A join in brackets takes no alias. Write (SELECT * FROM ...) AS name.", alias.name.span);
}
