import type { IToken } from "chevrotain";
import { K, T, type Tokens } from "./tokens.js";

/** The tokens up to and with a semicolon, and the hints among them. */
export type Piece = Pick<Tokens, "tokens" | "hints">;

/** A script's statements, each as its pieces. Only a statement set has more than one. */
export function splitStatements(script: Tokens): Piece[][] {
  const pieces = piecesOf(script);
  const statements: Piece[][] = [];
  for (let at = 0; at < pieces.length;) {
    const end = setHeadLength(pieces[at]) > 0 ? endOfSet(pieces, at) : at + 1;
    statements.push(pieces.slice(at, end));
    at = end;
  }
  return statements;
}

export function joined(pieces: readonly Piece[]): Piece {
  if (pieces.length === 1) return pieces[0];
  return { tokens: pieces.flatMap(({ tokens }) => tokens), hints: pieces.flatMap(({ hints }) => hints) };
}

/** The statements within a set. */
export function membersOf([first, ...rest]: readonly Piece[]): Piece[] {
  const members = [{ ...first, tokens: first.tokens.slice(setHeadLength(first)) }, ...rest];
  return members.filter(({ tokens }) => tokens.length > 0 && tokens[0].tokenType !== K.END);
}

function piecesOf({ tokens, hints }: Tokens): Piece[] {
  const pieces: Piece[] = [];
  let from = 0;
  let nextHint = 0;
  tokens.forEach((token, at) => {
    const isSemicolon = token.tokenType === T.Semicolon;
    if (!isSemicolon && at < tokens.length - 1) return;
    const firstHint = nextHint;
    while (nextHint < hints.length && (!isSemicolon || hints[nextHint].startOffset < token.startOffset)) nextHint++;
    if (at > from || !isSemicolon)
      pieces.push({ tokens: tokens.slice(from, at + 1), hints: hints.slice(firstHint, nextHint) });
    from = at + 1;
  });
  return pieces;
}

/** How many tokens come before a set's first INSERT, or 0 if the piece begins no set. */
function setHeadLength({ tokens }: Piece): number {
  const isSet = (token: IToken, at: number) => token.tokenType === K.STATEMENT && tokens[at + 1]?.tokenType === K.SET;
  const at = tokens.findIndex(isSet);
  return at >= 0 && [K.BEGIN, T.Semicolon].includes(tokens[at + 2]?.tokenType) ? at + 3 : 0;
}

/** A set that lacks its END takes the INSERTs that follow it. */
function endOfSet(pieces: readonly Piece[], start: number): number {
  const verbAt = (at: number) => pieces.at(at)?.tokens[0].tokenType;
  if (pieces[start].tokens.at(setHeadLength(pieces[start]))?.tokenType === K.END) return start + 1;
  for (let at = start + 1; at < pieces.length && setHeadLength(pieces[at]) === 0; at++) {
    if (verbAt(at) === K.END) return at + 1;
  }
  let end = start + 1;
  while (verbAt(end) === K.INSERT) end++;
  return end;
}
