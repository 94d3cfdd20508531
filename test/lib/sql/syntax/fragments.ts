import { StatementGrammar } from "../../../../lib/sql/syntax/statement-grammar.js";
import { tokenize } from "../../../../lib/sql/syntax/tokens.js";

const grammar = new StatementGrammar();

export const parseQuery = (text: string) => grammar.parse(text, tokenize(text), () => grammar.query());
export const parseExpression = (text: string) => grammar.parse(text, tokenize(text), () => grammar.expression());
