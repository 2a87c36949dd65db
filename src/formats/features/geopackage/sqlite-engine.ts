import type { SqlJsStatic } from "sql.js";
// @ts-expect-error This build, which holds its WebAssembly, has no types.
import initSqlJs from "sql.js/dist/sql-wasm-inline.js";
import type { FileReader } from "../../file-reader.js";
import { exactInteger, requireReadableSize } from "../feature-file.js";
import type { SqlTable, SqlValue } from "./sqlite.js";

/** A view or an unusual table, through SQLite itself. Undefined if the file has none of this name. */
export async function selectAll(file: FileReader, name: string): Promise<SqlTable | undefined> {
  requireReadableSize(file.path, file.size);
  const bytes = new Uint8Array(file.size);
  file.readInto(bytes, 0);
  const database = new ((await initSqlJs()) as SqlJsStatic).Database(bytes);
  try {
    if (database.exec("SELECT 1 FROM sqlite_master WHERE name = ? COLLATE NOCASE", [name]).length === 0)
      return undefined;
    const statement = database.prepare(`SELECT * FROM "${name.replaceAll('"', '""')}"`);
    // The declarations lack the option that keeps 64-bit integers whole.
    const current = statement.get as (
      parameters: null,
      options: { useBigInt: boolean },
    ) => (SqlValue | bigint)[];
    const rows: SqlValue[][] = [];
    while (statement.step()) {
      const row = current.call(statement, null, { useBigInt: true });
      rows.push(row.map((value) => (typeof value === "bigint" ? exactInteger(value) : value)));
    }
    return { columns: statement.getColumnNames(), rows };
  } finally {
    database.close();
  }
}
