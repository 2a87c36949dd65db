import { PolyregridError } from "../errors.js";
import { type Batch, type Column, type Label, shortFloat32 } from "../formats/tables/table.js";

/** One row of a table, by the names of its columns. A missing value is `null`. */
export type Row = Record<string, string | number | null>;

/** As objects, this many values take about 500 MB, and Node's heap may hold little more. */
const MAX_VALUES = 20_000_000;

/** The rows that a CSV file would have, with the same digits. */
export async function rowsOf(
  columns: readonly Column[],
  batches: AsyncIterable<Batch>,
  count: number,
): Promise<Row[]> {
  if (count * columns.length > MAX_VALUES) {
    const problem = `${count} rows of ${columns.length} columns pass the limit of ${MAX_VALUES} values in memory`;
    throw new PolyregridError("too-large", `${problem}. Give an output, or choose fewer steps or variables.`);
  }
  // Its copies have every name as their own, even __proto__.
  const blank: Row = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const rows: Row[] = [];
  for await (const batch of batches) {
    for (let r = 0; r < batch[0].length; r++) {
      const row = { ...blank };
      columns.forEach((column, c) => (row[column.name] = valueOf(column, batch[c][r])));
      rows.push(row);
    }
  }
  return rows;
}

function valueOf(column: Column, entry: number): Label {
  if (column.kind === "labels") return column.labels[entry];
  if (Number.isNaN(entry)) return null;
  return column.type === "float32" ? shortFloat32(entry) : entry;
}
