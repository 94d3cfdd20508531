import { expect, test } from "vitest";
import { sql } from "../../../../lib/index.js";

const declared = (text) => sql.session().execute(`${text}; SHOW USER FUNCTIONS`).table.array("function name");

test("a function is declared in any of its forms, and its name has no case", () => {
  const script = `CREATE FUNCTION toEur AS 'a.B' LANGUAGE JAVA USING JAR 'a.jar', JAR 'b.jar' WITH ('k' = 'v');
    CREATE TEMPORARY SYSTEM FUNCTION IF NOT EXISTS mask AS 'm.f' LANGUAGE PYTHON;
    CREATE TEMPORARY FUNCTION default_database.gone AS 'a.C'; ALTER FUNCTION TOEUR AS 'a.D';
    DROP TEMPORARY FUNCTION GONE; DROP FUNCTION IF EXISTS never`;
  expect([...declared(script)]).toEqual(["mask", "toeur"]);
});

test.each([
  ["CREATE FUNCTION f AS 'a'; CREATE FUNCTION F AS 'b'", "exists already"],
  ["CREATE FUNCTION f AS 'a'; DROP TEMPORARY FUNCTION f", "There is no temporary function `f`"],
  ["CREATE FUNCTION f AS 'a' LANGUAGE JAVE", 'Is "JAVE" meant to be JAVA?'],
  ["CREATE TEMPORARY SYSTEM FUNCTION d.f AS 'a'", "in no database"],
])("%s is refused", (text, message) => expect(() => declared(text)).toThrow(message));
