import { type Floats, product } from "../../../arrays.js";
import { unpackVariable } from "../../../conventions/unpack.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { canJoin, pieceStatistics, PieceTotals } from "../../../reduce/partial-results.js";
import { measuresValid, type Statistics } from "../../../reduce/statistics.js";
import type { SparseMatrix } from "../../../sparse/matrix.js";
import { type Computation, type Queue, reducerInput } from "../driver.js";
import { outerAndInner, slabShape, tileWithin, withRange } from "../slabs.js";
import { type AxisMap, blockWeights, type MapBlock, withNeighbours } from "./map.js";
import type { ReducerCache } from "./reducer-cache.js";
import { Smoothing, type SmoothOptions } from "./smooth.js";
import { mostValues, rowsPerTask, TILE_VALUES, tileShape } from "./tiles.js";

/** Values of one step that are worth a read of their own, where a file has no chunks. */
const SHORTEST_READ = 2 ** 16;
/** A period with more values than this in its least read is taken in parts. */
const MOST_HELD = 2 ** 23;
/** Windows and curves read steps that their neighbours read too, so several are computed together. */
const SHARING = 4;

/** Runs of rows that together need at most `most` columns, or single rows that need more. */
function* blocksOf(
  { rowStarts, columns }: SparseMatrix,
  from: number,
  to: number,
  most: number,
): Generator<MapBlock> {
  let [first, low, high] = [from, Infinity, -Infinity];
  const block = (end: number): MapBlock => ({
    rows: [first, end],
    columns: low < high ? [low, high] : [0, 0],
  });
  for (let row = from; row < to; row++) {
    const isEmpty = rowStarts[row] === rowStarts[row + 1];
    const [start, end] = isEmpty
      ? [Infinity, -Infinity]
      : [columns[rowStarts[row]], columns[rowStarts[row + 1] - 1] + 1];
    if (low < high && Math.max(high, end) - Math.min(low, start) > most) {
      yield block(row);
      [first, low, high] = [row, Infinity, -Infinity];
    }
    [low, high] = [Math.min(low, start), Math.max(high, end)];
  }
  yield block(to);
}

/** Applies the same overlaps along one dimension of a variable, in tiles of a size that no period changes. */
export function alongAxis(
  stored: Variable,
  d: number,
  map: AxisMap,
  statistics: Statistics,
  reducers: ReducerCache,
  smooth?: SmoothOptions,
): Computation {
  const { shape, chunks } = stored;
  const { overlaps, target } = map;
  const { rowCount, columnCount, rowStarts } = overlaps;
  const { stats } = statistics;
  const { variable, missing } = reducerInput(stored);
  const unpacked = unpackVariable(stored);
  const smoothing = smooth && new Smoothing(map, smooth, stats[0] === "sum");
  const chunkSteps = chunks?.[d] ?? 1;
  const readShape = chunks ?? slabShape(shape.with(d, 1), undefined, SHORTEST_READ, Infinity);
  // The fewest values of one step that are read at once.
  const leastRead = Math.max(1, product(readShape.with(d, 1)));
  // The most steps that are held at once. It depends on the variable alone, and so do the results' last bits.
  const mostSteps = Math.max(chunkSteps, Math.floor(MOST_HELD / leastRead));

  function reduce(tile: Slab, block: MapBlock, wanted: Statistics, outputs: Floats[]): Promise<void> {
    const input = withRange(tile, d, block.columns);
    const room = { type: variable.type, length: product(input.count) };
    return reducers.borrow(blockWeights(map, block), wanted, room, async (reducer, into) => {
      reducer.reduce(
        { values: await variable.read(input, into), missing, ...outerAndInner(tile, d) },
        outputs,
      );
    });
  }

  /** For one row. Parts end at multiples of `mostSteps`, which mostly are the ends of chunks. */
  async function reduceInParts(tile: Slab, block: MapBlock, outputs: Floats[], queue: Queue): Promise<void> {
    const { rows, columns } = block;
    const size = mostSteps - (mostSteps % chunkSteps);
    const totals = new PieceTotals(statistics, product(tile.count));
    for (let start = columns[0] - (columns[0] % size); start < columns[1]; start += size) {
      const part = [Math.max(start, columns[0]), Math.min(start + size, columns[1])] as const;
      await queue(() => reduce(tile, { rows, columns: part }, pieceStatistics(statistics), totals.piece));
      totals.add();
    }
    const [row] = rows;
    const entries = overlaps.values.subarray(rowStarts[row], rowStarts[row + 1]);
    totals.finish(entries.reduce((a, b) => a + b) / (target.upper[row] - target.lower[row]), outputs);
  }

  async function reduceSmoothly(
    curve: Smoothing,
    tile: Slab,
    block: MapBlock,
    outputs: Floats[],
  ): Promise<void> {
    const { outer, inner } = outerAndInner(tile, d);
    const wide = curve.widen(block);
    const steps = await unpacked.read(withRange(tile, d, wide.columns));
    const weights = curve.weights(block);
    const room = { type: "float64", length: outer * weights.source.grid.size * inner } as const;
    await reducers.borrow(weights, statistics, room, async (reducer, values) => {
      curve.fillPieces(wide, steps, inner, values);
      reducer.reduce({ values, outer, inner }, outputs);
    });
  }

  const rolls = target.lower[1] < target.upper[0] && target.lower[0] < target.lower[1];
  const stepsAtOnce = Math.max(
    chunkSteps,
    rolls || smooth || map.slopes ? (SHARING * overlaps.values.length) / rowCount : 1,
  );
  const fewestRows = Math.min(rowCount, Math.max(1, Math.floor((stepsAtOnce * rowCount) / columnCount)));
  const tiles = product(shape.with(d, 1)) / leastRead;
  const rowsAtOnce = rowsPerTask(overlaps, fewestRows, { steps: chunkSteps, values: leastRead, tiles });
  return {
    stored,
    stats,
    shape: shape.with(d, rowCount),
    chunks: readShape.with(d, rowsAtOnce),
    cost: columnCount / rowCount,
    *cut(slab) {
      for (const block of blocksOf(overlaps, slab.start[d], slab.start[d] + slab.count[d], mostSteps)) {
        const steps = block.columns[1] - block.columns[0];
        const inParts = steps > mostSteps && !smoothing && !map.slopes && stats.every(canJoin);
        const held = Math.max(inParts ? mostSteps : steps, block.rows[1] - block.rows[0]);
        const most = mostValues(variable, reducers.slabBytes) / held;
        const wanted = Math.max(TILE_VALUES / held, leastRead);
        const rows = withRange(slab, d, block.rows);
        for (const tile of tileWithin(rows, tileShape(rows, d, chunks, wanted, most))) {
          yield {
            slab: tile,
            async compute(outputs, queue) {
              if (steps === 0) outputs.forEach((values, s) => values.fill(measuresValid(stats[s]) ? 0 : NaN));
              else if (smoothing) await queue(() => reduceSmoothly(smoothing, tile, block, outputs));
              else if (inParts) await reduceInParts(tile, block, outputs, queue);
              else await queue(() => reduce(tile, withNeighbours(map, block), statistics, outputs));
            },
          };
        }
      }
    },
  };
}
