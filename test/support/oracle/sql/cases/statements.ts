import { after, on } from "../case.js";
import { VALUES } from "./functions.js";

const SHADOWED = after(
  VALUES,
  "CREATE VIEW v AS SELECT n FROM t",
  "CREATE VIEW reader AS SELECT n FROM v",
  "CREATE TEMPORARY VIEW v AS SELECT n + 100 AS n FROM t",
);
const ELSEWHERE = after(
  VALUES,
  "CREATE CATALOG lake WITH ('type' = 'generic_in_memory', 'default-database' = 'home')",
  "USE CATALOG lake",
);
const T = "default_catalog.default_database.t";

export const CASES = {
  "a temporary view hides a permanent one": on(SHADOWED, "SELECT n FROM v"),
  "a view reads the temporary view that came after it": on(SHADOWED, "SELECT n FROM reader"),
  "dropping the temporary view shows the permanent one": on(
    after(SHADOWED, "DROP TEMPORARY VIEW v"),
    "SELECT n FROM v",
  ),
  "a view that is altered and renamed": on(
    after(VALUES, "CREATE VIEW v AS SELECT n FROM t", "ALTER VIEW v AS SELECT s FROM t", "ALTER VIEW v RENAME TO w"),
    "SELECT * FROM w",
  ),
  "a view in another catalog": on(
    after(ELSEWHERE, `CREATE VIEW v AS SELECT n FROM ${T}`, "USE CATALOG default_catalog"),
    "SELECT n FROM lake.home.v",
  ),
  "a temporary view in a catalog that does not exist": on(
    after(VALUES, "CREATE TEMPORARY VIEW nowhere.db.v AS SELECT n FROM t"),
    "SELECT n FROM nowhere.db.v",
  ),
  "a database dropped with its views": on(
    after(
      VALUES,
      "CREATE DATABASE d WITH ('k' = 'v')",
      `CREATE VIEW d.v AS SELECT n FROM ${T}`,
      "DROP DATABASE d CASCADE",
    ),
    "SELECT n FROM d.v",
    { invalid: true },
  ),
  "REPLACE TABLE of none": on(after(VALUES, "REPLACE TABLE u AS SELECT 1 AS n"), "SELECT n FROM t", { invalid: true }),
};
