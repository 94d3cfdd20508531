import { EOF } from "chevrotain";
import { nearest } from "../../text/checks.js";
import { SqlError, unknownName } from "../error.js";
import type { Option } from "./ast.js";
import { unquote } from "./hints.js";
import { InsertGrammar } from "./insert-grammar.js";
import type { Statement, StatementBody as Body } from "./statements.js";
import { K, T } from "./tokens.js";

const COMMON_VERBS =
  "SELECT WITH VALUES TABLE INSERT CREATE ALTER DROP USE SET RESET DESCRIBE DESC SHOW EXECUTE BEGIN STOP".split(" ");
const VERBS = COMMON_VERBS.concat(
  "EXPLAIN ADD REMOVE LOAD UNLOAD REPLACE UPSERT COMPILE TRUNCATE CALL ANALYZE DELETE UPDATE MERGE".split(" "),
  "STATEMENT QUIT EXIT HELP CLEAR END".split(" "),
);
const DETAILS = ["ESTIMATED_COST", "CHANGELOG_MODE", "JSON_EXECUTION_PLAN", "PLAN_ADVICE"] as const;

export class StatementGrammar extends InsertGrammar {
  /** One statement, up to and with its semicolon. */
  readonly wholeStatement = this.RULE("wholeStatement", (): Statement => {
    this.checkVerb();
    const statement = this.SUBRULE(this.statement);
    this.ACTION(() => this.at(1, EOF) || this.eat(T.Semicolon));
    return { ...statement, notes: this.notes };
  });

  private readonly statement = this.RULE("statement", (): Statement => {
    const first = this.LA(1);
    const body = this.or<Body>(0, [
      { ALT: () => this.SUBRULE(this.job), GATE: () => this.isJob() },
      { ALT: () => this.SUBRULE(this.command) },
    ]);
    return this.node(first, () => body);
  });

  /** What starts a job. */
  private readonly job = this.RULE("job", (): Body => {
    this.maybe(0, K.EXECUTE);
    return this.or<Body>(0, [
      { ALT: () => ({ kind: "query", query: this.SUBRULE(this.query) }) },
      { ALT: () => this.after([K.STATEMENT, K.SET, K.BEGIN], this.statementSet) },
      { ALT: () => this.after([K.BEGIN, K.STATEMENT, K.SET, T.Semicolon], this.statementSet) },
      { ALT: () => ({ kind: "insert", inserts: [this.SUBRULE(this.insert)] }) },
    ]);
  });

  private readonly command = this.RULE("command", (): Body => {
    const batch = () => this.skipped("Flink runs it only in batch mode. The table keeps its rows here.");
    const client = () => this.skipped("It is a command of Flink's SQL client.");
    const option = (index: number, keyOnly: boolean) =>
      this.option(index, () => this.SUBRULE(this.sessionSetting, { ARGS: [keyOnly] }));
    return this.byWords<Body>(0, {
      CREATE: () => this.SUBRULE(this.create),
      REPLACE: () => this.SUBRULE(this.replaceTable),
      ALTER: () => this.SUBRULE(this.alter),
      DROP: () => this.SUBRULE(this.drop),
      TRUNCATE: () => ({ kind: "truncate", path: this.after(K.TABLE, this.path) }),
      USE: () => this.SUBRULE(this.use),
      SET: () => ({ kind: "set", option: option(0, false) }),
      RESET: () => ({ kind: "reset", option: option(1, true) }),
      SHOW: () => this.SUBRULE(this.show),
      DESCRIBE: () => this.SUBRULE(this.describe),
      DESC: () => this.SUBRULE(this.describe),
      EXPLAIN: () => this.SUBRULE(this.explain),
      COMPILE: () => this.SUBRULE(this.compile),
      EXECUTE: () => (this.eatWords("PLAN"), { kind: "execute-plan", file: this.SUBRULE(this.string) }),
      STOP: () => this.SUBRULE(this.stop),
      ADD: () => ({ kind: "jar", action: "add", file: this.SUBRULE(this.jar) }),
      REMOVE: () => ({ kind: "jar", action: "remove", file: this.SUBRULE(this.jar) }),
      LOAD: () => ({ kind: "modules", action: "load", names: [this.SUBRULE(this.module)] }),
      UNLOAD: () => ({ kind: "modules", action: "unload", names: [this.SUBRULE(this.module)] }),
      CALL: () => this.skipped("A procedure belongs to its catalog, and Tidemark contacts none."),
      ANALYZE: () => this.skipped("Statistics only help Flink choose between plans that give the same rows."),
      DELETE: batch,
      UPDATE: batch,
      QUIT: client,
      EXIT: client,
      HELP: client,
      CLEAR: client,
    });
  });

  private readonly use = this.RULE("use", (): Body => {
    const isModules = () => this.atWords("MODULES") && this.at(2, T.Identifier);
    return this.or<Body>(0, [
      {
        GATE: isModules,
        ALT: () => (this.eat(T.Word), { kind: "modules", action: "use", names: this.list(0, this.name) }),
      },
      { ALT: () => ({ kind: "use", catalog: this.maybe(0, K.CATALOG), path: this.SUBRULE(this.path) }) },
    ]);
  });

  private readonly sessionSetting = this.RULE("sessionSetting", (keyOnly?: boolean): Option => {
    return this.or<Option>(0, [
      { ALT: () => this.SUBRULE(this.setting, { ARGS: [keyOnly] }) },
      {
        ALT: () => {
          const token = this.CONSUME(T.Bare);
          return this.node(token, (span) => {
            const [key, ...rest] = token.image.split("=");
            const isWhole = !/\s/.test(key.trim()) && (keyOnly ? rest.length === 0 : rest.length > 0);
            if (!isWhole) throw new SqlError(keyOnly ? "Write RESET 'key'." : "Write SET 'key' = 'value'.", span);
            const value = rest.join("=").trim();
            return { key: key.trim(), value: /^'.*'$/.test(value) ? unquote(value) : value };
          });
        },
      },
    ]);
  });

  private readonly explain = this.RULE("explain", (): Body => {
    this.maybeWords(0, "PLAN FOR");
    this.many(0, {
      GATE: () => DETAILS.some((detail) => this.atWords(detail)),
      DEF: () => (this.oneOf(0, ...DETAILS), this.maybe(1, T.Comma)),
    });
    return { kind: "explain", statement: this.nested(() => this.SUBRULE(this.statement)) };
  });

  private readonly compile = this.RULE("compile", (): Body => {
    const executes = this.oneOf(0, "PLAN", "AND EXECUTE PLAN") !== "PLAN";
    const file = this.SUBRULE(this.string);
    this.maybe(0, K.IF, K.NOT, K.EXISTS);
    this.eat(K.FOR);
    const first = this.LA(1);
    const job = this.SUBRULE(this.job);
    this.note("Tidemark writes no plan to a file.");
    return executes ? job : { kind: "compile-plan", file, statement: this.node(first, () => job) };
  });

  private readonly stop = this.RULE("stop", (): Body => {
    const id = this.after(K.JOB, this.string);
    const savepoint = this.maybeWords(0, "WITH SAVEPOINT");
    const drain = this.maybeWords(1, "WITH DRAIN");
    return { kind: "stop-job", id, savepoint, drain };
  });

  private readonly jar = this.RULE("jar", (): string => {
    this.eatWords("JAR");
    return this.or<string>(0, [
      { ALT: () => this.SUBRULE(this.string) },
      { ALT: () => this.CONSUME(T.Bare).image.trim() },
    ]);
  });

  private readonly module = this.RULE("module", () => {
    this.eatWords("MODULE");
    const name = this.SUBRULE(this.name);
    this.option(0, () => this.after(K.WITH, this.settings));
    return name;
  });

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  private isJob(): boolean {
    if (this.at(1, K.EXECUTE)) return this.wordAt(2) !== "PLAN";
    const starts = [K.SELECT, K.WITH, K.VALUES, K.TABLE, T.Open, K.INSERT, K.STATEMENT, K.BEGIN];
    return this.at(1, ...starts) || this.atWords("UPSERT");
  }

  private checkVerb(): void {
    this.refuse(() => this.atWords("MERGE"), "MERGE", "Flink has none either. INSERT into a table with a primary key.");
    this.ACTION(() => {
      const span = this.spanFrom(this.LA(1));
      if (this.at(1, K.END)) throw new SqlError("This END has no BEGIN STATEMENT SET before it.", span);
      if (this.at(1, T.Open) || VERBS.includes(this.wordAt(1))) return;
      const word = this.LA(1).image.slice(0, 40);
      const isNearRare = !nearest(word, COMMON_VERBS) && nearest(word, VERBS);
      throw unknownName("statement", word, isNearRare ? VERBS : COMMON_VERBS, span);
    });
  }
}
