import { createToken, Lexer, type IToken, type TokenType } from "chevrotain";
import { SqlError } from "../error.js";

/** As in the parser that Flink's PlannerContext configures. */
const MAX_NAME_LENGTH = 256;

/** Words that are never names. Flink reserves many more; accepting those as names changes no query's meaning. */
const RESERVED = [
  "AND",
  "AS",
  "BETWEEN",
  "BY",
  "CASE",
  "CAST",
  "CROSS",
  "DISTINCT",
  "ELSE",
  "END",
  "EXCEPT",
  "FALSE",
  "FETCH",
  "FOR",
  "FROM",
  "FULL",
  "GROUP",
  "HAVING",
  "IN",
  "INNER",
  "INTERSECT",
  "INTERVAL",
  "IS",
  "JOIN",
  "LATERAL",
  "LEFT",
  "LIKE",
  "LIMIT",
  "MATCH_RECOGNIZE",
  "NATURAL",
  "NOT",
  "NULL",
  "ON",
  "OR",
  "ORDER",
  "OVER",
  "QUALIFY",
  "RIGHT",
  "SELECT",
  "TABLE",
  "THEN",
  "TRUE",
  "TRY_CAST",
  "UNION",
  "USING",
  "VALUES",
  "WHEN",
  "WHERE",
  "WINDOW",
  "WITH",
] as const;

const UNRESERVED = [
  "ADD",
  "AFTER",
  "ALL",
  "ALTER",
  "ARRAY",
  "ASC",
  "BEGIN",
  "BUCKETS",
  "CATALOG",
  "COLUMN",
  "COMMENT",
  "CONSTRAINT",
  "CREATE",
  "CURRENT",
  "DATABASE",
  "DESC",
  "DESCRIBE",
  "DESCRIPTOR",
  "DISTRIBUTED",
  "DROP",
  "ENFORCED",
  "ESCAPE",
  "EXECUTE",
  "EXISTS",
  "EXTENDED",
  "FILTER",
  "FIRST",
  "HASH",
  "IF",
  "INSERT",
  "INTO",
  "JOB",
  "KEY",
  "LOCAL",
  "MAP",
  "METADATA",
  "MODIFY",
  "NULLS",
  "OF",
  "ONLY",
  "OUTER",
  "PARTITION",
  "PARTITIONED",
  "PLACING",
  "PRECEDING",
  "PRIMARY",
  "RANGE",
  "RENAME",
  "REPLACE",
  "RESET",
  "ROW",
  "ROWS",
  "SET",
  "SHOW",
  "STATEMENT",
  "STOP",
  "SYSTEM_TIME",
  "TEMPORARY",
  "TIME",
  "TO",
  "UNBOUNDED",
  "USE",
  "VIEW",
  "VIRTUAL",
  "WATERMARK",
  "WITHOUT",
  "ZONE",
] as const;

const category = (name: string, label: string, categories: TokenType[] = []) =>
  createToken({ name, label, pattern: Lexer.NA, categories });
const symbol = (name: string, text: string, categories: TokenType[] = []) =>
  createToken({ name, label: `"${text}"`, pattern: text, categories });

const Identifier = category("Identifier", "a name");
/** Any word without quotes, be it a keyword or not. */
const AnyWord = category("AnyWord", "a keyword");
const Comparison = category("Comparison", "a comparison");
const Additive = category("Additive", "an operator");
const Multiplicative = category("Multiplicative", "an operator");

export const K = Object.fromEntries([
  ...RESERVED.map((word) => [word, category(word, word, [AnyWord])]),
  ...UNRESERVED.map((word) => [word, category(word, word, [Identifier, AnyWord])]),
]) as Record<(typeof RESERVED)[number] | (typeof UNRESERVED)[number], TokenType>;

const skipped = { group: Lexer.SKIPPED, line_breaks: true };

const BARE = /(?:'[^'\r\n]*'|(?![ \t]--)[^;\r\n])+/y;
const BEFORE_BARE = /^(SET|RESET|ADD JAR|REMOVE JAR)$/i;

/** The SQL client takes `SET key=value` and `ADD JAR /path` without quotes, and there `//` begins no comment. */
function matchBare(text: string, offset: number, tokens: IToken[]): RegExpExecArray | null {
  if (!/^(SET|RESET|JAR)$/i.test(tokens.at(-1)?.image ?? "")) return null;
  const last = tokens.slice(-3).map(({ image }) => image);
  if (!BEFORE_BARE.test(last.slice(last.lastIndexOf(";") + 1).join(" "))) return null;
  BARE.lastIndex = offset;
  return BARE.exec(text);
}

// Longer symbols come before their prefixes.
const LEXED = {
  Space: createToken({ name: "Space", pattern: /\s+/, ...skipped }),
  Advance: createToken({ name: "Advance", pattern: /--[ \t]*@advance\b[^\r\n]*/, group: "advances" }),
  LineComment: createToken({ name: "LineComment", pattern: /(?:--|\/\/)[^\r\n]*/, ...skipped }),
  Hint: createToken({ name: "Hint", pattern: /\/\*\+[\s\S]*?\*\//, group: "hints", line_breaks: true }),
  Comment: createToken({ name: "Comment", pattern: /\/\*[\s\S]*?\*\//, ...skipped }),
  // It takes the rest, or each later `/*` would search to the end again.
  OpenComment: createToken({ name: "OpenComment", pattern: /\/\*[\s\S]*/, group: "unclosed", line_breaks: true }),
  Bare: createToken({
    name: "Bare",
    label: "text in single quotes",
    pattern: matchBare,
    line_breaks: false,
    start_chars_hint: [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$./~"],
  }),
  Text: createToken({
    name: "Text",
    label: "text in single quotes",
    pattern: /'[^']*(?:''[^']*)*'/,
    line_breaks: true,
  }),
  PrefixedText: createToken({
    name: "PrefixedText",
    label: "text in single quotes",
    pattern: /(?:[XxNnEe]|[Uu]&|_[A-Za-z][\w-]{0,15})'[^']*(?:''[^']*)*'/,
    line_breaks: true,
  }),
  Quoted: createToken({ name: "Quoted", pattern: /`[^`]*(?:``[^`]*)*`/, categories: [Identifier], line_breaks: true }),
  Number: createToken({ name: "Number", label: "a number", pattern: /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/ }),
  Word: createToken({
    name: "Word",
    label: "a name",
    pattern: /[A-Za-z_$\u00c0-\u1fff\u3040-\ud7ff][\w$\u00c0-\u1fff\u3040-\ud7ff]*/,
    categories: [Identifier, AnyWord],
  }),
  Arrow: symbol("Arrow", "=>"),
  NotEqual: symbol("NotEqual", "<>", [Comparison]),
  BangEqual: symbol("BangEqual", "!=", [Comparison]),
  AtMost: symbol("AtMost", "<=", [Comparison]),
  AtLeast: symbol("AtLeast", ">=", [Comparison]),
  Less: symbol("Less", "<", [Comparison]),
  Greater: symbol("Greater", ">", [Comparison]),
  Equal: symbol("Equal", "=", [Comparison]),
  Concat: symbol("Concat", "||", [Multiplicative]),
  Plus: symbol("Plus", "+", [Additive]),
  Minus: symbol("Minus", "-", [Additive]),
  Star: symbol("Star", "*", [Multiplicative]),
  Slash: symbol("Slash", "/", [Multiplicative]),
  Percent: symbol("Percent", "%", [Multiplicative]),
  Open: symbol("Open", "("),
  Close: symbol("Close", ")"),
  OpenBracket: symbol("OpenBracket", "["),
  CloseBracket: symbol("CloseBracket", "]"),
  Comma: symbol("Comma", ","),
  Dot: symbol("Dot", "."),
  Colon: symbol("Colon", ":"),
  Semicolon: symbol("Semicolon", ";"),
  // These are for the PATTERN of MATCH_RECOGNIZE.
  Bar: symbol("Bar", "|"),
  Question: symbol("Question", "?"),
  OpenBrace: symbol("OpenBrace", "{"),
  CloseBrace: symbol("CloseBrace", "}"),
  Caret: symbol("Caret", "^"),
  // It is a fault of its own statement, and the others are still read.
  Stray: createToken({ name: "Stray", pattern: /"[^"\r\n]*"|[\0-\uffff]/, line_breaks: true }),
};

export const T = { ...LEXED, Identifier, AnyWord, Comparison, Additive, Multiplicative };

export const VOCABULARY: TokenType[] = [...Object.values(T), ...Object.values(K)];

const KEYWORDS = new Map<string, TokenType>(Object.entries(K));

const STRAY: Record<string, string> = {
  "'": "This text has no closing quote. A quote inside text is written twice: 'it''s'.",
  "`": "This name has no closing backtick.",
  '"': "Double quotes mean nothing in Flink SQL. Put text in 'single quotes' and names in `backticks`.",
};

let lexer: Lexer | undefined;

export interface Tokens {
  readonly tokens: IToken[];
  readonly hints: IToken[];
  /** The `-- @advance` comments. */
  readonly advances: IToken[];
}

/** It throws only where the rest of the text cannot be read: for a quote or a comment that is never closed. */
export function tokenize(text: string): Tokens {
  lexer ??= new Lexer(Object.values(LEXED), { positionTracking: "onlyOffset", recoveryEnabled: false });
  const { tokens, groups } = lexer.tokenize(text);
  for (const { startOffset: start } of groups.unclosed)
    throw new SqlError("This comment has no closing */.", { text, start, end: start + 2 });
  for (const token of tokens) {
    if (token.image === "'" || token.image === "`") throw tokenFault(text, [token]) as SqlError;
    const keyword = token.tokenType === T.Word && KEYWORDS.get(token.image.toUpperCase());
    if (keyword) Object.assign(token, { tokenType: keyword, tokenTypeIdx: keyword.tokenTypeIdx });
  }
  return { tokens, hints: groups.hints, advances: groups.advances };
}

/** The first of these tokens that no statement can hold, if there is one. */
export function tokenFault(text: string, tokens: readonly IToken[]): SqlError | undefined {
  for (const { tokenType, image, startOffset: start } of tokens) {
    if (tokenType === T.Stray) {
      const character = String.fromCodePoint(text.codePointAt(start) ?? 0);
      const reason = STRAY[character] ?? `${JSON.stringify(character)} cannot stand here.`;
      return new SqlError(reason, { text, start, end: start + 1 });
    }
    const quotes = tokenType === T.Quoted ? 2 : 0;
    if ((quotes || tokenType === T.Word) && image.length - quotes > MAX_NAME_LENGTH) {
      const reason = `This name is longer than ${MAX_NAME_LENGTH} characters, which is the limit. Shorten it.`;
      return new SqlError(reason, { text, start, end: start + image.length });
    }
  }
  return undefined;
}
