import type { Floats } from "../../arrays.js";
import { putPoint } from "../../geometry/points.js";
import type { Coordinates } from "../../grids/cells.js";
import { isSpherical } from "../../grids/grid.js";
import { gather, countCells, type Runs } from "../../sparse/used-cells.js";
import {
  type BoxTree,
  buildCentreTree,
  type CentreTree,
  fitBoxes,
  searchNearest,
} from "../../topology/box-tree.js";
import {
  centrePoints,
  placedCentres,
  projectionOf,
  type Projector,
} from "../../topology/locate/cell-index.js";
import { NearestCells } from "../../topology/nearest.js";
import type { Weights } from "../../weights/weights.js";
import { type Batch, fullBatch } from "../batch.js";
import { cellsInReach } from "./candidates.js";
import { nearestOnPole, type PoleRow, poleRowsOf } from "./poles.js";
import { PolyregridError } from "../../errors.js";

/** One pattern of missing values, as a level of an ocean has at every time. */
interface Pattern {
  /** One bit for each cell, set where it is valid. */
  readonly valid: Int32Array;
  /** For each target, its nearest valid cell, `NONE` or `UNKNOWN`. */
  readonly nearest: Int32Array;
}

const isValid = ({ valid }: Pattern, cell: number): boolean => (valid[cell >> 5] & (1 << cell)) !== 0;

const UNKNOWN = -2;
const NONE = -1;

/** What the patterns that are remembered may take, and their greatest number. */
const PATTERN_BYTES = 2 ** 26;
const MOST_PATTERNS = 128;

/** Gives targets that are missing the nearest value that is valid in the same slice. */
export class Filler {
  /** The source cells that {@link fill} reads. */
  readonly runs: Runs;
  readonly reach: number;
  private readonly weights: Weights;
  private readonly projector?: Projector;
  private readonly targets: Coordinates;
  private readonly mask?: Uint8Array;
  /** The squared straight distance that is within reach. */
  private readonly within: number;
  private readonly poles: readonly PoleRow[];
  private readonly patterns: Pattern[] = [];
  private readonly found = new NearestCells(1);
  private readonly point = new Float64Array(3);
  private tree?: CentreTree;
  private fitted?: { readonly pattern: Pattern; readonly tree: BoxTree };

  /** `reach` is in radians on the sphere. Nothing costly is done before a target is found missing. */
  constructor(weights: Weights, reach: number, projector?: Projector) {
    const { source, target } = weights;
    if ([source, target].some(({ grid }) => grid.kind === "opaque" && !grid.centreX))
      throw new PolyregridError(
        "no-grid",
        "--fill needs the centres of the cells, which these weights lack. Build new weights.",
      );
    this.weights = weights;
    this.reach = reach;
    this.projector = projector;
    this.targets = placedCentres(target.grid, 0, target.grid.size, projectionOf(target.grid, projector));
    this.runs = cellsInReach(source.grid, this.targets, reach);
    this.poles = poleRowsOf(source.grid, this.runs);
    this.mask =
      source.mask && gather(this.runs, (cell) => source.mask![cell], new Uint8Array(countCells(this.runs)));
    this.within = (isSpherical(source.grid) ? 2 * Math.sin(Math.min(reach, Math.PI) / 2) : reach) ** 2;
  }

  /** The batch has all source cells or only those of `runs`. Each output has the shape [outer, target cells, inner]. */
  fill(slices: Batch, outputs: readonly Floats[]): void {
    const { values: given, outer, inner, missing } = fullBatch(slices);
    const { grid, mask } = this.weights.target;
    const cells = countCells(this.runs);
    const values = given.length > outer * cells * inner ? this.pick(given, outer, inner) : given;
    for (let slice = 0; slice < outer * inner; slice++) {
      const [batch, field] = [Math.floor(slice / inner), slice % inner];
      const from = batch * cells * inner + field;
      let pattern: Pattern | undefined;
      for (const out of outputs) {
        for (let row = 0, at = batch * grid.size * inner + field; row < grid.size; row++, at += inner) {
          if (out[at] === out[at] || mask?.[row] === 0) continue;
          pattern ??= this.patternOf(values, from, inner, missing);
          if (pattern.nearest[row] === UNKNOWN) pattern.nearest[row] = this.search(pattern, row);
          if (pattern.nearest[row] !== NONE) out[at] = values[from + pattern.nearest[row] * inner];
        }
      }
    }
  }

  private pick(all: Floats, outer: number, inner: number): Floats {
    const { runs } = this;
    const picked = all.slice(0, outer * countCells(runs) * inner);
    for (let slice = 0, at = 0; slice < outer; slice++) {
      const first = slice * this.weights.source.grid.size;
      for (let r = 0; r < runs.length; at += (runs[r + 1] - runs[r]) * inner, r += 2)
        picked.set(all.subarray((first + runs[r]) * inner, (first + runs[r + 1]) * inner), at);
    }
    return picked;
  }

  private patternOf(values: Floats, from: number, stride: number, missing: number): Pattern {
    const { patterns, mask } = this;
    const cells = countCells(this.runs);
    const valid = new Int32Array(Math.ceil(cells / 32));
    for (let cell = 0; cell < cells; cell++) {
      const value = values[from + cell * stride];
      if (value === value && value !== missing && mask?.[cell] !== 0) valid[cell >> 5] |= 1 << cell;
    }
    const known = patterns.find((pattern) => pattern.valid.every((word, k) => word === valid[k]));
    if (known) return known;
    const nearest = new Int32Array(this.targets.x.length).fill(UNKNOWN);
    // Levels come round in the same order, so keeping the first patterns serves better than keeping the latest.
    if (patterns.length > Math.min(MOST_PATTERNS, PATTERN_BYTES / (valid.byteLength + nearest.byteLength)))
      patterns.pop();
    patterns.push({ valid, nearest });
    return patterns[patterns.length - 1];
  }

  private search(pattern: Pattern, row: number): number {
    const { found, point, targets } = this;
    const { grid } = this.weights.source;
    if (this.fitted?.pattern !== pattern) this.fit(pattern);
    putPoint(targets.x[row], targets.y[row], isSpherical(grid), point, 0);
    if (Number.isNaN(point[0] + point[1])) return NONE;
    found.clear(this.within);
    searchNearest(this.fitted!.tree, point, found);
    if (found.count === 0) return NONE;
    const pole = this.poles.find((cells) => cells.has(found.cells[0]));
    return pole ? nearestOnPole(pole, targets.x[row], (cell) => isValid(pattern, cell)) : found.cells[0];
  }

  private fit(pattern: Pattern): void {
    const { grid } = this.weights.source;
    this.tree ??= buildCentreTree(centrePoints(grid, projectionOf(grid, this.projector), this.runs));
    const tree = fitBoxes(this.tree, (cell) => (isValid(pattern, cell) ? 0 : NaN), this.fitted?.tree);
    this.fitted = { pattern, tree };
  }
}
