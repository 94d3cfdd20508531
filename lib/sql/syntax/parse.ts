import { MAX_SQL_LENGTH } from "../../plan/limits.js";
import { formatCount } from "../../text/words.js";
import { MAX_FAULTS, SqlError, together, Unsupported } from "../error.js";
import type { Span } from "./ast.js";
import { unquote } from "./hints.js";
import { joined, membersOf, splitStatements, type Piece } from "./split.js";
import { StatementGrammar } from "./statement-grammar.js";
import type { Statement } from "./statements.js";
import { K, T, tokenize } from "./tokens.js";

/** A `-- @advance` comment. */
export interface Advance {
  readonly kind: "advance";
  readonly duration: string;
  readonly span: Span;
}

const MAX_RESTARTS = 20;
/** Enough for CREATE OR REPLACE TEMPORARY TABLE IF NOT EXISTS a.b.c. */
const HEADING_LENGTH = 13;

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

/** A statement set that does not parse falls apart into its members, so that the faults of each are found. */
function readStatement(parser: StatementGrammar, text: string, pieces: readonly Piece[]): Statement[] {
  const whole = readPiece(parser, text, joined(pieces));
  if (whole.kind !== "unreadable" || pieces.length === 1) return [whole];
  const members = membersOf(pieces).slice(0, MAX_FAULTS);
  const read = members.map((member) => readPiece(parser, text, member));
  const [{ span }] = whole.errors;
  const isInMember = read.some(
    (one) => one.kind === "unreadable" && one.span.start <= span.start && span.start <= one.span.end,
  );
  return isInMember ? read : [{ ...whole, errors: whole.errors.slice(0, 1) }, ...read];
}

function readPiece(parser: StatementGrammar, text: string, piece: Piece): Statement {
  try {
    const statement = parser.parse(text, piece, () => parser.wholeStatement());
    return { ...statement, notes: [...(statement.notes ?? []), ...roundedNumbers(piece)] };
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const { tokens } = piece;
    const last = tokens[tokens.length - 1];
    const span = { text, start: tokens[0].startOffset, end: last.startOffset + last.image.length };
    const errors = [error, ...unsupportedAfter(error, parser, piece)];
    return { kind: "unreadable", span, errors, heading: headingOf(piece) };
  }
}

/** Reads on from each SELECT after a fault. Any other error found there may only come of starting in the middle. */
function unsupportedAfter(fault: SqlError, parser: StatementGrammar, { tokens, hints }: Piece): SqlError[] {
  const starts = tokens.flatMap(({ tokenType }, at) => (tokenType === K.SELECT ? at : []));
  const found: SqlError[] = [];
  for (const at of starts.slice(0, MAX_RESTARTS)) {
    const { startOffset } = tokens[at];
    if (startOffset <= (found.at(-1) ?? fault).span.start) continue;
    const rest = { tokens: tokens.slice(at), hints: hints.filter((hint) => hint.startOffset > startOffset) };
    try {
      parser.parse(fault.span.text, rest, () => parser.query());
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      if (error instanceof Unsupported) found.push(error);
    }
  }
  return found;
}

function headingOf({ tokens }: Piece): string[] {
  if ([K.SELECT, K.INSERT, K.WITH, K.EXECUTE].includes(tokens[0].tokenType)) return [];
  const start = tokens.slice(0, HEADING_LENGTH);
  const end = start.findIndex(({ tokenType }) => [T.Open, K.AS, K.WITH, K.LIKE].includes(tokenType));
  // Of a qualified name, only the last part is defined here.
  const words = (end < 0 ? start : start.slice(0, end)).filter((_, at) => start[at + 1]?.tokenType !== T.Dot);
  return words.map(({ image }) => unquote(image));
}

function roundedNumbers({ tokens }: Piece): string[] {
  const rounded = tokens.find(
    ({ tokenType, image }) => tokenType === T.Number && Number(image) > Number.MAX_SAFE_INTEGER && !/e/i.test(image),
  );
  return rounded ? [`${rounded.image} is past 2^53, so Tidemark holds only its first 16 digits or so.`] : [];
}

export function sourceOf({ text, start, end }: Span): string {
  return text.slice(start, end);
}
