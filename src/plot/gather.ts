import type { UnpackedVariable } from "../conventions/unpack.js";
import { slabShape, tileSlabs } from "../pipeline/slabs/slabs.js";
import { stridesOf } from "../reduce/permute.js";
import { NO_CELL } from "./cell-raster.js";

/** One field of a variable. */
interface Slice {
  readonly variable: UnpackedVariable;
  /** The dimensions of the grid, in the order of its shape. */
  readonly gridDimensions: readonly string[];
  /** The index in each dimension of the variable; 0 in those of the grid. */
  readonly start: readonly number[];
}

/** Values read at once: 32 MB as doubles, or up to four times that to take in a whole chunk. */
const SLAB_VALUES = 2 ** 22;

/** The value of the cell at each pixel, or NaN. Only the slabs that hold such a cell are read. */
export async function gather(
  slice: Slice,
  cells: Int32Array,
  slabValues = SLAB_VALUES,
): Promise<Float64Array> {
  const { variable, start } = slice;
  const axes = slice.gridDimensions.map((name) => variable.dimensions.indexOf(name));
  const shape = variable.shape.map((size, d) => (axes.includes(d) ? size : 1));
  const tile = slabShape(shape, variable.chunks, slabValues, 4 * slabValues);
  const slabs = tileSlabs(shape, tile);
  const tiles = shape.map((size, d) => Math.ceil(size / tile[d]));
  const cellStrides = stridesOf(axes.map((d) => shape[d]));
  const indexOf = (cell: number, k: number): number => Math.floor(cell / cellStrides[k]) % shape[axes[k]];

  // The runs of pixels that show one cell, as a linked list for each slab.
  const heads = new Int32Array(slabs.length).fill(-1);
  const links = new Int32Array(cells.length);
  const tileStrides = stridesOf(tiles);
  cells.forEach((cell, pixel) => {
    if (cell === NO_CELL || (pixel > 0 && cell === cells[pixel - 1])) return;
    let slab = 0;
    for (let k = 0; k < axes.length; k++)
      slab += Math.floor(indexOf(cell, k) / tile[axes[k]]) * tileStrides[axes[k]];
    links[pixel] = heads[slab];
    heads[slab] = pixel;
  });

  const gathered = new Float64Array(cells.length).fill(NaN);
  for (const [s, slab] of slabs.entries()) {
    if (heads[s] < 0) continue;
    const values = await variable.read({
      start: slab.start.map((at, d) => at + start[d]),
      count: slab.count,
    });
    const strides = stridesOf(slab.count);
    for (let first = heads[s]; first >= 0; first = links[first]) {
      const cell = cells[first];
      let offset = 0;
      for (let k = 0; k < axes.length; k++)
        offset += (indexOf(cell, k) - slab.start[axes[k]]) * strides[axes[k]];
      for (let pixel = first; cells[pixel] === cell; pixel++) gathered[pixel] = values[offset];
    }
  }
  return gathered;
}
