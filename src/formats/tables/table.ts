import type { Floats } from "../../arrays.js";

export type Label = string | number | null;

/** A column that repeats a few labels, such as ids or dates. A batch gives their positions in the list. */
export interface LabelColumn {
  readonly kind: "labels";
  readonly name: string;
  readonly labels: readonly Label[];
}

/** A column of results. A batch gives the values, with NaN where they are missing. */
export interface ValueColumn {
  readonly kind: "values";
  readonly name: string;
  readonly type: "float32" | "float64";
}

export type Column = LabelColumn | ValueColumn;

/** Some rows, as one array for each column. */
export type Batch = readonly (Int32Array | Floats)[];

/** Turns rows into the pieces of a file, holding no more than a few batches at once. */
export type TableEncoding = AsyncIterable<string | Uint8Array>;

type TableFormat = "csv" | "parquet" | "geojson";

/** The output that stands for standard output. */
export const STANDARD_OUTPUT = "-";

/** The kind of table that an output's name asks for, if it asks for one. */
export function tableFormatOf(path: string): TableFormat | undefined {
  if (path === STANDARD_OUTPUT || /\.csv$/i.test(path)) return "csv";
  if (/\.(geo)?parquet$/i.test(path)) return "parquet";
  return /\.(geo)?json$/i.test(path) ? "geojson" : undefined;
}

/** The narrowest type that holds every label as it is. */
export function typeOfLabels(labels: readonly Label[]): "string" | "int32" | "int64" | "float64" {
  let type: "string" | "int32" | "int64" | "float64" = "string";
  for (const label of labels) {
    if (typeof label === "string") return "string";
    if (label === null || type === "float64") continue;
    if (!Number.isSafeInteger(label)) type = "float64";
    else if (type !== "int64") type = label === (label | 0) ? "int32" : "int64";
  }
  return type;
}

/** Powers of ten that a float64 holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The number with the fewest digits that is the same float32: 0.1, and not 0.10000000149011612. */
export function shortFloat32(value: number): number {
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  if (!Number.isFinite(magnitude)) return value;
  for (let digits = 6; digits <= 9; digits++) {
    const scale = POWERS[digits - 1 - magnitude];
    const short = scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** Holding the texts of more labels than this costs more than spelling them again. */
const MANY_LABELS = 2 ** 17;

/** For each column, a function from an entry of a batch to its text. */
export function spellers(
  columns: readonly Column[],
  spell: (label: Label) => string,
): ((entry: number) => string)[] {
  return columns.map((column) => {
    if (column.kind === "labels") {
      const { labels } = column;
      if (labels.length > MANY_LABELS && typeof labels[0] === "number")
        return (position) => spell(labels[position]);
      const texts = labels.map(spell);
      return (position) => texts[position];
    }
    return column.type === "float32" ? (value) => spell(shortFloat32(value)) : spell;
  });
}
