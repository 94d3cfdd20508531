import type { Query } from "../syntax/ast.js";
import { countQueries, type Demand, type Planning, type SharedQuery } from "./planning.js";
import type { Relation } from "./relation.js";

type Question = Parameters<NonNullable<Demand["rankLimit"]>>;

/**
 * Plans a view or a WITH table once for all the readers that want the same of it, as Flink's SubplanReuser does. Its
 * operators then run once, and their state counts once.
 */
export function planShared(planning: Planning, query: Query, demand: Demand): Relation {
  const { shared, counts, catalog } = planning;
  const isOff = catalog.setting("table.optimizer.reuse-sub-plan-enabled")?.value.toLowerCase() === "false";
  if (isOff || demand.conditions?.length) return planning.subquery(query, planning, demand);
  const versioned = Boolean(demand.versioned);
  const answerTo = (question: Question) => JSON.stringify(demand.rankLimit?.(...question));
  const earlier = shared.get(query) ?? [];
  const same = earlier.find(
    (one) => one.versioned === versioned && one.limits.every(({ question, answer }) => answerTo(question) === answer),
  );
  if (same) {
    // Its rows still reach each reader, so a view that doubles itself again and again must still meet the limit.
    countQueries(planning, same.size, query.span);
    return same.relation;
  }

  const limits: SharedQuery["limits"][number][] = [];
  const rankLimit: Demand["rankLimit"] = (...question) => {
    limits.push({ question, answer: answerTo(question) });
    return demand.rankLimit?.(...question);
  };
  const before = counts.queries;
  const relation = planning.subquery(query, planning, { ...demand, rankLimit });
  if (!relation.correlation)
    shared.set(query, [...earlier, { relation, versioned, limits, size: counts.queries - before }]);
  return relation;
}
