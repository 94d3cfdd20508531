import { EOF } from "chevrotain";
import { SqlError } from "../error.js";
import { BaseGrammar } from "./base-grammar.js";
import { expectedWords } from "./expected.js";
import { T } from "./tokens.js";

/** The means to read words by their spelling, so that those with a meaning in one place need be no keywords. */
export abstract class WordGrammar extends BaseGrammar {
  /** Whether these words come next. They need not be keywords. */
  protected atWords(phrase: string): boolean {
    return phrase.split(" ").every((word, i) => this.wordAt(i + 1) === word);
  }

  protected eatWords(phrase: string): void {
    for (const word of phrase.split(" ")) {
      this.ACTION(() => this.wordAt(1) === word || this.expectWords([word]));
      this.CONSUME(T.AnyWord);
    }
  }

  /** Consumes the words if all of them are there. */
  protected maybeWords(index: number, phrase: string): boolean {
    return this.option(index, { GATE: () => this.atWords(phrase), DEF: () => (this.eatWords(phrase), true) }) ?? false;
  }

  /** Consumes the first of these phrases that comes next, and reads the rest as that phrase says. */
  protected byWords<Result>(index: number, phrases: Record<string, () => Result>): Result {
    const entries = Object.entries(phrases);
    this.ACTION(() => entries.some(([phrase]) => this.atWords(phrase)) || this.expectWords(Object.keys(phrases)));
    return this.or<Result>(
      index,
      entries.map(([phrase, rest]) => ({
        GATE: () => this.atWords(phrase),
        ALT: () => (this.eatWords(phrase), rest()),
      })),
    );
  }

  /** Consumes one of these phrases, and returns it. */
  protected oneOf<const Phrase extends string>(index: number, ...phrases: Phrase[]): Phrase {
    const answers = Object.fromEntries(phrases.map((phrase) => [phrase, () => phrase]));
    const phrase = this.byWords(index, answers);
    // While the grammar is recorded, Chevrotain gives an object in its place.
    return this.RECORDING_PHASE ? phrases[0] : phrase;
  }

  private expectWords(phrases: readonly string[]): never {
    const { end } = this.spanFrom(this.LA(0));
    const span = this.at(1, EOF) ? { text: this.text, start: end, end } : this.spanFrom(this.LA(1));
    throw new SqlError(expectedWords(phrases, this.LA(1)), span);
  }
}
