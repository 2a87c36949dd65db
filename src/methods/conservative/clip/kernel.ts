import { isPolygons } from "../../../grids/grid.js";
import type { RowBuilder } from "../../../sparse/row-builder.js";
import { Batch } from "./batch.js";
import { Densifier } from "./densify.js";
import { Intersector } from "./intersect.js";
import { type PieceReader, pieceReader, type Shapes } from "./pieces.js";
import { cellOf, endOf, signOf, startOf } from "./records.js";
import { CutterSearch } from "./search.js";
import type { Space } from "./space.js";
import type { Cutters } from "./cutters.js";

/** The shapes of one grid, to be clipped by the cutters of the other. */
export interface Clipping {
  readonly shapes: Shapes;
  readonly cutters: Cutters;
  /** The areas of the cutters' cells. */
  readonly cutterAreas: Float64Array;
  readonly space: Space;
}

/** Is shown each ring that counts towards an entry, with the sign by which it does. */
export type OverlapVisitor = (
  cell: number,
  column: number,
  ring: Float64Array,
  count: number,
  sign: number,
) => void;

/** Few enough for a batch to stay in the processor's cache. */
const BATCH_PIECES = 256;

export class ClipKernel {
  private readonly clipping: Clipping;
  private readonly wantedColumns?: Uint8Array;
  private readonly visit?: OverlapVisitor;
  private readonly batch = new Batch();
  private readonly search: CutterSearch;
  private readonly intersector: Intersector;
  private readonly read: PieceReader;

  constructor(clipping: Clipping, wantedColumns?: Uint8Array, visit?: OverlapVisitor) {
    const { shapes, cutters, space } = clipping;
    this.clipping = clipping;
    this.wantedColumns = wantedColumns;
    this.visit = visit;
    this.search = new CutterSearch(cutters, space.periodic);
    this.intersector = new Intersector(space);
    const curved = space.surface === "sphere" && !isPolygons(shapes);
    this.read = pieceReader(shapes, space, "subject", this.batch.add, curved ? this.densifier() : undefined);
  }

  /** Adds the overlaps of each wanted cell in a range to `out`, and calls `endRow` after every cell. */
  addCells(
    from: number,
    to: number,
    wanted: Uint8Array | undefined,
    out: RowBuilder,
    endRow: (cell: number) => void,
  ): void {
    const { batch, search } = this;
    for (let next = from, open = from; open < to;) {
      batch.count = 0;
      for (; next < to && batch.count < BATCH_PIECES; next++) if (!wanted || wanted[next]) this.read(next);
      for (let piece = 0; piece < batch.count;) {
        const end = batch.endOfGroup(piece);
        const box = batch.groupBox;
        search.find(box[0], box[1], box[2], box[3]);
        for (; piece < end; piece++) {
          while (open < cellOf(batch.records, piece)) endRow(open++);
          this.addPiece(piece, out);
        }
      }
      while (open < next) endRow(open++);
    }
  }

  private addPiece(piece: number, out: RowBuilder): void {
    const { batch, search, intersector, wantedColumns } = this;
    const { records, planes } = this.clipping.cutters;
    const spherical = this.clipping.space.surface === "sphere";
    const scale = this.clipping.space.areaScale * signOf(batch.records, piece);
    let loadedShift = NaN;
    for (let k = 0, previous = -1, count = search.narrow(batch.boxes, 4 * piece); k < count; k++) {
      const find = search.keptFind(k);
      const cutter = search.cutters[find];
      let shift = search.shifts[find];
      if (wantedColumns !== undefined && !wantedColumns[cellOf(records, cutter)]) continue;
      if (spherical) {
        // Unit vectors know no seam, so a cutter met on two laps is one overlap.
        if (cutter === previous) continue;
        previous = cutter;
        shift = 0;
      }
      if (shift !== loadedShift) {
        intersector.load(batch.points, startOf(batch.records, piece), endOf(batch.records, piece), shift);
        loadedShift = shift;
      }
      const area = intersector.areaWithin(planes, startOf(records, cutter), endOf(records, cutter));
      if (area === 0) continue;
      const column = cellOf(records, cutter);
      const sign = signOf(records, cutter);
      out.add(column, area * scale * sign);
      this.visit?.(
        cellOf(batch.records, piece),
        column,
        intersector.part,
        intersector.partCount,
        scale * sign,
      );
    }
  }

  private densifier(): Densifier {
    const { cutters, cutterAreas } = this.clipping;
    const search = new CutterSearch(cutters, true);
    const finestIn = (west: number, south: number, east: number, north: number): number => {
      search.find(west, south, east, north);
      let finest = Infinity;
      for (let k = 0; k < search.count; k++)
        finest = Math.min(finest, cutterAreas[cellOf(cutters.records, search.cutters[k])]);
      return finest;
    };
    const finest = cutterAreas.reduce((least, area) => (area > 0 && area < least ? area : least), Infinity);
    return new Densifier(finestIn, finest);
  }
}
