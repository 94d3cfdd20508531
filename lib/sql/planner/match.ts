import { unsupported } from "../error.js";
import type { MatchRecognize } from "../syntax/ast.js";
import type { Planning } from "./planning.js";
import type { Relation } from "./relation.js";

export function planMatch(planning: Planning, recognize: MatchRecognize, input: Relation): Relation {
  throw unsupported(`MATCH_RECOGNIZE on ${planning.place.reads[0] ?? input.plan.kind}`, recognize.span);
}
