import {
  EOF,
  tokenLabel,
  tokenMatcher,
  type IParserErrorMessageProvider,
  type IToken,
  type TokenType,
} from "chevrotain";
import { nearest } from "../../text/checks.js";
import { K, T } from "./tokens.js";

const eitherOf = (labels: readonly string[]) => labels.join(", ").replace(/, ([^,]*)$/, " or $1");

function expected(types: readonly TokenType[], actual: IToken, previous?: IToken): string {
  const named = types.length > 1 ? types.filter((type) => type !== T.AnyWord) : types;
  const labels = [...new Set(named.map(tokenLabel))];
  const wanted = labels.length > 8 ? "an expression" : eitherOf(labels);
  if (actual.tokenType === EOF) return `The statement stops short: ${wanted} should follow.`;
  const found = `Expected ${wanted}, but found ${JSON.stringify(actual.image.slice(0, 40))}.`;
  if (
    types.includes(T.Identifier) &&
    Object.hasOwn(K, actual.image.toUpperCase()) &&
    !tokenMatcher(actual, T.Identifier)
  ) {
    return `${found} If it is a name, put it in backticks.`;
  }
  // A misspelt keyword is often taken for an alias, so that the parser only stumbles over the next word.
  for (const word of [actual, previous]) {
    const near = word?.tokenType === T.Word && word.image.length > 3 && nearest(word.image, Object.keys(K));
    if (near) return `${found} Is "${word.image}" meant to be ${near}?`;
  }
  return found;
}

export const MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected: type, actual, previous }) => expected([type], actual, previous),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => expected([T.Semicolon], firstRedundant),
  buildNoViableAltMessage: ({ expectedPathsPerAlt, actual, previous }) =>
    expected(expectedPathsPerAlt.flat(2), actual[0], previous),
  buildEarlyExitMessage: ({ expectedIterationPaths, actual, previous }) =>
    expected(expectedIterationPaths.flat(), actual[0], previous),
};

/** The message for a token that begins none of these phrases. */
export function expectedWords(phrases: readonly string[], actual: IToken): string {
  if (actual.tokenType === EOF) return `The statement stops short: ${eitherOf(phrases)} should follow.`;
  const image = actual.image.slice(0, 40);
  const near = actual.tokenType === T.Word && nearest(image, phrases);
  const help = near ? ` Is "${image}" meant to be ${near}?` : "";
  return `Expected ${eitherOf(phrases)}, but found ${JSON.stringify(image)}.${help}`;
}
