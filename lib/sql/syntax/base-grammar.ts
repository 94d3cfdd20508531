import { EmbeddedActionsParser, EOF, tokenMatcher, type IToken, type TokenType } from "chevrotain";
import { formatCount } from "../../text/words.js";
import { SqlError, unsupported } from "../error.js";
import type { Hint, Name, Option, Path, Span } from "./ast.js";
import { MESSAGES } from "./expected.js";
import { readHints, unquote } from "./hints.js";
import { prefixedText } from "./text-literals.js";
import { K, T, tokenFault, VOCABULARY, type Tokens } from "./tokens.js";

/** Brackets, subqueries and types within each other. */
const MAX_NESTING = 64;
/** Columns, fields and keys, which the planner compares with each other. */
const MAX_LIST = 5000;

function placeHints(text: string, tokens: readonly IToken[], comments: readonly IToken[]): Map<number, Hint[]> {
  const placed = new Map<number, Hint[]>();
  let next = 0;
  for (const comment of comments) {
    while (next < tokens.length && tokens[next].startOffset < comment.startOffset) next++;
    const start = tokens.at(next)?.startOffset ?? Infinity;
    placed.set(start, [...(placed.get(start) ?? []), ...readHints(comment, text)]);
  }
  return placed;
}

function misplaced({ name, span }: Hint): SqlError {
  const place = name === "OPTIONS" ? "a table's name, before its alias" : "SELECT";
  return new SqlError(`The ${name} hint belongs straight after ${place}.`, span);
}

/**
 * Names, options and the means the other grammars share. The parser looks one token ahead and takes the first
 * alternative that fits; a GATE decides where one token is not enough. Within a rule, each `or`, `option` and `many`
 * needs an index of its own.
 */
export abstract class BaseGrammar extends EmbeddedActionsParser {
  protected text = "";
  /** What the user should know of how the statement was read. */
  protected notes: string[] = [];
  private depth = 0;
  /** The hints that no clause has taken yet, by where the token after them starts. */
  private hintsBefore = new Map<number, Hint[]>();

  constructor() {
    super(VOCABULARY, { maxLookahead: 1, skipValidations: true, errorMessageProvider: MESSAGES });
  }

  /** Runs `rule` over all the tokens. */
  parse<Result>(text: string, { tokens, hints }: Pick<Tokens, "tokens" | "hints">, rule: () => Result): Result {
    const fault = tokenFault(text, tokens);
    if (fault) throw fault;
    this.text = text;
    this.notes = [];
    this.depth = 0;
    this.input = tokens;
    this.hintsBefore = placeHints(text, tokens, hints);
    const result = rule();
    for (const { message, token } of this.errors) {
      const last = tokens.at(-1);
      const start = token.tokenType === EOF ? (last ? last.startOffset + last.image.length : 0) : token.startOffset;
      throw new SqlError(message, { text, start, end: start + token.image.length });
    }
    for (const [hint] of this.hintsBefore.values()) if (hint) throw misplaced(hint);
    return result;
  }

  protected readonly name = this.RULE("name", (): Name => {
    const token = this.CONSUME(T.Identifier);
    return this.node(token, () => ({ value: token.tokenType === T.Quoted ? unquote(token.image) : token.image }));
  });

  protected readonly path = this.RULE("path", (): Path => {
    const parts = [this.SUBRULE(this.name)];
    this.many(0, {
      GATE: () => !this.at(2, T.Star),
      DEF: () => parts.push(this.after(T.Dot, this.name)),
    });
    return parts;
  });

  protected readonly names = this.RULE("names", (): Name[] => this.bracketed(() => this.list(0, this.name)));

  protected readonly string = this.RULE("string", (): string =>
    this.or<string>(0, [
      { ALT: () => unquote(this.CONSUME(T.Text).image) },
      {
        ALT: () => {
          const token = this.CONSUME(T.PrefixedText);
          const quote = token.image.indexOf("'");
          const prefix = token.image.slice(0, quote).toUpperCase();
          return this.ACTION(() =>
            prefixedText(prefix, unquote(token.image.slice(quote)), undefined, this.spanFrom(token)),
          );
        },
      },
    ]),
  );

  protected readonly integer = this.RULE("integer", (): number => {
    const token = this.CONSUME(T.Number);
    this.ACTION(() => {
      if (!/^\d{1,15}$/.test(token.image)) throw new SqlError("Give a whole number here.", this.spanFrom(token));
    });
    return Number(token.image);
  });

  /** `'key' = 'value'`. RESET takes the key alone. */
  protected readonly setting = this.RULE("setting", (keyOnly?: boolean): Option => {
    const first = this.LA(1);
    const key = this.SUBRULE(this.string);
    const value = this.option(0, { GATE: () => !keyOnly, DEF: () => this.after(T.Equal, this.string) });
    if (!keyOnly && value === undefined) this.ACTION(() => this.CONSUME(T.Equal));
    return this.node(first, () => ({ key, value: value ?? "" }));
  });

  protected readonly settings = this.RULE("settings", (keyOnly?: boolean): Option[] => {
    const options: Option[] = [];
    this.bracketed(() =>
      this.MANY_SEP({ SEP: T.Comma, DEF: () => options.push(this.SUBRULE(this.setting, { ARGS: [keyOnly] })) }),
    );
    return options;
  });

  /** Takes the hints that stand before the next token. */
  protected hints(...names: string[]): Hint[] {
    return this.ACTION(() => {
      const start = this.at(1, EOF) ? Infinity : this.LA(1).startOffset;
      const hints = this.hintsBefore.get(start) ?? [];
      this.hintsBefore.delete(start);
      for (const hint of hints.filter(({ name }) => !names.includes(name))) {
        if (!this.at(0, K.SELECT)) throw misplaced(hint);
        this.note(`The ${hint.name} hint after SELECT is left out. It belongs straight after a table's name.`);
      }
      return hints.filter(({ name }) => names.includes(name));
    });
  }

  /** The options that the hints after a table's name give it. */
  protected tableHints(): Option[] {
    const hints = this.hints("OPTIONS");
    return this.ACTION(() => hints.flatMap(({ options }) => options));
  }

  protected at(ahead: number, ...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(ahead), type));
  }

  /** An unquoted word in upper case, or "" for any other token. */
  protected wordAt(ahead: number): string {
    const { image } = this.LA(ahead);
    return /^[A-Za-z_]/.test(image) ? image.toUpperCase() : "";
  }

  protected note(text: string): void {
    this.ACTION(() => this.notes.includes(text) || this.notes.push(text));
  }

  /** Passes over the rest of the statement, whatever it holds. */
  protected skipRest(): void {
    this.ACTION(() => {
      while (!this.at(1, EOF, T.Semicolon)) this.SKIP_TOKEN();
      this.hintsBefore.clear();
    });
  }

  protected eat(...types: TokenType[]): void {
    for (const type of types) this.CONSUME(type);
  }

  /** Consumes the tokens if the first is there. */
  protected maybe(index: number, ...types: TokenType[]): boolean {
    return this.option(index, () => (this.eat(...types), true)) ?? false;
  }

  protected after<Result>(types: TokenType | TokenType[], rule: () => Result): Result {
    this.eat(...[types].flat());
    return this.SUBRULE(rule as Parameters<typeof this.SUBRULE<[], Result>>[0]);
  }

  /** One or more, with commas between. */
  protected list<Result>(index: number, rule: () => Result, limit = MAX_LIST): Result[] {
    const items = [this.after([], rule)];
    this.many(index, () => this.checkLength(items.push(this.after(T.Comma, rule)), limit));
    return items;
  }

  protected checkLength(length: number, limit = MAX_LIST): void {
    if (length <= limit) return;
    const reason = `This list has more than ${formatCount(limit)} items, which is the limit. Shorten it.`;
    throw new SqlError(reason, this.spanFrom(this.LA(0)));
  }

  protected bracketed<Result>(inside: () => Result): Result {
    this.CONSUME(T.Open);
    const result = inside();
    this.CONSUME(T.Close);
    return result;
  }

  /** From `first` to the last token consumed. */
  protected spanFrom(first: IToken): Span {
    const last = this.LA(0);
    const end = Math.max(last.startOffset + last.image.length || 0, first.startOffset + first.image.length);
    return { text: this.text, start: first.startOffset, end };
  }

  /** Chevrotain first runs each rule on dummy values to record the grammar. `make` runs only on real ones. */
  protected node<const Fields extends object>(first: IToken, make: (span: Span) => Fields): Fields & { span: Span } {
    return this.ACTION(() => {
      const span = this.spanFrom(first);
      return { ...make(span), span };
    });
  }

  /** Throws if `holds`: the next tokens are valid Flink SQL that we do not run. */
  protected refuse(holds: () => unknown, what: string | (() => string), remedy?: string): void {
    this.ACTION(() => {
      if (holds()) throw unsupported(typeof what === "string" ? what : what(), this.spanFrom(this.LA(1)), remedy);
    });
  }

  protected nested<Result>(inside: () => Result): Result {
    this.ACTION(() => this.checkNesting(++this.depth));
    const result = inside();
    this.depth--;
    return result;
  }

  protected checkNesting(depth: number, limit = MAX_NESTING): void {
    if (depth <= limit) return;
    const reason = `This is nested more than ${limit} deep, which is the limit. Split it into views.`;
    throw new SqlError(reason, this.spanFrom(this.LA(0)));
  }
}
