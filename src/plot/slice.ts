/** Chooses one time and one level of a variable, and says which. */
import { sizeOf } from "../conventions/layouts/layout.js";
import { findTimeCoordinates } from "../conventions/time/axis.js";
import { timeLabels } from "../conventions/time/labels.js";
import { isNumeric, unpackVariable } from "../conventions/unpack.js";
import { PolyregridError, type Warn } from "../errors.js";
import type { Dataset, Variable } from "../formats/dataset.js";
import { textAttribute } from "../formats/variables.js";
import { formatNumber } from "./ticks.js";

export interface SliceOptions {
  /** An index from 0, or the start of an ISO date. */
  readonly time?: string;
  /** An index for each dimension longer than 1 that is neither time nor the grid's. */
  readonly level?: readonly number[];
}

/** The index in each of a variable's dimensions, and the words for those that were a choice. */
export async function chooseSlice(
  dataset: Dataset,
  variable: Variable,
  gridDimensions: readonly string[],
  options: SliceOptions,
  warn: Warn,
): Promise<{ start: number[]; captions: string[] }> {
  const refuse = (problem: string): never => {
    throw new PolyregridError("not-found", `${dataset.path}: ${variable.name} ${problem}.`);
  };
  const others = variable.dimensions.filter((name) => !gridDimensions.includes(name));
  const times = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const time = others.find((name) => times.includes(name) || /^times?$/i.test(name));
  const levels = others.filter((name) => name !== time && sizeOf(variable, name) > 1);
  const { level = [] } = options;
  if (variable.shape.includes(0)) refuse("has no values");
  if (time === undefined && (options.time ?? "0") !== "0")
    refuse("has no time dimension, so leave out --time");
  if (level.slice(levels.length).some((index) => index > 0)) {
    refuse(
      levels.length ? `takes --level for ${levels.join(", ")} only` : "has no levels, so leave out --level",
    );
  }

  const chosen = new Map<string, number>();
  const captions: string[] = [];
  for (const name of others.filter((other) => other === time || levels.includes(other))) {
    const dates = name === time ? await timeLabels(dataset, name, warn) : undefined;
    const labels = dates ?? (await coordinateLabels(dataset, name, sizeOf(variable, name)));
    const wanted = name === time ? (options.time ?? "0") : String(level[levels.indexOf(name)] ?? 0);
    const index = /^\d+$/.test(wanted) ? Number(wanted) : (dates?.findIndex(startsWith(wanted)) ?? -1);
    if (!(index in labels)) {
      const span = `Give an index from 0 (${labels[0]}) to ${labels.length - 1} (${labels.at(-1)})`;
      const meant = labels.findIndex(startsWith(wanted));
      refuse(
        `has no step ${wanted} along ${name}. ${span}${meant < 0 ? "" : `; ${labels[meant]} is at ${meant}`}`,
      );
    }
    chosen.set(name, index);
    if (dates || labels.length > 1) captions.push(dates ? labels[index] : `${name} ${labels[index]}`);
  }
  return { start: variable.dimensions.map((name) => chosen.get(name) ?? 0), captions };
}

/** "2024-1" is no start of "2024-10", and midnight may be named though the labels have no clock. */
function startsWith(wanted: string): (label: string) => boolean {
  const start = wanted.replace(" ", "T");
  return (label) => {
    const full = /^\d+-\d\d-\d\d$/.test(label) ? `${label}T00:00:00` : label;
    return full.startsWith(start) && !/\d/.test(full.charAt(start.length));
  };
}

/** The values of a dimension's coordinate with their units, or else its indices. */
export async function coordinateLabels(dataset: Dataset, name: string, size: number): Promise<string[]> {
  const coordinate = dataset.variables.get(name);
  const indices = Array.from({ length: size }, (_, index) => `index ${index}`);
  if (!coordinate || !isNumeric(coordinate) || coordinate.dimensions.join() !== name) return indices;
  const units = textAttribute(coordinate, "units") ?? "";
  const values = await unpackVariable(coordinate).read();
  if (values.some(Number.isNaN)) return indices;
  const suffix = ["", "1"].includes(units) ? "" : ` ${units}`;
  return Array.from(values, (value) => formatNumber(Number(value.toPrecision(6))) + suffix);
}
