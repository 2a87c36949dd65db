import { DOUBLE } from "../../../arrays.js";
import { sinCos } from "../../../geometry/angles.js";
import { meanRise, rise } from "../../../geometry/ring-area.js";
import type { Outlines } from "../outlines.js";
import { Follower } from "./follower.js";
import { findStrip } from "./lattice.js";
import type { CellSink } from "./sweep.js";

/** Follows edges that are straight in x and y. */
export class LineFollower extends Follower {
  private firstY = DOUBLE;
  protected startY = DOUBLE;
  /** How far north of its start the edge ends, the pen is, and the pen is aimed. */
  protected climb = DOUBLE;
  protected penClimb = DOUBLE;
  private aimClimb = DOUBLE;
  /** The level from which heights are measured, with its sine and cosine. */
  private level = DOUBLE;
  private readonly levelTrig = new Float64Array(2);

  addCell(outlines: Outlines, cell: number, out: CellSink): void {
    const { x, y, ringStarts, cellStarts } = outlines;
    for (let ring = cellStarts[cell]; ring < cellStarts[cell + 1]; ring++) {
      const first = ringStarts[ring];
      const end = ringStarts[ring + 1];
      this.firstY = y[first];
      this.startRing(x[first], y[first]);
      for (let from = first; from < end; from++)
        this.followEdge(outlines, ring, from, from + 1 === end ? first : from + 1);
      this.endRing();
    }
    this.sweep.flush(1, 0, out);
  }

  protected followEdge({ x, y }: Outlines, _ring: number, from: number, to: number): void {
    this.startY = y[from];
    this.span = x[to] - x[from];
    this.climb = y[to] - y[from];
    this.penClimb = 0;
    this.followTo(x[to], findStrip(this.lattice.rows.edges, y[to], this.row));
  }

  protected enterRow(): void {
    const { edges } = this.lattice.rows;
    this.level = Math.min(Math.max(this.firstY, edges[this.row]), edges[this.row + 1]);
    if (this.lattice.curved) sinCos(this.level, this.levelTrig, 0);
  }

  protected penHeight(): number {
    return this.heightAt(this.startY - this.level + this.penClimb);
  }

  protected edgeHeight(edge: number): number {
    return this.heightAt(this.lattice.rows.edges[edge] - this.level);
  }

  protected aimAlong(): number {
    this.aimClimb = this.span === 0 ? this.penClimb : this.climb * (this.aim / this.span);
    return findStrip(this.lattice.rows.edges, this.startY + this.aimClimb, this.row);
  }

  protected aimAtEnd(): void {
    this.aimClimb = this.climb;
  }

  protected moveToAim(): void {
    this.move(this.aim, this.aimClimb);
  }

  protected moveToRowEdge(edge: number): void {
    const climb = this.lattice.rows.edges[edge] - this.startY;
    this.move(this.between(this.span * (climb / this.climb), this.aim), climb);
  }

  private heightAt(offset: number): number {
    return this.lattice.curved ? rise(offset, this.levelTrig[0], this.levelTrig[1]) : offset;
  }

  protected move(offset: number, climb: number): void {
    const from = this.startY - this.level + this.penClimb;
    const to = this.startY - this.level + climb;
    const mean = this.lattice.curved
      ? meanRise(from, to, this.levelTrig[0], this.levelTrig[1])
      : (from + to) / 2;
    this.area -= (offset - this.pen) * mean;
    this.pen = offset;
    this.penClimb = climb;
  }
}
