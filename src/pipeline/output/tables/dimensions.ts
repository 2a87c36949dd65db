import { readTexts } from "../../../conventions/read-labels.js";
import { findTimeCoordinates } from "../../../conventions/time/axis.js";
import { timeLabels } from "../../../conventions/time/labels.js";
import { isNumeric, unpackVariable } from "../../../conventions/unpack.js";
import { listFirst, PolyregridError, type Warn } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { shortFloat32, type Label, type LabelColumn } from "../../../formats/tables/table.js";

/** A variable whose last dimension is the regions. */
export interface TableField {
  readonly variable: Variable;
  /** The dimension before the regions, if it holds classes. Each class is a column, not a row. */
  readonly classes?: string;
}

/** A forecast file has dozens of variables on levels of their own. */
const MOST_NAMES = 8;

/** The dimensions of a field that make rows, besides the regions. */
const stepDimensions = ({ variable, classes }: TableField): string[] =>
  variable.dimensions.slice(0, -1).filter((name) => name !== classes);

/**
 * The fields that can share a table: one of them has the dimensions of all the others, which are repeated
 * along those that they lack. That one is `widest`. The rest are refused if they were asked for.
 */
export function compatibleFields(
  fields: readonly TableField[],
  { dataset, wereNamed }: { readonly dataset: Dataset; readonly wereNamed: boolean },
  warn: Warn,
): { fields: TableField[]; widest: TableField } {
  const within = (widest: TableField): TableField[] =>
    fields.filter((field) => stepDimensions(field).every((name) => stepDimensions(widest).includes(name)));
  const widest = fields.reduce((best, field) => (within(field).length > within(best).length ? field : best));
  const fitting = within(widest);
  const others = fields.filter((field) => !fitting.includes(field));
  if (others.length === 0) return { fields: fitting, widest };

  const spell = (field: TableField): string => `${field.variable.name}(${stepDimensions(field).join(", ")})`;
  const problem = `${dataset.path}: ${listFirst(others.map(spell), MOST_NAMES)} cannot share rows with ${spell(widest)}`;
  const times = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const isTimeAlone = (field: TableField): boolean =>
    stepDimensions(field).every((name) => times.includes(name) || stepDimensions(widest).includes(name));
  const remedy = others.some(isTimeAlone)
    ? "Give them common dates with --period, or make a table for each with --var."
    : "Make a table for each with --var, or write netCDF.";
  if (wereNamed) throw new PolyregridError("bad-shape", `${problem}. ${remedy}`);
  warn({ code: "not-in-table", message: `${problem}, and so are left out. ${remedy}`, count: others.length });
  return { fields: fitting, widest };
}

/** The dimensions from the slowest to the fastest. Time is first, so that shards join end to end. */
export function rowDimensions(dataset: Dataset, widest: TableField, sharded?: string): string[] {
  const own = stepDimensions(widest);
  const unlimited = own.filter((name) => dataset.dimensions.get(name)?.unlimited);
  const times = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const first = [...times, ...own.filter((name) => /^time$/i.test(name)), ...unlimited].find((name) =>
    own.includes(name),
  );
  if (sharded !== undefined && sharded !== first) {
    const problem = `--shard splits ${dataset.path} along ${sharded}, which is not the time of ${widest.variable.name}`;
    throw new PolyregridError("bad-option", `${problem}. Leave it out, or write netCDF.`);
  }
  return first === undefined ? own : [first, ...own.filter((name) => name !== first)];
}

/** A dimension's dates or coordinates, or else its positions, counted from 0. */
export async function coordinateColumn(dataset: Dataset, name: string, warn: Warn): Promise<LabelColumn> {
  const labels = (await timeLabels(dataset, name, warn)) ?? (await coordinateValues(dataset, name));
  return {
    kind: "labels",
    name,
    labels: labels ?? Array.from({ length: dataset.dimensions.get(name)!.size }, (_, i) => i),
  };
}

async function coordinateValues(dataset: Dataset, dimension: string): Promise<Label[] | undefined> {
  const variable = dataset.variables.get(dimension);
  if (variable?.dimensions[0] !== dimension || variable.shape.length !== (variable.type === "char" ? 2 : 1)) {
    return undefined;
  }
  if (!isNumeric(variable)) return readTexts(variable);
  const values = await unpackVariable(variable).read();
  const shorten = values instanceof Float32Array ? shortFloat32 : Number;
  return Array.from(values, (value) => (Number.isNaN(value) ? null : shorten(value)));
}
