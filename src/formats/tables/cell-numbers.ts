/** Which cells of a table are numbers, however a locale spells them. */
import type { CsvTable } from "./read-csv.js";
import type { Label } from "./table.js";

const DECIMAL = /^[+\-−]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;

/** A cell's number, with a decimal point or a decimal comma, or NaN. */
export const decimalOf = (cell: string): number =>
  DECIMAL.test(cell) ? Number(cell.replace(",", ".").replace("−", "-")) : NaN;

const NO_NUMBER = /^(|NA|#?N\/A|NaN|null|None)$/i;

/** Leading zeros, or more digits than a float64 holds, make a code. */
const CODE = /^(0\d+|-?\d{16,})$/;

/** 1,234 and 1.234 may each be a thousand times more. */
const MAY_BE_GROUPED = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** A column as numbers if each cell is one beyond doubt or is missing, and otherwise as text. */
export function columnValues(
  { rows, separator }: Pick<CsvTable, "rows" | "separator">,
  column: number,
): Label[] {
  const cells = rows.map((row) => row[column]);
  const given = cells.filter((cell) => !NO_NUMBER.test(cell));
  const [commas, points] = [",", "."].map((mark) => given.filter((cell) => cell.includes(mark)));
  // Semicolons separate the cells where the comma is the decimal mark.
  const unusual = separator === ";" ? points : commas;
  const inDoubt =
    (commas.length > 0 && points.length > 0) ||
    (unusual.length > 0 && unusual.every((cell) => MAY_BE_GROUPED.test(cell)));
  const isNumeric =
    given.length > 0 && !inDoubt && given.every((cell) => DECIMAL.test(cell) && !CODE.test(cell));
  if (!isNumeric) return cells.map((cell) => cell || null);
  return cells.map((cell) => (NO_NUMBER.test(cell) ? null : decimalOf(cell)));
}

const GROUPED = /^[+\-−]?\d{1,3}([\s.,'’]\d{3})+([.,]\d+)?$/;

/** The cell for which a column of mostly numbers is text, such as "<5" or "1,234". A column of codes has none. */
export function spoilerOf(values: readonly Label[]): string | undefined {
  const cells = values.filter(
    (value): value is string => typeof value === "string" && !NO_NUMBER.test(value),
  );
  const numbers = cells.filter((cell) => DECIMAL.test(cell) || GROUPED.test(cell));
  if (2 * numbers.length < cells.length || cells.some((cell) => CODE.test(cell))) return undefined;
  return (
    cells.find((cell) => !DECIMAL.test(cell)) ??
    cells.find((cell) => MAY_BE_GROUPED.test(cell)) ??
    cells.find((cell) => cell.includes(","))
  );
}
