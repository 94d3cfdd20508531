import { nearest } from "../text/checks.js";
import type { Span } from "./syntax/ast.js";

const EXCERPT_WIDTH = 120;
/** How many faults one error lists. */
export const MAX_FAULTS = 100;

/** A fault in a user's SQL. The message ends with the line it is on, and a caret under it. */
export class SqlError extends Error {
  override readonly name = "SqlError";
  readonly line: number;
  readonly column: number;
  /** The file that the line is in, if the script came from one. */
  readonly file?: string;
  /** What is wrong, without the place. */
  readonly reason: string;
  readonly #span: Span;

  constructor(reason: string, span: Span & { readonly file?: string }) {
    const { text, start, end, file } = span;
    const before = text.slice(0, start).split(/\r\n|\r|\n/);
    const lead = before[before.length - 1].replaceAll("\t", " ");
    const rest = text
      .slice(start, start + EXCERPT_WIDTH)
      .split(/[\r\n]/, 1)[0]
      .replaceAll("\t", " ");
    const shown = lead.length > EXCERPT_WIDTH ? `...${lead.slice(-EXCERPT_WIDTH / 2)}` : lead;
    const carets = "^".repeat(Math.max(1, Math.min(end - start, rest.length)));
    const place = `${file === undefined ? "" : `${file}: `}Line ${before.length}, column ${lead.length + 1}`;
    super(`${place}: ${reason}\n\n  ${shown}${rest}\n  ${" ".repeat(shown.length)}${carets}`);
    this.line = before.length;
    this.column = lead.length + 1;
    this.file = file;
    this.reason = reason;
    this.#span = span;
  }

  /** It holds the whole script, so it is no field, which Node would print with the error. */
  get span(): Span {
    return this.#span;
  }

  /** Every fault that the script has, in order. The line, column and reason above are those of the first. */
  get errors(): readonly SqlError[] {
    return [this];
  }
}

class SeveralErrors extends SqlError {
  readonly #errors: readonly SqlError[];

  constructor(errors: readonly SqlError[], remark: string) {
    super(errors[0].reason, errors[0].span);
    const listed = errors.slice(0, MAX_FAULTS);
    const count = errors.length > MAX_FAULTS ? `more than ${MAX_FAULTS}` : errors.length;
    const parts = [`This SQL has ${count} faults.`, ...listed.map(({ message }) => message), remark];
    this.message = parts.filter(Boolean).join("\n\n");
    this.#errors = listed;
  }

  override get errors(): readonly SqlError[] {
    return this.#errors;
  }
}

/** One error for one or more. If there are several, `remark` ends its message. */
export function together(errors: readonly SqlError[], remark = ""): SqlError {
  const all = errors.flatMap((error) => error.errors);
  return all.length === 1 ? all[0] : new SeveralErrors(all, remark);
}

export class Unsupported extends SqlError {}

/** For valid Flink SQL that Tidemark cannot run. */
export function unsupported(what: string, span: Span, remedy = ""): SqlError {
  return new Unsupported(`${what} is not supported by Tidemark.${remedy && ` ${remedy}`}`, span);
}

export class UnknownName extends SqlError {
  constructor(
    readonly what: string,
    readonly missing: string,
    reason: string,
    span: Span,
  ) {
    super(reason, span);
  }
}

/** For a name that does not exist. `what` is "column", "table" and the like. */
export function unknownName(what: string, name: string, known: readonly string[], span: Span, remedy = ""): SqlError {
  const near = nearest(name, known);
  const listed =
    known.length > 0 && known.length <= 20 ? ` Choose from ${known.map((one) => `\`${one}\``).join(", ")}.` : "";
  const help = near === undefined ? listed : ` Did you mean \`${near}\`?`;
  return new UnknownName(what, name, `There is no ${what} \`${name}\`.${help}${remedy && ` ${remedy}`}`, span);
}

export function alreadyExists(name: string, span: Span): SqlError {
  return new SqlError(`\`${name}\` exists already. DROP it first, or write IF NOT EXISTS.`, span);
}
