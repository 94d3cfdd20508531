import { MAX_FAULTS, SqlError, Unsupported } from "../error.js";
import { unquote } from "./hints.js";
import { joined, membersOf, type Piece } from "./split.js";
import type { StatementGrammar } from "./statement-grammar.js";
import type { Statement } from "./statements.js";
import { K, T } from "./tokens.js";

const STARTS = [K.CREATE, K.INSERT, K.DROP, K.ALTER, K.USE, K.SET];
const MAX_RESTARTS = 20;
/** Enough for CREATE OR REPLACE TEMPORARY TABLE IF NOT EXISTS a.b.c. */
const HEADING_LENGTH = 13;

/** A statement set that does not parse falls apart into its members, so that the faults of each are found. */
export function readStatement(parser: StatementGrammar, text: string, pieces: readonly Piece[]): Statement[] {
  const whole = readPiece(parser, text, joined(pieces));
  if (whole.kind !== "unreadable") return [whole];
  if (pieces.length === 1) return runTogether(whole, parser, pieces[0]);
  const members = membersOf(pieces).slice(0, MAX_FAULTS);
  const read = members.map((member) => readPiece(parser, text, member));
  const [{ span }] = whole.errors;
  const isInMember = read.some(
    (one) => one.kind === "unreadable" && one.span.start <= span.start && span.start <= one.span.end,
  );
  return isInMember ? read : [{ ...whole, errors: whole.errors.slice(0, 1), heading: [] }, ...read];
}

/** Where only a semicolon is missing, the statements on both sides of it are read. */
function runTogether(whole: Statement, parser: StatementGrammar, piece: Piece): Statement[] {
  const statements: Statement[] = [];
  let rest = piece;
  let next = whole;
  while (next.kind === "unreadable" && statements.length < MAX_FAULTS) {
    const [error] = next.errors;
    const { text, start } = error.span;
    const at = rest.tokens.findIndex(({ startOffset }) => startOffset === start);
    if (!error.reason.startsWith('Expected ";"') || at < 1 || !STARTS.includes(rest.tokens[at].tokenType)) break;
    const before = { tokens: rest.tokens.slice(0, at), hints: rest.hints.filter((hint) => hint.startOffset < start) };
    statements.push(readPiece(parser, text, before), { ...next, span: error.span, errors: [error], heading: [] });
    rest = { tokens: rest.tokens.slice(at), hints: rest.hints.slice(before.hints.length) };
    next = readPiece(parser, text, rest);
  }
  return [...statements, next];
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
