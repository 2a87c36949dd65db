import type { Floats } from "../../../arrays.js";
import { wholeTurns } from "../../../geometry/angles.js";
import { expandRows } from "../../../sparse/operations.js";
import { findNeighbours, type Neighbours, REACH, Smoother } from "../../../time/smooth.js";
import type { Weights } from "../../../weights/weights.js";
import { type AxisMap, lengthsOf, lineWeights, type MapBlock } from "./map.js";

export interface SmoothOptions {
  readonly nonNegative: boolean;
}

/**
 * Makes each overlap a cell of its own, whose value is the smooth curve's over just that stretch.
 * The usual statistics then go from those pieces to the targets.
 */
export class Smoothing {
  private readonly neighbours: Neighbours;
  private readonly lengths: Float64Array;
  private readonly smoother: Smoother;

  /** `totals` says that the values are totals over their steps, and not means. */
  constructor(
    private readonly map: AxisMap,
    { nonNegative }: SmoothOptions,
    private readonly totals: boolean,
  ) {
    this.neighbours = findNeighbours(map.source, map.source.period);
    this.lengths = lengthsOf(map.source);
    this.smoother = new Smoother(nonNegative);
  }

  /** The block with the columns that shape the curve over its own. */
  widen({ rows, columns }: MapBlock): MapBlock {
    const { size, period } = this.map.source;
    return {
      rows,
      columns: period ? [0, size] : [Math.max(0, columns[0] - REACH), Math.min(size, columns[1] + REACH)],
    };
  }

  /** From the pieces to the rows of a block. A piece has its step's length, since it holds a total for as long. */
  weights({ rows }: MapBlock): Weights {
    const { overlaps, target } = this.map;
    const part = expandRows(overlaps, ...rows);
    const steps = part.columns.subarray(0, part.rowStarts[part.rowCount]);
    const matrix = { ...part, columnCount: steps.length, columns: steps.map((_, piece) => piece) };
    const lengths = Float64Array.from(steps, (step) => this.lengths[step]);
    return lineWeights(matrix, lengths, lengthsOf(target, ...rows));
  }

  /** Turns values of shape [outer, the block's columns, inner] into [outer, its pieces, inner]. */
  fillPieces({ rows, columns }: MapBlock, values: Floats, inner: number, pieces: Floats): void {
    const [stepCount, byStep] = [columns[1] - columns[0], this.stretchesByStep(rows)];
    const outer = values.length / (stepCount * inner);
    const pieceCount = pieces.length / (outer * inner);
    const means = new Float64Array(2 * REACH + 1);
    for (const [step, stretches] of byStep) {
      const around = this.stepsAround(step);
      const lengths = Float64Array.from(around, (other) => this.lengths[other]);
      const scales = lengths.map((length) => (this.totals ? lengths[REACH] / length : 1));
      for (let o = 0; o < outer; o++) {
        for (let i = 0; i < inner; i++) {
          for (let k = 0; k < around.length; k++) {
            means[k] =
              around[k] < 0 ? NaN : scales[k] * values[(o * stepCount + around[k] - columns[0]) * inner + i];
          }
          this.smoother.fit(means, lengths);
          for (let s = 0; s < stretches.length; s += 3) {
            pieces[(o * pieceCount + stretches[s]) * inner + i] = this.smoother.meanBetween(
              stretches[s + 1],
              stretches[s + 2],
            );
          }
        }
      }
    }
  }

  /** The step with its neighbours on each side in the order of time, and -1 past a gap. */
  private stepsAround(step: number): Int32Array {
    const around = new Int32Array(2 * REACH + 1).fill(step);
    for (let k = 1; k <= REACH; k++) {
      around[REACH - k] = this.neighbours.before[around[REACH - k + 1]] ?? -1;
      around[REACH + k] = this.neighbours.after[around[REACH + k - 1]] ?? -1;
    }
    return around;
  }

  /** Triples for each step: a piece's number, and the shares of the step at which it starts and ends. */
  private stretchesByStep(rows: MapBlock["rows"]): Map<number, number[]> {
    const { source, target, overlaps } = this.map;
    const byStep = new Map<number, number[]>();
    for (let row = rows[0]; row < rows[1]; row++) {
      for (let entry = overlaps.rowStarts[row]; entry < overlaps.rowStarts[row + 1]; entry++) {
        const step = overlaps.columns[entry];
        const turns = wholeTurns(source.centres[step] - target.centres[row], source.period);
        const length = this.lengths[step];
        const from = Math.min(
          Math.max(0, target.lower[row] + turns - source.lower[step]),
          length - overlaps.values[entry],
        );
        if (!byStep.has(step)) byStep.set(step, []);
        byStep
          .get(step)!
          .push(entry - overlaps.rowStarts[rows[0]], from / length, (from + overlaps.values[entry]) / length);
      }
    }
    return byStep;
  }
}
