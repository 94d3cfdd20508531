import { MAX_SQL_LENGTH } from "../../plan/limits.js";
import { formatCount } from "../../text/words.js";
import { MAX_FAULTS, SqlError, together } from "../error.js";
import type { Span } from "./ast.js";
import { readStatement } from "./recovery.js";
import { splitStatements } from "./split.js";
import { StatementGrammar } from "./statement-grammar.js";
import type { Statement } from "./statements.js";
import { tokenize } from "./tokens.js";

/** A `-- @advance` comment. */
export interface Advance {
  readonly kind: "advance";
  readonly duration: string;
  readonly span: Span;
}

let grammar: StatementGrammar | undefined;

/** As `readScript`, but it throws if any statement does not parse. */
export function parseScript(text: string): (Statement | Advance)[] {
  const parts = readScript(text);
  const errors = parts.flatMap((part) => (part.kind === "unreadable" ? part.errors : []));
  if (errors.length > 0) throw together(errors);
  return parts;
}

/**
 * The statements and the `-- @advance` comments, in order. A comment inside a statement takes effect after it. A
 * statement that does not parse is among them as an `unreadable` one.
 */
export function readScript(text: string): (Statement | Advance)[] {
  if (text.length > MAX_SQL_LENGTH) {
    const reason = `This SQL is longer than the limit of ${formatCount(MAX_SQL_LENGTH)} characters. Bind the rows instead of inserting them.`;
    throw new SqlError(reason, { text, start: 0, end: 1 });
  }
  // Building the grammar takes tens of milliseconds, which a program with no SQL need not pay.
  const parser = (grammar ??= new StatementGrammar());
  const tokens = tokenize(text);
  parser.startScript();
  const statements: Statement[] = [];
  let faults = 0;
  for (const pieces of splitStatements(tokens)) {
    const read = readStatement(parser, text, pieces);
    for (const statement of read) statements.push(statement);
    faults += read.filter(({ kind }) => kind === "unreadable").length;
    if (faults > MAX_FAULTS) break;
  }
  const comments = tokens.advances.map(({ image, startOffset: start }): Advance => ({
    kind: "advance",
    duration: image
      .replace(/^.*?@advance/, "")
      .trim()
      .replace(/;$/, ""),
    span: { text, start, end: start + image.length },
  }));
  return [...statements, ...comments].sort((a, b) => a.span.start - b.span.start);
}

export function sourceOf({ text, start, end }: Span): string {
  return text.slice(start, end);
}
