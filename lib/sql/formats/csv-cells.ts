import { DecodeError } from "./format.js";

export interface CsvDialect {
  readonly delimiter: string;
  readonly quote?: string;
  readonly escape?: string;
  readonly comments: boolean;
  readonly trims: boolean;
}

const ESCAPED = new Map(Object.entries({ 0: "\0", n: "\n", r: "\r", t: "\t" }));

/** The text ends inside a quoted cell. In a file, the next line may close it. */
export class OpenQuote extends DecodeError {}

/**
 * The cells of the first row, after Jackson's CsvDecoder, or none if there is no row. Papa Parse, which reads captures,
 * has no escape character, and mends stray quotes where Flink fails.
 */
export function splitCells(text: string, dialect: CsvDialect): string[] {
  const row = dialect.comments ? text.replace(/^(?:\s*#.*)*\s*/, "") : text;
  return row === "" ? [] : new Splitter(row, dialect).cells();
}

class Splitter {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: CsvDialect,
  ) {}

  cells(): string[] {
    const cells: string[] = [];
    for (; ; this.at++) {
      if (this.dialect.trims) this.skipSpaces();
      const quoted = !this.atCellEnd() && this.text[this.at] === this.dialect.quote;
      cells.push(quoted ? this.quoted() : this.plain());
      if (this.text[this.at] !== this.dialect.delimiter) return cells;
    }
  }

  private plain(): string {
    let cell = "";
    while (!this.atCellEnd()) cell += this.character();
    return this.dialect.trims ? cell.trimEnd() : cell;
  }

  private quoted(): string {
    const { text, dialect } = this;
    let cell = "";
    for (this.at++; ;) {
      if (this.at >= text.length) throw new OpenQuote("A quote opens and never closes.");
      if (text[this.at] !== dialect.quote) {
        cell += this.character();
        continue;
      }
      this.at++;
      if (text[this.at] !== dialect.quote) break;
      cell += dialect.quote;
      this.at++;
    }
    this.skipSpaces();
    if (!this.atCellEnd()) throw new DecodeError(`Text follows a closing quote, at character ${this.at + 1}.`);
    return cell;
  }

  private character(): string {
    const character = this.text[this.at++];
    if (character !== this.dialect.escape) return character;
    const next = this.text.at(this.at++);
    if (next === undefined) throw new DecodeError("It ends with the escape character.");
    return ESCAPED.get(next) ?? next;
  }

  private skipSpaces(): void {
    while (!this.atCellEnd() && this.text[this.at] <= " ") this.at++;
  }

  private atCellEnd(): boolean {
    const next = this.text.at(this.at);
    return next === undefined || next === this.dialect.delimiter || next === "\n" || next === "\r";
  }
}
