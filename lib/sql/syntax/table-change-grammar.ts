import type { AlterTable, TableElement } from "./statements.js";
import { TableGrammar } from "./table-grammar.js";
import { K, T } from "./tokens.js";

type Change = AlterTable["change"];

/** What follows the table's name in ALTER TABLE. */
export abstract class TableChangeGrammar extends TableGrammar {
  protected readonly tableChange = this.RULE("tableChange", (): Change => {
    const isPartition = () => this.at(2, K.IF) || (this.at(2, K.PARTITION) && this.at(3, T.Open));
    const isDistribution = () => this.wordAt(2) === "DISTRIBUTION" && this.at(3, K.BY, K.INTO);
    const elements = (index: number) =>
      this.or<TableElement[]>(index, [
        { ALT: () => this.SUBRULE(this.elements) },
        { ALT: () => this.SUBRULE(this.element) },
      ]);
    return this.or<Change>(0, [
      { GATE: isPartition, ALT: () => (this.oneOf(3, "ADD", "DROP"), this.skipRest(), { kind: "partitions" }) },
      {
        GATE: isDistribution,
        ALT: () => {
          this.oneOf(4, "ADD DISTRIBUTION", "MODIFY DISTRIBUTION");
          return { kind: "distribute", distribution: this.SUBRULE(this.distribution) };
        },
      },
      {
        GATE: () => this.at(3, K.TO),
        ALT: () => ({ kind: "rename-column", from: this.after(K.RENAME, this.name), to: this.after(K.TO, this.name) }),
      },
      { ALT: () => (this.CONSUME(K.ADD), this.maybe(0, K.COLUMN), { kind: "add", elements: elements(1) }) },
      { ALT: () => (this.CONSUME(K.MODIFY), this.maybe(1, K.COLUMN), { kind: "modify", elements: elements(2) }) },
      { ALT: () => this.after(K.DROP, this.dropped) },
      { ALT: () => ({ kind: "set", options: this.after(K.SET, this.settings) }) },
      { ALT: () => (this.CONSUME(K.RESET), { kind: "reset", options: this.SUBRULE(this.settings, { ARGS: [true] }) }) },
      { ALT: () => ({ kind: "rename", to: this.after([K.RENAME, K.TO], this.path) }) },
    ]);
  });

  private readonly dropped = this.RULE("dropped", (): Change =>
    this.or<Change>(0, [
      { ALT: () => (this.eat(K.WATERMARK), { kind: "drop-watermark" }) },
      { ALT: () => (this.eat(K.PRIMARY, K.KEY), { kind: "drop-primary-key" }) },
      {
        GATE: () => this.at(2, T.Identifier),
        ALT: () => (this.after(K.CONSTRAINT, this.name), { kind: "drop-primary-key" }),
      },
      { GATE: () => this.atWords("DISTRIBUTION"), ALT: () => (this.eat(T.Word), { kind: "distribute" }) },
      { ALT: () => ({ kind: "drop-columns", columns: this.SUBRULE(this.names) }) },
      { ALT: () => (this.maybe(0, K.COLUMN), { kind: "drop-columns", columns: [this.SUBRULE(this.name)] }) },
    ]),
  );
}
