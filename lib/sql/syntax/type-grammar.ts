import { SqlError, unknownName } from "../error.js";
import { multisetOf, typeOf, type SqlType, type TypeName } from "../types.js";
import type { Name } from "./ast.js";
import { K, T } from "./tokens.js";
import { WordGrammar } from "./word-grammar.js";

const SIMPLE = new Map<string, TypeName>([
  ...(
    ["BOOLEAN", "TINYINT", "SMALLINT", "INT", "BIGINT", "DECIMAL", "FLOAT", "DOUBLE", "STRING", "BYTES"] as const
  ).map((name) => [name, name] as const),
  ...(["DATE", "TIME", "TIMESTAMP", "TIMESTAMP_LTZ"] as const).map((name) => [name, name] as const),
  ["INTEGER", "INT"],
  ["NUMERIC", "DECIMAL"],
  ["DEC", "DECIMAL"],
  ["REAL", "FLOAT"],
  ["VARCHAR", "STRING"],
  ["CHAR", "STRING"],
  ["CHARACTER", "STRING"],
  ["BINARY", "BYTES"],
  ["VARBINARY", "BYTES"],
]);

const WITH_PARTS = ["MULTISET", "RAW", "STRUCTURED"];

const HELD_AS_ANOTHER = new Map([
  ["VARIANT", typeOf("STRING", true, { declaredAs: "VARIANT" })],
  ["BITMAP", typeOf("BYTES", true, { declaredAs: "BITMAP" })],
]);

export abstract class TypeGrammar extends WordGrammar {
  protected readonly dataType = this.RULE("dataType", (): SqlType => {
    let type = this.nested(() =>
      this.or<SqlType>(0, [
        { ALT: () => typeOf("ARRAY", true, { element: this.angled(K.ARRAY, () => this.SUBRULE(this.dataType)) }) },
        {
          ALT: () =>
            this.angled(K.MAP, () =>
              typeOf("MAP", true, { key: this.SUBRULE(this.dataType), element: this.after(T.Comma, this.dataType) }),
            ),
        },
        {
          ALT: () => {
            this.CONSUME(K.ROW);
            const fields = this.or<NonNullable<SqlType["fields"]>>(1, [
              { ALT: () => this.bracketed(() => this.list(0, this.field)) },
              { ALT: () => (this.eat(T.NotEqual), []) },
              { ALT: () => this.angled([], () => this.list(1, this.field)) },
            ]);
            return typeOf("ROW", true, { fields });
          },
        },
        { ALT: () => this.SUBRULE(this.intervalType) },
        { GATE: () => WITH_PARTS.includes(this.wordAt(1)), ALT: () => this.SUBRULE(this.typeWithParts) },
        { ALT: () => this.SUBRULE(this.simpleType) },
      ]),
    );
    let suffixes = 0;
    this.many(2, {
      // The NULL of JSON_VALUE's `RETURNING INT NULL ON ERROR` is not the type's.
      GATE: () =>
        (this.at(1, K.NULL, K.ARRAY) && !this.at(2, K.ON)) || this.atWords("NOT NULL") || this.atWords("MULTISET"),
      DEF: () =>
        this.or<unknown>(2, [
          { ALT: () => (this.eat(K.NOT, K.NULL), (type = { ...type, nullable: false })) },
          { ALT: () => this.eat(K.NULL) },
          { ALT: () => (this.eat(T.Word), this.checkNesting(++suffixes), (type = multisetOf(type))) },
          {
            ALT: () => (
              this.eat(K.ARRAY),
              this.checkNesting(++suffixes),
              (type = typeOf("ARRAY", true, { element: type }))
            ),
          },
        ]),
    });
    return type;
  });

  private readonly field = this.RULE("field", (): { name: string; type: SqlType } => {
    const field = { name: this.SUBRULE(this.name).value, type: this.SUBRULE(this.dataType) };
    this.maybeWords(1, "COMMENT");
    this.maybe(0, T.Text);
    return field;
  });

  private readonly typeWithParts = this.RULE("typeWithParts", (): SqlType =>
    this.byWords(0, {
      MULTISET: () => multisetOf(this.angled([], () => this.SUBRULE(this.dataType))),
      RAW: () => (this.bracketed(() => this.list(0, this.string)), typeOf("BYTES", true, { declaredAs: "RAW" })),
      STRUCTURED: () =>
        this.angled([], () => {
          this.SUBRULE(this.string);
          const fields = this.option(0, () => (this.eat(T.Comma), this.list(1, this.field)));
          return typeOf("ROW", true, { fields: fields ?? [] });
        }),
    }),
  );

  private readonly intervalType = this.RULE("intervalType", (): SqlType => {
    this.eat(K.INTERVAL);
    const unit = (index: number) => {
      const word = this.oneOf(index, "YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND");
      this.option(index, () => this.bracketed(() => this.list(index, this.integer)));
      return word;
    };
    const from = unit(0);
    this.option(2, () => (this.eat(K.TO), unit(1)));
    return typeOf(from === "YEAR" || from === "MONTH" ? "INTERVAL_MONTHS" : "INTERVAL");
  });

  private readonly simpleType = this.RULE("simpleType", (): SqlType => {
    const name = this.SUBRULE(this.name);
    this.maybeWords(0, "PRECISION");
    const varying = this.maybeWords(4, "VARYING");
    const sizes = this.option(1, () => this.bracketed(() => this.list(0, this.integer))) ?? [];
    this.maybe(2, K.WITHOUT, K.TIME, K.ZONE);
    this.refuse(() => this.at(1, K.WITH) && this.at(2, K.TIME), "TIMESTAMP WITH TIME ZONE", "Use TIMESTAMP_LTZ.");
    const local = this.option(3, {
      GATE: () => this.at(2, K.LOCAL),
      DEF: () => (this.eat(K.WITH, K.LOCAL, K.TIME, K.ZONE), true),
    });
    return this.ACTION(() => {
      const type = simpleType(name, sizes, local ?? false);
      return /^CHAR/i.test(name.value) && !varying ? { ...type, fixedLength: sizes.at(0) ?? 1 } : type;
    });
  });

  private angled<Result>(keyword: typeof K.MAP | [], inside: () => Result): Result {
    this.eat(...[keyword].flat(), T.Less);
    const result = inside();
    this.CONSUME(T.Greater);
    return result;
  }
}

function simpleType(
  { value, span }: Name,
  [precision, scale]: readonly (number | undefined)[],
  local: boolean,
): SqlType {
  const word = value.toUpperCase();
  const name = word === "TIMESTAMP" && local ? "TIMESTAMP_LTZ" : SIMPLE.get(word);
  const held = HELD_AS_ANOTHER.get(word);
  if (held) return held;
  if (!name) throw unknownName("type", value, [...SIMPLE.keys()], span);
  if (name === "DECIMAL") {
    const digits = precision ?? 10;
    if (digits >= 1 && digits <= 38 && (scale ?? 0) <= digits)
      return typeOf(name, true, { precision: digits, scale: scale ?? 0 });
    throw new SqlError("A DECIMAL has 1 to 38 digits, and no more than that after the point.", span);
  }
  if (name.startsWith("TIME")) {
    if ((precision ?? 0) > 9) throw new SqlError(`A ${name} has 0 to 9 fractional digits. Write ${name}(3).`, span);
    return typeOf(name, true, { precision: precision ?? (name === "TIME" ? 0 : 6) });
  }
  return name === "STRING" && precision !== undefined && precision < 2 ** 31 - 1
    ? typeOf(name, true, { precision })
    : typeOf(name);
}
