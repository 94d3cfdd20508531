import { EOF } from "chevrotain";
import { unknownName } from "../error.js";
import type { Drop, FunctionBody, Insert, Show, Statement } from "./statements.js";
import { TableGrammar } from "./table-grammar.js";
import { K, T } from "./tokens.js";

/** A statement before it has its span. */
type Body = Statement extends infer One ? (One extends Statement ? Omit<One, "span"> : never) : never;

const LACKING = "ADD ANALYZE CALL COMPILE DELETE EXPLAIN LOAD MERGE REMOVE REPLACE TRUNCATE UNLOAD UPDATE".split(" ");
const VERBS =
  "SELECT WITH VALUES TABLE INSERT CREATE ALTER DROP USE SET RESET DESCRIBE DESC SHOW EXECUTE BEGIN STOP".split(" ");
const LISTS = ["tables", "views", "databases", "catalogs", "jobs", "functions"];

export class StatementGrammar extends TableGrammar {
  readonly script = this.RULE("script", (): Statement[] => {
    const statements: Statement[] = [];
    this.checkVerb();
    this.many(0, () => {
      this.or(0, [
        { ALT: () => this.eat(T.Semicolon) },
        {
          ALT: () => {
            statements.push(this.SUBRULE(this.statement));
            this.ACTION(() => this.at(1, EOF) || this.eat(T.Semicolon));
          },
        },
      ]);
      this.checkVerb();
    });
    return statements;
  });

  private readonly statement = this.RULE("statement", (): Statement => {
    const first = this.LA(1);
    const body = this.or<Body>(0, [
      { ALT: () => ({ kind: "query", query: this.SUBRULE(this.query) }) },
      { ALT: () => ({ kind: "insert", inserts: [this.SUBRULE(this.insert)] }) },
      {
        GATE: () => this.at(2, K.INSERT),
        ALT: () => ({ kind: "insert", inserts: [this.after(K.EXECUTE, this.insert)] }),
      },
      { ALT: () => this.after([K.EXECUTE, K.STATEMENT, K.SET, K.BEGIN], this.statementSet) },
      { ALT: () => this.after([K.BEGIN, K.STATEMENT, K.SET, T.Semicolon], this.statementSet) },
      { GATE: () => this.isAboutFunction(), ALT: () => this.SUBRULE(this.functionStatement) },
      { ALT: () => this.after(K.CREATE, this.create) },
      { ALT: () => this.after(K.ALTER, this.alter) },
      { ALT: () => this.after(K.DROP, this.drop) },
      {
        ALT: () => (this.eat(K.USE), { kind: "use", catalog: this.maybe(0, K.CATALOG), path: this.SUBRULE(this.path) }),
      },
      {
        ALT: () => (
          this.eat(K.SET),
          this.checkQuoted(),
          { kind: "set", option: this.option(1, () => this.SUBRULE(this.setting)) }
        ),
      },
      {
        ALT: () => (
          this.eat(K.RESET),
          { kind: "reset", option: this.option(2, () => this.SUBRULE(this.setting, { ARGS: [true] })) }
        ),
      },
      { ALT: () => this.after(K.DESCRIBE, this.describe) },
      { ALT: () => this.after(K.DESC, this.describe) },
      { ALT: () => this.after(K.SHOW, this.show) },
      { ALT: () => ({ kind: "stop-job", id: this.after([K.STOP, K.JOB], this.string) }) },
    ]);
    return this.node(first, () => body);
  });

  private readonly insert = this.RULE("insert", (): Insert => {
    const first = this.CONSUME(K.INSERT);
    this.refuse(() => this.wordAt(1) === "OVERWRITE", "INSERT OVERWRITE");
    const path = this.after(K.INTO, this.path);
    this.refuse(() => this.at(1, K.PARTITION, T.Hint), "A PARTITION clause or hint on the target of an INSERT");
    const columns = this.option(0, { GATE: () => this.at(2, T.Identifier), DEF: () => this.SUBRULE(this.names) });
    const query = this.SUBRULE(this.query);
    return this.node(first, () => ({ path, columns, query }));
  });

  private readonly statementSet = this.RULE("statementSet", (): Body => {
    const inserts: Insert[] = [];
    this.atLeastOne(0, () => {
      inserts.push(this.SUBRULE(this.insert));
      this.eat(T.Semicolon);
    });
    this.eat(K.END);
    return { kind: "insert", inserts };
  });

  private readonly create = this.RULE("create", (): Body => {
    const replace = this.maybe(0, K.OR, K.REPLACE);
    this.maybe(1, K.TEMPORARY);
    this.checkObject("CREATE", K.TABLE, K.VIEW, K.DATABASE);
    const head = (index: number) => ({
      ifNotExists: this.maybe(index, K.IF, K.NOT, K.EXISTS),
      path: this.SUBRULE(this.path),
    });
    return this.or<Body>(0, [
      {
        ALT: () => (this.eat(K.TABLE), { kind: "create-table", replace, ...head(2), ...this.SUBRULE(this.tableBody) }),
      },
      { ALT: () => (this.eat(K.DATABASE), { kind: "create-database", ...head(3) }) },
      {
        ALT: () => {
          this.eat(K.VIEW);
          const [name, columns] = [head(4), this.option(5, () => this.SUBRULE(this.names))];
          this.maybe(6, K.COMMENT, T.Text);
          return { kind: "create-view", replace, ...name, columns, query: this.after(K.AS, this.query) };
        },
      },
    ]);
  });

  private readonly functionStatement = this.RULE("functionStatement", (): Body => {
    const verb = this.or<string>(
      0,
      [K.CREATE, K.ALTER, K.DROP].map((word) => ({ ALT: () => (this.eat(word), word.name) })),
    );
    const temporary = this.maybe(0, K.TEMPORARY);
    const system = this.maybeWords(1, "SYSTEM");
    this.eatWords("FUNCTION");
    const guarded = this.maybeWords(2, verb === "CREATE" ? "IF NOT EXISTS" : "IF EXISTS");
    const name = { temporary, system, path: this.SUBRULE(this.path) };
    if (verb === "DROP") return { kind: "drop-function", ifExists: guarded, ...name };
    const body = this.SUBRULE(this.functionBody);
    if (verb === "ALTER") return { kind: "alter-function", ifExists: guarded, ...name, ...body };
    return { kind: "create-function", ifNotExists: guarded, ...name, ...body };
  });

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

  private readonly alter = this.RULE("alter", (): Body => {
    this.checkObject("ALTER", K.TABLE);
    this.eat(K.TABLE);
    return {
      kind: "alter-table",
      ifExists: this.maybe(0, K.IF, K.EXISTS),
      path: this.SUBRULE(this.path),
      change: this.SUBRULE(this.tableChange),
    };
  });

  private readonly drop = this.RULE("drop", (): Body => {
    this.maybe(0, K.TEMPORARY);
    this.checkObject("DROP", K.TABLE, K.VIEW, K.DATABASE);
    const what = this.or<Drop["what"]>(
      0,
      [K.TABLE, K.VIEW, K.DATABASE].map((word) => ({
        ALT: () => (this.eat(word), word.name.toLowerCase() as Drop["what"]),
      })),
    );
    return { kind: "drop", what, ifExists: this.maybe(1, K.IF, K.EXISTS), path: this.SUBRULE(this.path) };
  });

  private readonly describe = this.RULE("describe", (): Body => {
    return { kind: "describe", extended: this.maybe(0, K.EXTENDED), path: this.SUBRULE(this.path) };
  });

  private readonly show = this.RULE("show", (): Body => {
    const within = (index: number) =>
      this.option(
        index,
        () => (
          this.or(
            index,
            [K.FROM, K.IN].map((word) => ({ ALT: () => this.eat(word) })),
          ),
          this.SUBRULE(this.path)
        ),
      );
    const known = () => [...LISTS, "columns", "current", "create"].includes(this.wordAt(1).toLowerCase());
    this.refuse(
      () => this.at(1, T.Identifier) && !known(),
      () => `SHOW ${this.wordAt(1)}`,
      `It has ${LISTS.join(", ").toUpperCase()}.`,
    );
    const shown = this.or<Omit<Show, "kind">>(0, [
      { GATE: () => this.at(2, K.CATALOG), ALT: () => (this.eat(K.CURRENT, K.CATALOG), { what: "current catalog" }) },
      { ALT: () => (this.eat(K.CURRENT, K.DATABASE), { what: "current database" }) },
      {
        GATE: () => this.at(2, K.VIEW),
        ALT: () => ({ what: "create view", path: this.after([K.CREATE, K.VIEW], this.path) }),
      },
      { ALT: () => ({ what: "create table", path: this.after([K.CREATE, K.TABLE], this.path) }) },
      { ALT: () => ({ what: this.CONSUME(T.Word).image.toLowerCase() as Show["what"], path: within(1) }) },
    ]);
    this.refuse(() => this.at(1, K.LIKE, K.NOT), "LIKE in a SHOW statement");
    return { kind: "show", ...shown };
  });

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  private isAboutFunction(): boolean {
    let ahead = 2;
    while (["TEMPORARY", "SYSTEM"].includes(this.wordAt(ahead))) ahead++;
    return this.wordAt(ahead) === "FUNCTION";
  }

  private checkVerb(): void {
    this.refuse(
      () => LACKING.includes(this.wordAt(1)),
      () => this.wordAt(1),
    );
    this.ACTION(() => {
      if (this.at(1, EOF, T.Semicolon, T.Open) || VERBS.includes(this.wordAt(1))) return;
      throw unknownName("statement", this.LA(1).image.slice(0, 40), VERBS, this.spanFrom(this.LA(1)));
    });
  }

  private checkObject(verb: string, ...known: (typeof K.TABLE)[]): void {
    const others = ["CATALOG", "FUNCTION", "SYSTEM", "MODEL", "MATERIALIZED", "CONNECTION", "VIEW", "DATABASE"];
    this.refuse(
      () => !this.at(1, ...known) && others.includes(this.wordAt(1)),
      () => `${verb} ${this.wordAt(1)}`,
    );
  }

  private checkQuoted(): void {
    this.refuse(() => this.at(1, T.Identifier, K.TABLE), "SET without quotes", "Write SET 'key' = 'value'.");
  }
}
