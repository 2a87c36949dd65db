/** CF's compression by gathering, by which land models store only the cells that are land. */
import { type Floats, product } from "../arrays.js";
import { ignoreWarning, PolyregridError, type Warn } from "../errors.js";
import type { Dataset, Dimension, Variable } from "../formats/dataset.js";
import { createValues, numberAttribute, requireInside, wholeSlab } from "../formats/variables.js";
import { requireCellCount } from "../grids/grid.js";
import { isInteger, namesIn } from "./layouts/layout.js";
import { coordinateRange, readIndices } from "./layouts/read.js";
import { withVariables } from "./rewrite.js";
import { isNumeric, unpackVariable, withFillValue } from "./unpack.js";

/** The dataset with each gathered dimension spread over those that its `compress` attribute names. */
export async function withoutGathering(given: Dataset, warn: Warn = ignoreWarning): Promise<Dataset> {
  let dataset = given;
  for (const list of given.variables.values()) {
    const full = namesIn(list, "compress").map((name) => given.dimensions.get(name));
    if (list.shape.length !== 1 || !isInteger(list) || full.length === 0 || full.includes(undefined))
      continue;
    const points = await pointsByCell(given, list, full as Dimension[], warn);
    const spread = (variable: Variable): Variable[] => {
      const d = variable.dimensions.indexOf(list.dimensions[0]);
      if (d < 0) return [variable];
      return variable.name !== list.name && isNumeric(variable)
        ? [scattered(variable, d, full as Dimension[], points)]
        : [];
    };
    dataset = withVariables(dataset, [...dataset.variables.values()].flatMap(spread));
  }
  return dataset;
}

/** For each cell, its place in the list, or -1. */
async function pointsByCell(
  { path }: Dataset,
  list: Variable,
  full: readonly Dimension[],
  warn: Warn,
): Promise<Int32Array> {
  const size = product(full.map((dimension) => dimension.size));
  requireCellCount(size, `${path}: the grid of ${list.name}`);
  const [cells, points] = [await readIndices(list), new Int32Array(size).fill(-1)];
  const [least, most] = coordinateRange(cells);
  // CF counts from 0, but land models that follow ALMA count from 1.
  let first = numberAttribute(list, "start_index").at(0) ?? (least === 0 ? 0 : most === size ? 1 : undefined);
  if (first === undefined) {
    const message = `${path}: ${list.name} is taken to number cells from 0, as CF says. Some land models start at 1: a start_index attribute settles it.`;
    warn({ code: "assumed-start-index", message });
    first = 0;
  }
  for (let point = 0; point < cells.length; point++) {
    if (points[cells[point] - first] !== -1) {
      const problem = `${list.name}[${point}] is ${cells[point]}, but must be a cell from ${first} to ${first + size - 1} that is listed once`;
      throw new PolyregridError("bad-coordinates", `${path}: ${problem}. Correct the list.`);
    }
    points[cells[point] - first] = point;
  }
  return points;
}

function scattered(stored: Variable, d: number, full: readonly Dimension[], points: Int32Array): Variable {
  const gathered = unpackVariable(stored);
  const sizes = full.map(({ size }) => size);
  const shape = stored.shape.toSpliced(d, 1, ...sizes);
  const read = async (slab = wholeSlab(shape)): Promise<Floats> => {
    requireInside(slab, shape, stored.name);
    let cells = [0];
    sizes.forEach((size, k) => {
      const indices = Array.from({ length: slab.count[d + k] }, (_, i) => slab.start[d + k] + i);
      cells = cells.flatMap((cell) => indices.map((index) => cell * size + index));
    });
    const length = stored.shape[d];
    const values = await gathered.read({
      start: slab.start.toSpliced(d, sizes.length, 0),
      count: slab.count.toSpliced(d, sizes.length, length),
    });
    const inner = product(slab.count.slice(d + sizes.length));
    const result = (createValues(gathered.type, product(slab.count)) as Floats).fill(NaN);
    for (let to = 0, first = 0; to < result.length; first += length) {
      for (const cell of cells) {
        const from = (first + points[cell]) * inner;
        if (points[cell] >= 0) for (let i = 0; i < inner; i++) result[to + i] = values[from + i];
        to += inner;
      }
    }
    return result;
  };
  const dimensions = stored.dimensions.toSpliced(d, 1, ...full.map(({ name }) => name));
  return withFillValue(
    { ...gathered, dimensions, shape, chunks: stored.chunks?.toSpliced(d, 1, ...sizes), read },
    stored,
  );
}
