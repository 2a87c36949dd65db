import { DOUBLE } from "../../../arrays.js";
import { areaAt, type Areas, type FactoredAreas } from "../../../grids/areas.js";
import type { RowAreas } from "../../../grids/row-areas.js";
import { type RunRows, SLIVER } from "../../../sparse/runs.js";
import type { Lattice } from "../follow/lattice.js";
import type { CellSink } from "../follow/sweep.js";

/** A share above this is neither noise nor a sliver, whatever the areas are. */
const PLAIN_SHARE = 1e-3;

/** How overlaps are sifted. */
export interface Sieve {
  /** The overlap up to which one with a cell of some area is dropped. */
  readonly limitOf: (area: number) => number;
  /** The share of both its cells under which an overlap is a sliver. */
  readonly sliver: number;
  readonly targetAreas: Areas;
  /** Whether some pixels may have no area, as those off a map. */
  readonly hasHoles: boolean;
}

/** Takes what the follower finds in one block of a raster, as runs. */
export class RunSink implements CellSink {
  /** The cell that is being followed. */
  target = 0;
  /** How much of it has been found, in the lattice's plane. */
  flatCovered = DOUBLE;
  /** For each column strip, the first after it whose cell is not the next one. */
  private readonly breaks: Int32Array;

  /** `flat` has the areas of the block's pixels in the lattice's plane, and `areas` their true ones. */
  constructor(
    private readonly runs: RunRows,
    private readonly lattice: Lattice,
    private readonly flat: FactoredAreas,
    private readonly areas: RowAreas,
    private readonly sieve: Sieve,
  ) {
    const { cells } = lattice.columns;
    this.breaks = new Int32Array(cells.length);
    for (let strip = cells.length - 1; strip >= 0; strip--) {
      const goesOn =
        cells[strip] >= 0 && cells[strip + 1] >= 0 && Math.abs(cells[strip + 1] - cells[strip]) === 1;
      this.breaks[strip] = goesOn ? this.breaks[strip + 1] : strip + 1;
    }
  }

  add(cell: number, flatArea: number): void {
    const row = (cell / this.lattice.stride) | 0;
    const column = cell - row * this.lattice.stride;
    const share = Math.min(1, flatArea / (this.flat.y[row] * this.flat.x[column]));
    const length = share > PLAIN_SHARE && !this.sieve.hasHoles ? 1 : this.sift(row, column, share);
    if (length >= 0) this.runs.add(row, column, length, share);
    // What the follower adds for a curve can leave less than nothing.
    if (length >= 0 || share < 0) this.flatCovered += flatArea;
  }

  addWhole(rowStrip: number, from: number, to: number, winding: number): void {
    const { cells, edges } = this.lattice.columns;
    const row = this.lattice.rows.cells[rowStrip];
    for (let strip = from; strip < to && winding > 0; strip = this.breaks[strip]) {
      if (cells[strip] < 0) continue;
      const end = Math.min(to, this.breaks[strip]);
      const column = Math.min(cells[strip], cells[end - 1]);
      if (this.sieve.hasHoles) this.addOnMap(row, column, column + end - strip, winding);
      else {
        this.runs.add(row, column, end - strip, winding);
        this.flatCovered += winding * this.flat.y[row] * (edges[end] - edges[strip]);
      }
    }
  }

  private addOnMap(row: number, from: number, to: number, share: number): void {
    const widths = this.areas.widthsIn(row, from, to);
    for (let column = from; column < to; column++) {
      const first = column;
      let width = 0;
      while (column < to && widths[column] > 0) width += this.flat.x[column++];
      if (column > first) this.runs.add(row, first, column - first, share);
      this.flatCovered += share * this.flat.y[row] * width;
    }
  }

  /** The length of a rim pixel's run, or -1 if it has none. */
  private sift(row: number, column: number, share: number): number {
    if (!(share > 0)) return -1;
    const { limitOf, sliver, targetAreas } = this.sieve;
    const area = this.areas.heights[row] * this.areas.widthsIn(row, column, column + 1)[column];
    const smaller = Math.min(area, areaAt(targetAreas, this.target));
    if (!(share * area > limitOf(smaller))) return -1;
    return share * area < sliver * smaller ? SLIVER : 1;
  }
}
