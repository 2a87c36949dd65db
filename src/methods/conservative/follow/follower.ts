import { DOUBLE } from "../../../arrays.js";
import { findStrip, type Lattice } from "./lattice.js";
import { Sweep } from "./sweep.js";

/**
 * Follows the edges of a ring from cell to cell of a lattice, with no search and no clipping.
 *
 * With h a height and R the cell's eastern edge, the area east of a path is -∫(R - x) dh, which by parts
 * is (R - x)h where the path enters, less the same where it leaves, less ∫h dx. A subclass knows the
 * shape of the edges, and so the last term. In each row, h starts from the level nearest to the ring's
 * first vertex: both a small ring in a large cell and a large ring over small cells keep their digits.
 *
 * Each vertex is given its cell by comparisons alone, and an edge then crosses exactly the lines between
 * its ends' cells. Rounding can move a crossing, but never lose one.
 */
export abstract class Follower {
  readonly sweep: Sweep;
  protected readonly lattice: Lattice;
  protected row = 0;
  protected column = 0;
  protected firstRow = 0;
  /** How far east of its start the edge ends, the pen is, and the pen is aimed. */
  protected span = DOUBLE;
  protected pen = DOUBLE;
  protected aim = DOUBLE;
  /** The open visit's area. */
  protected area = DOUBLE;
  private cover = DOUBLE;
  /** The x of the edge's start, and the whole turns by which the lattice is moved to lie under it. */
  private x = DOUBLE;
  private shift = DOUBLE;

  constructor(lattice: Lattice, heights = lattice.heights) {
    this.lattice = lattice;
    this.sweep = new Sweep(lattice, heights);
  }

  /** Sets the level from which heights in the current row are measured. */
  protected abstract enterRow(): void;
  /** The height of the pen, or of one of the current row's edges. */
  protected abstract penHeight(): number;
  protected abstract edgeHeight(edge: number): number;
  /** Aims at the edge's point that is `aim` east of its start, and returns that point's row. */
  protected abstract aimAlong(): number;
  protected abstract aimAtEnd(): void;
  /** Moves the pen, and takes ∫h dx along the way from the area. */
  protected abstract moveToAim(): void;
  protected abstract moveToRowEdge(edge: number, rising: boolean): void;

  protected startRing(x: number, y: number): void {
    this.x = x;
    this.shift = this.shiftAt(x);
    this.column = findStrip(this.lattice.columns.edges, x - this.shift, this.column);
    this.firstRow = this.row = findStrip(this.lattice.rows.edges, y, this.row);
    this.area = this.cover = 0;
    this.enterRow();
  }

  /** The terms for entering at the first vertex and leaving at it again cancel. */
  protected endRing(): void {
    this.endVisit();
  }

  /** Follows the edge that `span` and the subclass describe, to its end at `x` in `endRow`. */
  protected followTo(x: number, endRow: number): void {
    const { edges, cells } = this.lattice.columns;
    const shift = this.shiftAt(x);
    const endColumn = findStrip(edges, x - shift, this.column);
    let steps = endColumn - this.column;
    const unrolled = this.x + this.span - this.shift - (x - shift);
    if (this.lattice.periodic && Math.abs(unrolled) > 180) steps += cells.length * Math.round(unrolled / 360);
    this.pen = 0;
    for (const direction = steps > 0 ? 1 : -1; steps !== 0; steps -= direction) {
      this.aim = this.between(
        edges[direction > 0 ? this.column + 1 : this.column] + this.shift - this.x,
        this.span,
      );
      this.advance(this.aimAlong());
      this.crossMeridian(direction);
    }
    this.aim = this.span;
    this.aimAtEnd();
    this.advance(endRow);
    this.x = x;
    this.shift = shift;
  }

  /** Moves the pen to the aim, which is in the same column and in the given row. */
  protected advance(row: number): void {
    while (this.row !== row) this.crossParallel(row > this.row);
    this.moveToAim();
  }

  /** An offset, held between the pen and a limit. */
  protected between(offset: number, limit: number): number {
    const low = this.pen < limit ? this.pen : limit;
    const high = this.pen < limit ? limit : this.pen;
    return offset > low ? (offset < high ? offset : high) : low;
  }

  private shiftAt(x: number): number {
    const seam = this.lattice.columns.edges[0];
    return !this.lattice.periodic || (x >= seam && x < seam + 360) ? 0 : 360 * Math.floor((x - seam) / 360);
  }

  private endVisit(): void {
    this.sweep.record(this.row, this.column, this.area, this.cover);
  }

  private crossParallel(rising: boolean): void {
    const edge = rising ? this.row + 1 : this.row;
    this.moveToRowEdge(edge, rising);
    const toEast = this.lattice.columns.edges[this.column + 1] + this.shift - this.x - this.pen;
    const leaving = this.edgeHeight(edge);
    this.area -= toEast * leaving;
    this.cover -= leaving;
    this.endVisit();
    this.row += rising ? 1 : -1;
    this.enterRow();
    this.cover = this.edgeHeight(edge);
    this.area = toEast * this.cover;
  }

  private crossMeridian(direction: number): void {
    const { edges, cells } = this.lattice.columns;
    const height = this.penHeight();
    if (direction < 0) this.area -= (edges[this.column + 1] - edges[this.column]) * height;
    this.cover -= height;
    this.endVisit();
    this.column += direction;
    if (this.column < 0 || this.column === cells.length) {
      this.column -= direction * cells.length;
      this.shift += direction * 360;
      this.sweep.recordSeam(
        this.row,
        direction,
        height,
        this.edgeHeight(this.row),
        this.edgeHeight(this.row + 1),
      );
    }
    this.cover = height;
    this.area = direction > 0 ? (edges[this.column + 1] - edges[this.column]) * height : 0;
  }
}
