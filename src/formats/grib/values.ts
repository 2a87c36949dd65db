import type { Floats } from "../../arrays.js";
import type { FileReader } from "../file-reader.js";
import { BitReader, requireWidth } from "../codecs/bits.js";
import { damaged } from "./faults.js";
import { type Field, isLattice, type LatticeGrid, type Packing, SCAN } from "./field.js";
import { WORD } from "./packing/simple.js";
import { reducedRows } from "./grids/reduced-rows.js";

/** Encoders pad a section to an even length, or to a word. */
const MAX_PADDING = 16;
/** Messages of edition 1 over 8 MB are padded to a whole block. */
const [LARGE_SECTION, LARGE_PADDING] = [2 ** 22, 128];

/** Holds a field's headers against one another, so that most damage is found before any value is read. */
export function requireSoundHeaders(field: Field): void {
  const { grid, packing, bitmap } = field;
  if (!packing.plain || packing.bits > 2 * WORD) requireWidth(packing.bits);
  const largest =
    (Math.abs(packing.reference) + (2 ** packing.bits - 1) * 2 ** packing.binaryScale) /
    10 ** packing.decimalScale;
  if (!Number.isFinite(largest)) throw damaged("its scale factors make no numbers");
  if (bitmap) requireLength("bitmap", bitmap.length, grid.pointCount, 1);
  else requireCount(field, grid.pointCount);
}

function requireCount({ packing, data }: Field, count: number): void {
  if ((packing.count ?? count) !== count) throw damaged(`it has ${packing.count} values for ${count} points`);
  if (packing.plain) requireLength("data section", data.length, count, packing.bits);
}

function requireLength(name: string, length: number, count: number, bits: number): void {
  const needed = Math.ceil((count * bits) / 8);
  if (length >= needed && length <= needed + (length > LARGE_SECTION ? LARGE_PADDING : MAX_PADDING)) return;
  throw damaged(`its ${name} has ${length} bytes where ${count} values of ${bits} bits need ${needed}`);
}

/** Fills `values` row by row, with every row running the same way and NaN where a value is missing. */
export function decodeField(file: FileReader, field: Field, values: Floats): void {
  const { packing, data, grid } = field;
  const bitmap = field.bitmap && file.read(field.bitmap.offset, field.bitmap.length);
  const count = bitmap ? countPresent(bitmap, grid.pointCount) : grid.pointCount;
  requireCount(field, count);
  // `values` is wide enough for plain integers, but sums of differences may need more bits.
  const integers = packing.plain ? values.subarray(0, count) : new Float64Array(count);
  if (count > 0)
    packing.unpack(new BitReader(data.length, (bytes) => file.readInto(bytes, data.offset)), integers);
  applyScale(packing, integers, values);
  if (bitmap) spreadOut(values, count, bitmap);
  if (!isLattice(grid.definition)) return;
  if (!!field.zigzag !== !!(grid.definition.scanning & SCAN.alternating))
    reverseOddLines(values, grid.definition);
  if (grid.definition.scanning & SCAN.byColumn) columnsToRows(values, grid.definition);
}

function applyScale(
  { reference, binaryScale, decimalScale }: Packing,
  integers: Floats,
  values: Floats,
): void {
  const step = 2 ** binaryScale;
  const factor = 10 ** -decimalScale;
  for (let i = 0; i < integers.length; i++) values[i] = (reference + integers[i] * step) * factor;
}

/** Moves the first `count` values to the points that the bitmap marks. */
function spreadOut(values: Floats, count: number, bitmap: Uint8Array): void {
  for (let point = values.length - 1, from = count; point >= 0; point--) {
    values[point] = isPresent(bitmap, point) ? values[--from] : NaN;
  }
}

const isPresent = (bitmap: Uint8Array, point: number): number =>
  (bitmap[point >>> 3] >>> (7 - (point & 7))) & 1;

function countPresent(bitmap: Uint8Array, pointCount: number): number {
  let count = 0;
  for (let point = 0; point < pointCount; point++) count += isPresent(bitmap, point);
  return count;
}

function reverseOddLines(values: Floats, grid: LatticeGrid): void {
  const rows = grid.kind === "angular" && grid.rowLengths ? reducedRows(grid).rows : undefined;
  const regularLength = grid.scanning & SCAN.byColumn ? grid.ny : grid.nx;
  for (let line = 0, at = 0; at < values.length; line++) {
    const length = rows ? rows[line].count : regularLength;
    if (line % 2 === 1) values.subarray(at, at + length).reverse();
    at += length;
  }
}

function columnsToRows(values: Floats, { nx, ny }: LatticeGrid): void {
  const columns = values.slice();
  for (let row = 0; row < ny; row++) {
    for (let column = 0; column < nx; column++) values[row * nx + column] = columns[column * ny + row];
  }
}
