import type { ParserMethod } from "chevrotain";
import { formatCount } from "../../text/words.js";
import { SqlError } from "../error.js";
import type { Expression, Select } from "./ast.js";
import { FromGrammar } from "./from-grammar.js";
import { K, T } from "./tokens.js";

/** Each input row becomes one row for each. A CUBE of twelve columns has this many. */
const MAX_GROUPING_SETS = 4096;
/** Of a ROLLUP or a CUBE. */
const MAX_LEVELS = 64;

type Sets = Expression[][];

/** GROUP BY, with GROUPING SETS, ROLLUP and CUBE. */
export abstract class GroupingGrammar extends FromGrammar {
  protected readonly groupBy = this.RULE("groupBy", (): Pick<Select, "groupBy" | "groupingSets"> => {
    this.eat(K.GROUP, K.BY);
    const distinct = this.maybe(0, K.DISTINCT);
    this.option(1, { GATE: () => this.at(2, T.Identifier, T.Open), DEF: () => this.CONSUME(K.ALL) });
    const all = this.gathered((a, b) => this.combined(a, b));
    return this.ACTION(() => {
      const sets = distinct ? [...new Map(all.map((set) => [textOfSet(set), set])).values()] : all;
      const groupBy = [...new Set(sets.flat())];
      if (sets.length === 1) return { groupBy };
      const places = new Map(groupBy.map((key, at) => [key, at]));
      return { groupBy, groupingSets: sets.map((set) => set.map((key) => places.get(key) as number)) };
    });
  });

  private readonly groupingElement: ParserMethod<[], Sets> = this.RULE("groupingElement", () => {
    const is = (word: string) => () => this.wordAt(1) === word && this.at(2, T.Open);
    const keys = (index: number) => (
      this.CONSUME(T.Identifier),
      this.bracketed(() => this.list(index, this.keys, MAX_LEVELS))
    );
    return this.or<Sets>(0, [
      {
        GATE: () => this.atWords("GROUPING SETS"),
        ALT: () => {
          this.eatWords("GROUPING SETS");
          return this.nested(() => this.bracketed(() => this.gathered((a, b) => this.together(a, b))));
        },
      },
      {
        GATE: is("ROLLUP"),
        ALT: () => {
          const levels = keys(1);
          return this.ACTION(() => [...levels.map((_, at) => levels.slice(0, levels.length - at).flat()), []]);
        },
      },
      {
        GATE: is("CUBE"),
        ALT: () => {
          const dimensions = keys(2);
          return this.ACTION(() => dimensions.reduce<Sets>((so, one) => this.combined(so, [one, []]), [[]]));
        },
      },
      { ALT: () => [this.SUBRULE(this.keys)] },
    ]);
  });

  /** `a`, `(a, b)` or `()`. */
  private readonly keys = this.RULE("keys", (): Expression[] =>
    this.or<Expression[]>(0, [
      { GATE: () => this.at(2, T.Close), ALT: () => (this.eat(T.Open, T.Close), []) },
      {
        ALT: () => {
          const key = this.SUBRULE(this.expression);
          return this.ACTION(() => (key.kind === "call" && key.name === "ROW" && !key.path ? [...key.args] : [key]));
        },
      },
    ]),
  );

  /** Elements with commas between. Each is merged as it is read, so that too many sets are refused at once. */
  private gathered(merge: (before: Sets, element: Sets) => Sets): Sets {
    let sets = this.SUBRULE(this.groupingElement);
    let elements = 1;
    this.many(0, () => {
      const element = this.after(T.Comma, this.groupingElement);
      this.ACTION(() => {
        this.checkLength(++elements);
        sets = merge(sets, element);
      });
    });
    return sets;
  }

  private combined(left: Sets, right: Sets): Sets {
    this.checkSets(left.length * right.length);
    return left.flatMap((a) => right.map((b) => [...a, ...b]));
  }

  private together(left: Sets, right: Sets): Sets {
    this.checkSets(left.length + right.length);
    return [...left, ...right];
  }

  private checkSets(count: number): void {
    if (count <= MAX_GROUPING_SETS) return;
    const reason = `This makes more than ${formatCount(MAX_GROUPING_SETS)} grouping sets, which is the limit. Name the ones you need.`;
    throw new SqlError(reason, this.spanFrom(this.LA(0)));
  }
}

function textOfSet(set: readonly Expression[]): string {
  return [...new Set(set.map(({ span }) => span.text.slice(span.start, span.end)))].sort().join("\n");
}
