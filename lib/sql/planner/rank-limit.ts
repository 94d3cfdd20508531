import type { Demand } from "./planning.js";

/** For checking a view, which may hold a ROW_NUMBER that only its readers limit. */
export const OPEN_RANK_LIMIT: Demand = { rankLimit: () => ({ limit: 2, read: true }) };
