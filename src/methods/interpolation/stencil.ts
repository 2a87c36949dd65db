import { withRoom } from "../../arrays.js";
import type { RowBuilder } from "../../sparse/row-builder.js";

/** A coefficient below this is rounding, as where a target's centre is a source's. */
export const NEGLIGIBLE = 1e-10;

/** The source cells of one target, with coefficients in any scale. */
export class Stencil {
  cells: Int32Array = new Int32Array(16);
  values: Float64Array = new Float64Array(16);
  count = 0;

  add(cell: number, value: number): void {
    if (this.count === this.cells.length) {
      this.cells = withRoom(this.cells, this.count + 1);
      this.values = withRoom(this.values, this.count + 1);
    }
    this.cells[this.count] = cell;
    this.values[this.count++] = value;
  }

  has(cell: number): boolean {
    for (let k = 0; k < this.count; k++) if (this.cells[k] === cell) return true;
    return false;
  }

  /** Drops what is negligible or masked, and scales the rest to a sum of 1. False if the mask took any. */
  settle(mask?: Uint8Array): boolean {
    const { cells, values, count } = this;
    if (count === 0) return true;
    let total = 0;
    for (let k = 0; k < count; k++) total += values[k];
    let sum = 0;
    let whole = true;
    this.count = 0;
    for (let k = 0; k < count; k++) {
      if (!(Math.abs(values[k] / total) > NEGLIGIBLE)) continue;
      if (mask?.[cells[k]] === 0) whole = false;
      else {
        cells[this.count] = cells[k];
        sum += values[this.count++] = values[k];
      }
    }
    for (let k = 0; k < this.count; k++) values[k] /= sum;
    return whole;
  }

  /** Moves the entries into a row of their own. */
  flush(rows: RowBuilder): void {
    const { cells, values, count } = this;
    // Sorting a few entries in place costs less than the builder's general way.
    for (let k = 1; k < count && count <= 16; k++) {
      const cell = cells[k];
      const value = values[k];
      let rank = k;
      for (; rank > 0 && cells[rank - 1] > cell; rank--) {
        cells[rank] = cells[rank - 1];
        values[rank] = values[rank - 1];
      }
      cells[rank] = cell;
      values[rank] = value;
    }
    for (let k = 0; k < this.count; k++) rows.add(this.cells[k], this.values[k]);
    if (this.count > 1) rows.tidyRow();
    rows.endRow();
    this.count = 0;
  }
}

/** Fills the stencils of the target that was last located. `fallback` serves where values of `main` are missing. */
export type Interpolator = (x: number, y: number, holders: Stencil, main: Stencil, fallback: Stencil) => void;
