import type { ParserMethod } from "chevrotain";
import type { MatchRecognize } from "./ast.js";
import { ExpressionGrammar } from "./expression-grammar.js";
import { K } from "./tokens.js";

/** The MATCH_RECOGNIZE clause. */
export abstract class MatchGrammar extends ExpressionGrammar {
  protected readonly matchRecognize: ParserMethod<[], MatchRecognize> = this.RULE("matchRecognize", () => {
    this.refuse(() => true, "MATCH_RECOGNIZE");
    this.CONSUME(K.MATCH_RECOGNIZE);
    return undefined as never;
  });
}
