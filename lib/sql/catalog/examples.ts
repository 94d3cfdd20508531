import { MARKETPLACE } from "../connectors/marketplace.js";
import type { Span } from "../syntax/ast.js";
import { parseScript } from "../syntax/parse.js";
import type { CreateTable } from "../syntax/statements.js";
import { addElements } from "./elements.js";
import type { Table } from "./table.js";

let examples: Table[] | undefined;

/** The tables of examples.marketplace. */
export function exampleTables(): Table[] {
  return (examples ??= MARKETPLACE.map(({ name, schema, generator }) => {
    const { elements, span } = parseScript(`CREATE TABLE ${name} (${schema})`)[0] as CreateTable & { span: Span };
    const empty: Table = {
      kind: "table",
      name,
      span,
      columns: [],
      primaryKey: [],
      options: new Map(),
      confluent: true,
      example: generator,
    };
    return addElements(empty, elements);
  }));
}
