/** Finds the fields that a formula names, and lays their dimensions on those of the data. */
import { findGrids } from "../../../conventions/find-grids.js";
import { requireVariable } from "../../../conventions/layouts/pairs.js";
import { readCoordinate } from "../../../conventions/layouts/read.js";
import type { FoundGrid } from "../../../conventions/named-grid.js";
import { findTimeCoordinates, hasDates, readTimes } from "../../../conventions/time/axis.js";
import { ignoreWarning, PolyregridError, unless } from "../../../errors.js";
import type { Dataset, Variable } from "../../../formats/dataset.js";
import { formatInstant } from "../../../time/instants.js";
import { gridDifference } from "../../../weight-files/same-grid.js";
import { withHints } from "../../open/open-grid.js";
import type { SourceHints } from "../../options.js";
import type { Operand } from "./apply.js";

/** A field, and the dataset that holds it. */
export interface Held extends Pick<Operand, "spelling" | "series"> {
  readonly holder: Dataset;
  readonly field: Variable;
}

const mismatch = ({ spelling }: Held, problem: string): PolyregridError =>
  new PolyregridError("grid-mismatch", `--derive: ${spelling} ${problem}`);

/** Each step's date as text, which is the same in any calendar and units. */
async function datesOf(dataset: Dataset, dimension: string): Promise<string[] | undefined> {
  const coordinate = findTimeCoordinates(dataset).find((found) => found.dimension === dimension);
  if (!coordinate || !hasDates(coordinate)) return undefined;
  const { stamps, calendar } = await readTimes(dataset, coordinate);
  return Array.from(stamps, (stamp) => formatInstant(stamp, calendar));
}

/** The data's time dimension that the result takes: the shortest that an operand has, or else their first. */
function commonTime(dataset: Dataset, fields: readonly Held[]): string | undefined {
  const sizeOf = (name: string): number => dataset.dimensions.get(name)!.size;
  const all = findTimeCoordinates(dataset).map(({ dimension }) => dimension);
  const used = all.filter((name) =>
    fields.some(({ series, field }) => !series && field.dimensions.includes(name)),
  );
  const long = used.filter((name) => sizeOf(name) > 1).sort((a, b) => sizeOf(a) - sizeOf(b));
  return long[0] ?? used[0] ?? all[0];
}

/** Where the data's steps begin among those of another time dimension. */
function offsetOfDates(held: Held, own: readonly string[], wanted: readonly string[]): number {
  const offset = own.indexOf(wanted[0]);
  const absent = wanted.findIndex((date, i) => offset < 0 || own[offset + i] !== date);
  if (absent < 0) return offset;
  const problem = `has steps from ${own[0]} to ${own.at(-1)} that differ from the others' at ${wanted[absent]}`;
  throw mismatch(held, `${problem}. Resample both to the same periods first.`);
}

/** The data's dimension for each one of the grid that a field of another file lies on. */
async function gridDimensions(
  dataset: Dataset,
  held: Held,
  hints: SourceHints,
): Promise<Map<string, string>> {
  const gridsOf = (holder: Dataset, given: SourceHints): Promise<FoundGrid[] | undefined> =>
    withHints(given, ignoreWarning, (all) => findGrids(holder, all)).catch(unless("no-grid"));
  const { holder, field } = held;
  const grids = (await gridsOf(holder, {})) ?? [];
  const own = grids.find(({ names }) => names.dimensions.every((name) => field.dimensions.includes(name)));
  if (!own) return new Map();
  const candidates = (await gridsOf(dataset, { ...hints, variables: undefined })) ?? [];
  const differences = candidates.map(({ grid }) => gridDifference({ grid }, own.grid));
  const match = candidates[differences.indexOf(undefined)];
  if (match) return new Map(own.names.dimensions.map((name, d) => [name, match.names.dimensions[d]]));
  const how = differences[0]?.replace("in the data", "there").replace("in the weights", `in ${dataset.path}`);
  throw mismatch(
    held,
    `is on another grid${how ? `: ${how}` : ""}. Regrid it first, with --to ${dataset.path}.`,
  );
}

async function haveSameCoordinate(a: Dataset, b: Dataset, name: string): Promise<boolean> {
  if (a.dimensions.get(name)?.size !== b.dimensions.get(name)?.size) return false;
  const [first, second] = [await readCoordinate(a, name), await readCoordinate(b, name)];
  return !first || !second || first.every((value, i) => Math.fround(value) === Math.fround(second[i]));
}

/** A time of one step, such as a land mask has, holds for all steps. */
export async function alignOperands(
  dataset: Dataset,
  fields: readonly Held[],
  hints: SourceHints,
): Promise<Operand[]> {
  const time = commonTime(dataset, fields);
  const operands: Operand[] = [];
  for (const held of fields) {
    const { spelling, series, holder, field } = held;
    const ofGrid = series && (await gridDimensions(dataset, held, hints));
    const place = async (name: string, size: number): Promise<[string | null, number]> => {
      if (ofGrid?.has(name)) return [ofGrid.get(name)!, 0];
      const dates = series || name !== time ? await datesOf(holder, name) : undefined;
      if (size === 1 && (dates || series)) return [null, 0];
      const wanted = dates && time !== undefined && (await datesOf(dataset, time));
      if (wanted) return [time, offsetOfDates(held, dates, wanted)];
      if (!series || (await haveSameCoordinate(holder, dataset, name))) return [name, 0];
      throw mismatch(held, `has a dimension ${name} that ${dataset.path} lacks, or has with other values.`);
    };
    const places = await Promise.all(field.dimensions.map((name, d) => place(name, field.shape[d])));
    const [dimensions, offsets] = [places.map(([name]) => name), places.map(([, offset]) => offset)];
    operands.push({ spelling, series, variable: field.name, dimensions, offsets });
  }
  return operands;
}

/** The field of another file, which may be left unnamed if it is the only one. */
export async function fieldIn(holder: Dataset, name: string | undefined): Promise<Variable> {
  if (name !== undefined) return requireVariable(holder, name, "--derive");
  const fields = (await findGrids(holder, { warn: ignoreWarning })).flatMap((grid) => grid.fields);
  if (fields.length === 1) return holder.variables.get(fields[0])!;
  const problem = `--derive names no variable of ${holder.path}, which has the fields ${fields.join(", ")}`;
  throw new PolyregridError("bad-option", `${problem}. Write '${holder.path}:VAR'.`);
}
