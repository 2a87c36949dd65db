/** The weights of `--weight-by`, as a job holds them and as the reducer of one band takes them. */
import { type Floats, product } from "../../../arrays.js";
import { type UnpackedVariable, unpackVariable } from "../../../conventions/unpack.js";
import { PolyregridError } from "../../../errors.js";
import type { Slab, Variable } from "../../../formats/dataset.js";
import { wholeSlab } from "../../../formats/variables.js";
import { type Areas, areaAt } from "../../../grids/areas.js";
import type { Batch, Parts } from "../../../reduce/batch.js";
import { copyRow, countColumns, countRows, rowLength } from "../../../sparse/operations.js";
import { gather } from "../../../sparse/used-cells.js";
import type { Crop } from "../../../weights/crop.js";
import { withGridLast } from "../grid-last.js";
import { joinSlabs, slabAlong } from "../slabs.js";
import { type Cutout, readCutout } from "./cutout.js";

/** An amount in each of some places, which is NaN where the weights do not reach. If it changes, the places come last. */
export type Amounts = Floats | UnpackedVariable;

export const isFixed = (amounts: Amounts): amounts is Floats => ArrayBuffer.isView(amounts);

/** Some overlaps, by the rows of their matrix, that have amounts of their own. */
export interface Rims {
  readonly rowStarts: Int32Array;
  /** Where each is within its row, and which of the amounts is its. */
  readonly positions: Int32Array;
  readonly pieces: Int32Array;
  readonly amounts: Amounts;
}

/** The dimension of the data that one of the weights stands for, and unless they go alike, its step for each of the data's. */
export interface Pairing {
  readonly dimension: string;
  readonly steps?: readonly number[];
}

/** A variable of the data's own dataset, which each thread reads for itself. */
export interface OwnWeights {
  readonly variable: string;
  /** For messages. */
  readonly where: string;
  /** For a density: what turns it, times the area of its cell, into an amount. */
  readonly scale?: number;
}

export interface Weighting {
  /** On the data's grid. An overlap takes its share of its cell's amount, unless it is among the rims. */
  readonly cells?: Amounts;
  readonly own?: OwnWeights;
  readonly rims?: Rims;
  /** For amounts that change: one for each dimension before the places, or undefined for one of a single step. */
  readonly pairings?: readonly (Pairing | undefined)[];
  /** Whether the amounts are areas, from a field of shares. */
  readonly isShare: boolean;
}

/** Whether the amounts are the same for every slice, and so need no reading. */
export const isSteady = ({ cells, rims }: Weighting): boolean =>
  [cells, rims?.amounts].every((amounts) => !amounts || isFixed(amounts));

export function requireWeights(values: Floats, where: string): void {
  const bad = values.find((value) => value < 0 || value === Infinity);
  if (bad === undefined) return;
  const problem = `${where} is ${bad} in places, and --weight-by takes no negative or endless weights`;
  throw new PolyregridError("bad-file", `${problem}. If it marks cells with no data, give it to --missing.`);
}

/** The amounts that a variable on the data's grid gives its cells, checked as they are read. */
export function amountsInCells(
  stored: Variable,
  dimensions: readonly string[],
  areas: Areas,
  { where, scale }: Omit<OwnWeights, "variable">,
): UnpackedVariable {
  const field = withGridLast(unpackVariable(stored), dimensions);
  const width = field.shape.at(-1)!;
  return {
    ...field,
    type: scale === undefined ? field.type : "float64",
    async read(slab = wholeSlab(field.shape), into) {
      const values = await field.read(slab);
      requireWeights(values, where);
      const amounts =
        (into as Floats | undefined) ?? (scale === undefined ? values : new Float64Array(values.length));
      if (amounts !== values) amounts.set(values);
      if (scale === undefined) return amounts;
      const { start, count } = slabAlong(slab, -dimensions.length);
      const [columns, rows = 1] = count.toReversed();
      const [left, top = 0] = start.toReversed();
      for (let at = 0, line = 0; at < values.length; line++) {
        const first = (top + (line % rows)) * width + left;
        for (let cell = first; cell < first + columns; cell++) amounts[at++] *= scale * areaAt(areas, cell);
      }
      return amounts;
    },
  };
}

export class BandWeighting {
  readonly #weighting: Weighting;
  /** For the cells of the crop, unless they change. */
  readonly #fixed: Floats;
  readonly #parts?: Omit<Parts, "amounts" | "perSlice">;

  constructor(weighting: Weighting, { weights, runs }: Crop, wholeRowOf: (row: number) => number) {
    const { cells, rims } = (this.#weighting = weighting);
    const size = countColumns(weights.matrix);
    if (!cells || !isFixed(cells)) this.#fixed = new Float32Array(size).fill(NaN);
    else
      this.#fixed =
        cells.length === size ? cells : gather(runs, (cell) => cells[cell], new Float64Array(size));
    if (!rims) return;

    const rowStarts = new Int32Array(countRows(weights.matrix) + 1);
    const [columns, pieces]: number[][] = [[], []];
    let [rowCells, overlaps] = [new Int32Array(0), new Float64Array(0)];
    for (let row = 0; row + 1 < rowStarts.length; rowStarts[++row] = columns.length) {
      const whole = wholeRowOf(row);
      const length = rowLength(weights.matrix, row);
      if (length > rowCells.length)
        [rowCells, overlaps] = [new Int32Array(2 * length), new Float64Array(2 * length)];
      copyRow(weights.matrix, row, rowCells, overlaps, 0);
      for (let at = rims.rowStarts[whole]; at < rims.rowStarts[whole + 1]; at++) {
        columns.push(rowCells[rims.positions[at]]);
        pieces.push(rims.pieces[at]);
      }
    }
    this.#parts = { rowStarts, columns: Int32Array.from(columns), pieces: Int32Array.from(pieces) };
  }

  /** For the slices of a variable whose other dimensions are `others`. `cutoutOf` says how to read the crop's cells. */
  async forSlices(
    slices: Slab,
    others: readonly string[],
    cutoutOf: (variable: UnpackedVariable) => Cutout,
  ): Promise<Pick<Batch, "weightBy" | "weighting">> {
    const { cells, rims, pairings = [], isShare } = this.#weighting;
    const { slab, picks } = slicesOfWeights(slices, others, pairings);
    let weightBy = this.#fixed;
    if (cells && !isFixed(cells)) {
      const cutout = cutoutOf(cells);
      const readBox = (box: Slab, into?: Floats): Promise<Floats> => cells.read(joinSlabs([slab, box]), into);
      weightBy = picked(
        await readCutout(cutout, readBox, new Float64Array(product(slab.count) * cutout.size)),
        cutout.size,
        picks,
      );
    }
    if (!rims) return { weightBy, weighting: { isShare } };
    const { amounts, pieces } = rims;
    const read = isFixed(amounts)
      ? amounts
      : picked(await amounts.read(joinSlabs([slab, wholeSlab([pieces.length])])), pieces.length, picks);
    return {
      weightBy,
      weighting: {
        isShare,
        parts: { ...this.#parts!, amounts: read, perSlice: isFixed(amounts) ? 0 : pieces.length },
      },
    };
  }
}

/** The slab of the weights that some slices of the data need, and which of its slices goes with each. */
function slicesOfWeights(
  slices: Slab,
  others: readonly string[],
  pairings: readonly (Pairing | undefined)[],
): { slab: Slab; picks: number[] } {
  const slab = { start: [] as number[], count: [] as number[] };
  let picks = new Array<number>(product(slices.count)).fill(0);
  for (const pairing of pairings) {
    const d = pairing ? others.indexOf(pairing.dimension) : -1;
    const steps = Array.from({ length: slices.count[d] ?? 1 }, (_, k) =>
      d < 0 ? 0 : (pairing!.steps?.[slices.start[d] + k] ?? slices.start[d] + k),
    );
    const first = steps.reduce((a, b) => Math.min(a, b));
    const count = steps.reduce((a, b) => Math.max(a, b)) - first + 1;
    const stride = product(slices.count.slice(d + 1));
    picks = picks.map(
      (pick, slice) => pick * count + steps[Math.floor(slice / stride) % steps.length] - first,
    );
    slab.start.push(first);
    slab.count.push(count);
  }
  return { slab, picks };
}

function picked(values: Floats, size: number, picks: readonly number[]): Floats {
  if (values.length === picks.length * size && picks.every((pick, slice) => pick === slice)) return values;
  const result = new Float64Array(picks.length * size);
  picks.forEach((pick, slice) => result.set(values.subarray(pick * size, (pick + 1) * size), slice * size));
  return result;
}
