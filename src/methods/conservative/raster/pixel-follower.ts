import { DOUBLE } from "../../../arrays.js";
import type { Lattice } from "../follow/lattice.js";
import { LineFollower } from "../follow/lines.js";
import type { Outlines } from "../outlines.js";
import * as term from "./distortions.js";
import type { InPlane } from "./in-plane.js";

/** Gauss's two points lie this share of a segment from its middle, and integrate a cubic exactly. */
const GAUSS = 0.5 / Math.sqrt(3);

/**
 * Follows outlines across a projected raster, so that each piece has the share of its pixel that it has on
 * the ground. Three small things set that apart from its share in the plane: the scale changes within the
 * pixel, the pixel's edges may be great circles, and the outline's may be curves. By Green's theorem each is an
 * integral along the outline alone, which the neighbour across it takes with the other sign, so nothing is lost.
 */
export class PixelFollower extends LineFollower {
  /** All that was added to the latest cell's areas in the plane. */
  added = DOUBLE;
  private readonly distortions?: term.Distortions;
  private readonly isCurved: boolean;
  private readonly hasArcs: boolean;
  private readonly terms = new Float64Array(term.TERMS);
  /** The place that has those terms. */
  private termsX = NaN;
  private termsY = NaN;
  private startX = DOUBLE;
  /** The area of the triangle that stands for the curve, and whether the edge is its side up to the apex. */
  private triangle = DOUBLE;
  private leadsToApex = false;

  constructor(lattice: Lattice, { distortions, isCurved = false, hasArcs = false }: InPlane) {
    super(lattice);
    this.distortions = distortions;
    this.isCurved = isCurved;
    this.hasArcs = hasArcs;
  }

  override addCell(...cell: Parameters<LineFollower["addCell"]>): void {
    this.added = 0;
    super.addCell(...cell);
  }

  protected override followEdge(outlines: Outlines, ring: number, from: number, to: number): void {
    const { x, y, ringStarts } = outlines;
    this.startX = x[from];
    this.leadsToApex = (from - ringStarts[ring]) % 2 === 0;
    if (this.isCurved && this.leadsToApex) {
      const end = to + 1 < ringStarts[ring + 1] ? to + 1 : ringStarts[ring];
      this.triangle = ((x[to] - x[from]) * (y[end] - y[from]) - (x[end] - x[from]) * (y[to] - y[from])) / 2;
    }
    super.followEdge(outlines, ring, from, to);
  }

  protected override move(offset: number, climb: number): void {
    const { columns, rows } = this.lattice;
    const isOnPixel = columns.cells[this.column] >= 0 && rows.cells[this.row] >= 0;
    if (this.distortions && isOnPixel && (offset !== this.pen || climb !== this.penClimb)) {
      let extra = this.distortedUpTo(offset, climb);
      if (this.isCurved) extra += this.curvedUpTo(offset, climb) - this.curvedUpTo(this.pen, this.penClimb);
      this.area += extra;
      this.added += extra;
    }
    super.move(offset, climb);
  }

  /** ∫ P dy − Q dx from the pen on, where ∂P/∂x + ∂Q/∂y is the scale's departure from its mean over the pixel. */
  private distortedUpTo(offset: number, climb: number): number {
    const { terms } = this;
    const left = this.lattice.columns.edges[this.column];
    const bottom = this.lattice.rows.edges[this.row];
    const width = this.lattice.columns.edges[this.column + 1] - left;
    const height = this.lattice.rows.edges[this.row + 1] - bottom;
    this.findTerms(left, bottom, width, height);
    const dx = offset - this.pen;
    const dy = climb - this.penClimb;
    let sum = 0;
    for (let side = -1; side <= 1; side += 2) {
      const x = this.startX - left + this.pen + (0.5 + side * GAUSS) * dx;
      const y = this.startY - bottom + this.penClimb + (0.5 + side * GAUSS) * dy;
      // These vanish on the pixel's sides, which therefore need not be followed.
      const betweenSides = x * (x - width);
      const betweenEnds = y * (y - height);
      const east = x - width / 2;
      const north = y - height / 2;
      const alongX = terms[term.SLOPE_X] + terms[term.BEND_XY] * north + (terms[term.BEND_XX] * east) / 3;
      const alongY = terms[term.SLOPE_Y] + (terms[term.BEND_YY] * north) / 3;
      sum += (betweenSides * alongX * dy - betweenEnds * alongY * dx) / 4;
      if (this.hasArcs)
        sum += (betweenEnds * terms[term.BOW_X] * dy - betweenSides * terms[term.BOW_Y] * dx) / 2;
    }
    return sum;
  }

  /** Small pixels share their terms with those in the same grain. */
  private findTerms(left: number, bottom: number, width: number, height: number): void {
    const { x, y } = this.distortions!;
    const east =
      x.grain > width ? (Math.floor(left / x.grain) + 0.5) * x.grain + width / 2 : left + width / 2;
    const north =
      y.grain > height ? (Math.floor(bottom / y.grain) + 0.5) * y.grain + height / 2 : bottom + height / 2;
    if (east !== this.termsX || north !== this.termsY)
      term.putDistortion(this.distortions!, east, north, this.terms);
    this.termsX = east;
    this.termsY = north;
  }

  /** The area between the edge and its parabola, from the edge's start up to a point. It is 0 again at the end. */
  private curvedUpTo(offset: number, climb: number): number {
    const along = Math.abs(this.span) > Math.abs(this.climb) ? offset / this.span : climb / this.climb;
    return (this.triangle * along * (1 - along) * (this.leadsToApex ? along : along - 1)) / 4;
  }
}
