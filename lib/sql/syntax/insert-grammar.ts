import type { Insert, StatementBody as Body } from "./statements.js";
import { ShowGrammar } from "./show-grammar.js";
import { K, T } from "./tokens.js";

const ON_CONFLICT = { ERROR: "error", NOTHING: "nothing", DEDUPLICATE: "deduplicate" } as const;

/** INSERT, and sets of them. */
export abstract class InsertGrammar extends ShowGrammar {
  protected readonly insert = this.RULE("insert", (): Insert => {
    const first = this.LA(1);
    this.oneOf(0, "INSERT", "UPSERT");
    const overwrite = this.oneOf(1, "INTO", "OVERWRITE") === "OVERWRITE";
    // Hive's spelling, which Flink's Hive dialect takes.
    this.maybe(0, K.TABLE);
    const path = this.SUBRULE(this.path);
    const hints = this.tableHints();
    const partition = this.option(1, () => {
      this.eat(K.PARTITION);
      return this.bracketed(() => this.list(0, this.partitionValue)).flat();
    });
    const columns = this.option(2, { GATE: () => this.at(2, T.Identifier), DEF: () => this.SUBRULE(this.names) });
    const query = this.SUBRULE(this.query);
    const onConflict = this.option(3, () => {
      this.eat(K.ON);
      this.eatWords("CONFLICT DO");
      return ON_CONFLICT[this.oneOf(2, "ERROR", "NOTHING", "DEDUPLICATE")];
    });
    return this.node(first, () => ({ path, columns, query, hints, overwrite, partition, onConflict }));
  });

  /** A column with no value takes its values from the query, as any other does. */
  private readonly partitionValue = this.RULE("partitionValue", (): NonNullable<Insert["partition"]> => {
    const column = this.SUBRULE(this.name);
    const value = this.option(0, () => this.after(T.Equal, this.expression));
    return value ? [{ column, value }] : [];
  });

  /** The INSERTs of a set, and its END. */
  protected readonly statementSet = this.RULE("statementSet", (): Body => {
    const inserts: Insert[] = [];
    this.many(0, {
      GATE: () => !this.at(1, K.END),
      DEF: () =>
        this.or<unknown>(0, [
          { ALT: () => this.eat(T.Semicolon) },
          { ALT: () => (inserts.push(this.SUBRULE(this.insert)), this.eat(T.Semicolon)) },
        ]),
    });
    this.eat(K.END);
    if (inserts.length > 0) return { kind: "insert", inserts };
    this.note("This statement set has no INSERT, so it starts no job.");
    return { kind: "skipped" };
  });
}
