import type { AlterContainer, Drop, FunctionBody, StatementBody as Body } from "./statements.js";
import { TableChangeGrammar } from "./table-change-grammar.js";
import { K, T } from "./tokens.js";

const MATERIALIZED =
  "A materialized table runs here as CREATE TABLE ... AS SELECT: it is refreshed all the time, whatever its FRESHNESS.";

/** What follows CREATE, ALTER and DROP. */
export abstract class DefinitionGrammar extends TableChangeGrammar {
  protected readonly create = this.RULE("create", (): Body => {
    const replace = this.option(0, () => (this.eat(K.OR), this.oneOf(1, "REPLACE", "ALTER"))) !== undefined;
    const temporary = this.maybe(2, K.TEMPORARY);
    const head = (index: number) => ({
      ifNotExists: this.maybe(index, K.IF, K.NOT, K.EXISTS),
      path: this.SUBRULE(this.path),
    });
    const table = (index: number): Body => ({
      kind: "create-table",
      temporary,
      replace,
      ...head(index),
      ...this.SUBRULE(this.tableBody),
    });
    const declared = (index: number, system: boolean): Body => ({
      kind: "create-function",
      temporary,
      system,
      ...head(index),
      ...this.SUBRULE(this.functionBody),
    });
    return this.byWords<Body>(0, {
      TABLE: () => table(3),
      "EXTERNAL TABLE": () => table(10),
      VIEW: () => ({ kind: "create-view", temporary, replace, ...head(4), ...this.SUBRULE(this.viewBody) }),
      DATABASE: () => ({ kind: "create-database", ...head(5), ...this.SUBRULE(this.properties) }),
      CATALOG: () => ({ kind: "create-catalog", ...head(6), ...this.SUBRULE(this.properties) }),
      FUNCTION: () => declared(7, false),
      "SYSTEM FUNCTION": () => declared(8, true),
      "MATERIALIZED TABLE": () => (this.note(MATERIALIZED), table(9)),
      ...this.outsideObjects(),
    });
  });

  protected readonly replaceTable = this.RULE("replaceTable", (): Body => {
    const temporary = this.maybe(0, K.TEMPORARY);
    const path = this.after(K.TABLE, this.path);
    const body = this.SUBRULE(this.tableBody);
    return { kind: "create-table", path, temporary, ifNotExists: false, replace: "only", ...body };
  });

  private readonly viewBody = this.RULE("viewBody", () => {
    const columns = this.option(0, () => this.SUBRULE(this.names));
    this.maybe(1, K.COMMENT, T.Text);
    return { columns, query: this.after(K.AS, this.query) };
  });

  private readonly properties = this.RULE("properties", () => ({
    comment: this.option(0, () => this.after(K.COMMENT, this.string)),
    options: this.option(1, () => this.after(K.WITH, this.settings)) ?? [],
  }));

  private readonly functionBody = this.RULE("functionBody", (): FunctionBody => {
    const className = this.after(K.AS, this.string);
    const language = this.option(0, {
      GATE: () => this.atWords("LANGUAGE"),
      DEF: () => (this.eatWords("LANGUAGE"), this.oneOf(0, "JAVA", "SCALA", "PYTHON", "SQL")),
    });
    this.option(1, () => (this.eat(K.USING), this.list(0, this.resource)));
    this.option(2, () => this.after(K.WITH, this.settings));
    return { className, language: language ?? "JAVA" };
  });

  private readonly resource = this.RULE("resource", (): string => {
    this.oneOf(0, "JAR", "ARTIFACT");
    return this.SUBRULE(this.string);
  });

  protected readonly alter = this.RULE("alter", (): Body => {
    const temporary = this.maybe(0, K.TEMPORARY);
    const head = (index: number) => ({ ifExists: this.maybe(index, K.IF, K.EXISTS), path: this.SUBRULE(this.path) });
    const declared = (index: number, system: boolean): Body => ({
      kind: "alter-function",
      temporary,
      system,
      ...head(index),
      ...this.SUBRULE(this.functionBody),
    });
    return this.byWords<Body>(0, {
      TABLE: () => ({ kind: "alter-table", ...head(1), change: this.SUBRULE(this.tableChange) }),
      VIEW: () => this.SUBRULE(this.viewChange),
      DATABASE: () => ({ kind: "alter-database", path: this.SUBRULE(this.path), ...this.SUBRULE(this.propertyChange) }),
      CATALOG: () => ({ kind: "alter-catalog", path: this.SUBRULE(this.path), ...this.SUBRULE(this.propertyChange) }),
      FUNCTION: () => declared(2, false),
      "SYSTEM FUNCTION": () => declared(3, true),
      "MATERIALIZED TABLE": () => this.skipped("The table stays as it is. To change its query, write CREATE OR ALTER."),
      ...this.outsideObjects(),
    });
  });

  private readonly viewChange = this.RULE("viewChange", (): Body => {
    const path = this.SUBRULE(this.path);
    const view = { path, temporary: false, ifNotExists: false, replace: "only" } as const;
    return this.byWords<Body>(0, {
      "RENAME TO": () => ({ kind: "rename-view", path, to: this.SUBRULE(this.path) }),
      AS: () => ({ kind: "create-view", ...view, query: this.SUBRULE(this.query) }),
    });
  });

  private readonly propertyChange = this.RULE("propertyChange", () =>
    this.byWords<Pick<AlterContainer, "set" | "reset" | "comment">>(0, {
      SET: () => ({ set: this.SUBRULE(this.settings) }),
      RESET: () => ({ reset: this.SUBRULE(this.settings, { ARGS: [true] }) }),
      COMMENT: () => ({ comment: this.SUBRULE(this.string) }),
    }),
  );

  protected readonly drop = this.RULE("drop", (): Body => {
    const temporary = this.maybe(0, K.TEMPORARY);
    const head = (index: number) => ({
      temporary,
      ifExists: this.maybe(index, K.IF, K.EXISTS),
      path: this.SUBRULE(this.path),
    });
    const plain = (what: Drop["what"], index: number): Drop => ({ kind: "drop", what, cascade: false, ...head(index) });
    return this.byWords<Body>(0, {
      TABLE: () => plain("table", 1),
      VIEW: () => plain("view", 2),
      DATABASE: () => {
        const drop = plain("database", 3);
        this.maybeWords(4, "RESTRICT");
        return { ...drop, cascade: this.maybeWords(5, "CASCADE") };
      },
      CATALOG: () => plain("catalog", 6),
      FUNCTION: () => ({ kind: "drop-function", system: false, ...head(7) }),
      "SYSTEM FUNCTION": () => ({ kind: "drop-function", system: true, ...head(8) }),
      "MATERIALIZED TABLE": () => plain("table", 9),
      ...this.outsideObjects(),
    });
  });

  /** The rest of a statement that does nothing here. */
  protected skipped(why: string): Body {
    this.skipRest();
    this.note(`This statement is skipped. ${why}`);
    return { kind: "skipped" };
  }

  private outsideObjects(): Record<string, () => Body> {
    const connection = () => this.skipped("Tidemark contacts nothing, so it keeps no connections.");
    return {
      MODEL: () => this.skipped("Tidemark calls no models."),
      CONNECTION: connection,
      "SYSTEM CONNECTION": connection,
    };
  }
}
