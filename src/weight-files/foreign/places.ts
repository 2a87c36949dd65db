/** The centres or the corners in another tool's weights, which are seldom needed all at once. */
import { product, sharedFloat64 } from "../../arrays.js";
import { asNumbers } from "../../conventions/unpack.js";
import type { Dataset, Variable } from "../../formats/dataset.js";
import { memoryVariable, textAttribute } from "../../formats/variables.js";
import type { Coordinates } from "../../grids/cells.js";
import { blocksOf, slabOf } from "../../formats/blocks.js";
import { needed } from "../blocks.js";
import type { Dialect } from "../dialects.js";

/** All are in degrees. */
export interface Places {
  /** For each cell. */
  readonly slots: number;
  /** Those of some cells. */
  read(from: number, to: number): Promise<Coordinates>;
  /** All in shared memory. */
  readAll(): Promise<Coordinates>;
  /** Whether a test holds for each block, which is a whole number of `unit` cells from its `first`. */
  every(test: (block: Coordinates, first: number) => boolean, unit?: number): Promise<boolean>;
}

/** Undefined if the coordinates are absent, or are all 0 because the tool had none. */
export async function openPlaces(
  dataset: Dataset,
  { format }: Dialect,
  names: readonly [string, string],
  size: number,
  perSlot: boolean,
): Promise<Places | undefined> {
  const first = dataset.variables.get(names[0]);
  if (!first || !dataset.variables.has(names[1])) return undefined;
  const slots = perSlot ? product(first.shape.slice(1)) : 1;
  const [x, y] = await Promise.all(names.map((name) => byCell(needed(dataset, name, size * slots), size)));
  const [xScale, yScale] = [x, y].map((variable) => {
    const units = textAttribute(variable, "units") ?? (format === "scrip" ? "radians" : "degrees");
    return /^rad/i.test(units) ? 180 / Math.PI : 1;
  });
  const places: Places = {
    slots,
    read: async (from, to) => ({
      x: scaled(asNumbers(await x.read(slabOf(x.shape, from, to))), xScale),
      y: scaled(asNumbers(await y.read(slabOf(y.shape, from, to))), yScale),
    }),
    async readAll() {
      const all = { x: sharedFloat64(size * slots), y: sharedFloat64(size * slots) };
      await places.every((block, cell) => {
        for (const axis of ["x", "y"] as const) all[axis].set(block[axis], cell * slots);
        return true;
      });
      return all;
    },
    async every(test, unit) {
      const ys = blocksOf(y, unit);
      for await (const [xs, offset] of blocksOf(x, unit)) {
        const [values] = (await ys.next()).value!;
        const block = { x: scaled(asNumbers(xs), xScale), y: scaled(asNumbers(values), yScale) };
        if (!test(block, offset / slots)) return false;
      }
      return true;
    },
  };
  const areZero = (block: Coordinates): boolean =>
    block.x.every((value, i) => value === 0 && block.y[i] === 0);
  return size > 1 && (await places.every(areZero)) ? undefined : places;
}

/** The same values, with the cells as their first dimension. */
async function byCell(variable: Variable, size: number): Promise<Variable> {
  const { name, shape, attributes } = variable;
  if (shape[0] === size) return variable;
  const dimensions = [size, product(shape) / size].map((length) => ({ name, size: length }));
  return memoryVariable(name, dimensions, await variable.read(), attributes);
}

/** In place, if they are float64 already. */
function scaled(numbers: ArrayLike<number>, scale: number): Float64Array {
  const values = numbers instanceof Float64Array ? numbers : new Float64Array(numbers);
  if (scale !== 1) for (let k = 0; k < values.length; k++) values[k] *= scale;
  return values;
}
