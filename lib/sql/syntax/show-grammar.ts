import { EOF } from "chevrotain";
import { DefinitionGrammar } from "./definition-grammar.js";
import type { Describe, Show, StatementBody as Body } from "./statements.js";
import { K, T } from "./tokens.js";

/** What can be listed, in the current database or in one that is named. */
const LISTS: readonly Show["what"][] = [
  "tables",
  "views",
  "databases",
  "catalogs",
  "jobs",
  "functions",
  "user functions",
  "materialized tables",
  "modules",
  "full modules",
  "jars",
  "procedures",
  "models",
  "connections",
  "columns",
  "current catalog",
  "current database",
];

const KINDS = ["TABLE", "CATALOG", "DATABASE", "FUNCTION", "JOB", "MODEL", "CONNECTION"];

/** What follows SHOW and DESCRIBE. */
export abstract class ShowGrammar extends DefinitionGrammar {
  protected readonly show = this.RULE("show", (): Body => {
    const listing = (what: Show["what"]) => (): Body => ({ kind: "show", what, ...this.SUBRULE(this.narrowing) });
    const named = (what: Show["what"]) => (): Body => ({ kind: "show", what, path: this.SUBRULE(this.path) });
    return this.byWords<Body>(0, {
      ...Object.fromEntries(LISTS.map((what) => [what.toUpperCase(), listing(what)])),
      PARTITIONS: () => (this.skipRest(), { kind: "show", what: "partitions" }),
      "CREATE TABLE": named("create table"),
      "CREATE VIEW": named("create view"),
      "CREATE CATALOG": named("create catalog"),
      "CREATE MATERIALIZED TABLE": named("create table"),
      "CREATE OR ALTER MATERIALIZED TABLE": named("create table"),
      "CREATE MODEL": () => this.skipped("Tidemark keeps no models."),
      "CREATE CONNECTION": () => this.skipped("Tidemark keeps no connections."),
    });
  });

  private readonly narrowing = this.RULE("narrowing", (): Pick<Show, "path" | "like"> => {
    const path = this.option(0, {
      GATE: () => this.at(1, K.FROM, K.IN),
      DEF: () => (this.eat(T.AnyWord), this.SUBRULE(this.path)),
    });
    const like = this.option(1, {
      GATE: () => this.at(1, K.NOT, K.LIKE) || this.atWords("ILIKE"),
      DEF: () => ({
        negated: this.maybe(2, K.NOT),
        anyCase: this.oneOf(0, "LIKE", "ILIKE") === "ILIKE",
        pattern: this.SUBRULE(this.string),
      }),
    });
    return { path, like };
  });

  protected readonly describe = this.RULE("describe", (): Body => {
    // A table may be called `catalog` or `job`.
    const isKind = () => KINDS.includes(this.wordAt(1)) && !this.at(2, T.Dot, T.Semicolon, EOF);
    const named = (what: Describe["what"]) => (): Body => ({ kind: "describe", what, ...this.SUBRULE(this.subject) });
    return this.or<Body>(0, [
      {
        GATE: isKind,
        ALT: () =>
          this.byWords<Body>(1, {
            TABLE: named("table"),
            CATALOG: named("catalog"),
            DATABASE: named("database"),
            FUNCTION: named("function"),
            JOB: () => ({ kind: "describe-job", id: this.SUBRULE(this.string) }),
            MODEL: () => this.skipped("Tidemark keeps no models."),
            CONNECTION: () => this.skipped("Tidemark keeps no connections."),
          }),
      },
      { ALT: named("table") },
    ]);
  });

  private readonly subject = this.RULE("subject", () => ({
    extended: this.maybe(0, K.EXTENDED),
    path: this.SUBRULE(this.path),
  }));
}
